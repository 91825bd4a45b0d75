"""Reads stops, and the settings of equal vehicles beside them, from a planner's table."""

import datetime
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.errors import InputError, require
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import Choices, Match, Table, find_table
from matheur.files.tables.columns import COORDINATES, coordinates, has_points
from matheur.files.tables.report import Report, ignoring, overrule
from matheur.files.tables.search import Needs, no_header
from matheur.files.tables.times import is_dated
from matheur.files.tables.totals import without_totals
from matheur.files.tables.units import scaled
from matheur.files.tables.windows import read_windows, refuse_day_fractions
from matheur.routing.tables.fleet import Units
from matheur.routing.tables.loads import Dimension, of_customers, read_loads
from matheur.routing.tables.roads import DISTANCE, TIME, Roads
from matheur.routing.tables.roles import DELIVERY, RARE, ROLES, SETTINGS, SPEED
from matheur.routing.vehicle import Vehicle

Fields = dict[str, Any]  # keywords of Instance
WITH_POINTS: Needs = [("name", "x", "y"), ("name", "lat", "lon")]
_WITHOUT_POINTS: Needs = [("name", role.name) for role in ROLES if role.name != "name" and role not in COORDINATES]
_TIMES = ("service", "opens", "closes", "window", "release", "max_duration", "reload_time", "time_cost")
_WINDOWS = ("opens", "closes", "window", "shift_start", "shift_end", "shift")
_ABOUT_TIME = re.compile("time|window|arriv|earl|late|deadline|tw|mm", re.IGNORECASE)
_PLAIN = re.compile(r"\d+(\.\d+)?")
_HOURS_IN_A_DAY = 24
_LATEST_PLAIN = 1440  # a day in minutes


def stop_table(
    source: Any, sheets: Sequence[Grid], aside: Sequence[Grid], choices: Choices, needs_points: bool
) -> Table:
    """With its roles given out. A sheet that is set `aside` for something else counts only if it has coordinates."""
    rest = [sheet for sheet in sheets if sheet not in aside]
    tries: list[tuple[Sequence[Grid], Needs]] = [(rest, WITH_POINTS), (aside, WITH_POINTS)]
    tries += [] if needs_points else [(rest, _WITHOUT_POINTS), (rest, [("name",)])]
    for among, needs in tries:
        if (table := find_table(among, needs, ROLES, choices)) is not None:
            break
    else:
        more = "; without coordinates, give --matrix" * needs_points
        raise no_header(source, sheets, WITH_POINTS if needs_points else [("name",)], ROLES, choices, more)
    table.other_sheets = [sheet for sheet in sheets if sheet.sheet and sheet.sheet != table.sheet]
    table = table.with_roles(ROLES, {name for need in needs for name in need} if needs is WITH_POINTS else ["name"])
    table = without_totals(table, "name")
    require(len(table), f"{table.name}: there are no rows under the header")
    limits.within(f"{table.name}: customers", len(table) - 1, limits.STOPS + limits.DEPOTS)
    return table


def settle_roles(table: Table, given: Fields, *, has_fleet: bool) -> None:
    """A loosely named column gets no role where it may well be about something else. The report then asks."""
    overrule(table, *(role for role in SETTINGS if role.name in given))
    table.drop_roles(*(role.name for role in SETTINGS if has_fleet and role.name not in table))
    settle_windows(table)
    _settle_rare_roles(table)
    if table.matches.get("vehicles") is Match.SYNONYM and sum(map(bool, table.texts("vehicles", optional=True))) > 1:
        table.release("vehicles")  # on several rows, it may count the trucks that each stop needs
    if not has_fleet:
        table.release("allowed_vehicles")


def _settle_rare_roles(table: Table) -> None:
    """A column such as "Pickup" or "Released" may hold yes or no, an order's number or its date, and no rule at all."""
    for role in (role for role in RARE[:3] if table.is_guessed(role.name)):
        if not table.is_empty(table.places[role.name]) and not table.holds(role.name, role.kind):
            table.release(role.name)
    if table.is_guessed("release"):
        has_dates = [any(map(is_dated, table.raw(role))) for role in ("release", "opens", "closes", "window")]
        if _are_codes(table, ["release"]) or has_dates == [True, False, False, False]:
            table.release("release")
    if table.is_guessed("pickup") and "demand" in table:
        marks, demands = ([cell_text(cell) for cell in table.raw(role)] for role in ("pickup", "demand"))
        marked = [demand for mark, demand in zip(marks, demands, strict=True) if mark == "1"]
        if set(marks) <= {"", "0", "1"} and not {"", "0"} & set(marked) and set(marked) - {"1"}:
            table.release("pickup")
    for place in table.free_places() if "pickup" in table and "demand" not in table else ():
        if DELIVERY.match(table.title(place)):
            table.give("demand", place)


def settle_windows(table: Table) -> None:
    ends = [role for role in ("opens", "closes") if role in table]
    are_loose = all(table.matches[role] is Match.SYNONYM for role in ends)
    if "window" in table and (table.matches["window"] is Match.CHOSEN or are_loose):
        table.drop_roles("opens", "closes")
    elif "window" in table:
        table.release("window")
    elif are_loose and _are_codes(table, ends):
        for role in ends:
            table.release(role)


def _are_codes(table: Table, roles: list[str]) -> bool:
    """Whether columns such as From and To hold postcodes or years."""
    texts = [text for role in roles for text in table.texts(role, optional=True) if text]
    is_about_time = any(table.unit(role, "time") or _ABOUT_TIME.search(table.title(role)) for role in roles)
    return bool(texts) and not is_about_time and all(text.isdigit() and int(text) > _LATEST_PLAIN for text in texts)


def read_stops(
    table: Table,
    depots: int,
    dimensions: list[Dimension],
    roads: dict[str, Roads],
    first_day: datetime.datetime | None,
    report: Report,
) -> tuple[Fields, Units]:
    """From a table whose first rows are its `depots`. `first_day` is that of the fleet's shifts, if they have dates."""
    fields = _geography(table, roads, report)
    length = 1.0 if fields["geographic"] else table.unit("x", "length")
    length = roads[DISTANCE].length if DISTANCE in roads else length
    windows = read_windows(table)
    if first_day and windows.origin and first_day < windows.origin:
        windows = read_windows(table, origin=first_day)
    releases = read_windows(table, ("release",), windows.origin, clock=windows.clock)
    if releases.origin != windows.origin:
        raise InputError(f"{table.name}: the release times have dates, but the windows have none; give times of day")
    report.remarks += windows.notes
    fields |= {
        "labels": table.names("name"),
        "depots": range(depots),
        "service": table.numbers("service", default=0, negative=False, clock=True),
        "windows": windows.minutes,
        "releases": releases.minutes[:, 0].clip(0),
        "prizes": of_customers(table, "prize", depots, "prize", 0),
        "clock_times": windows.clock or releases.clock,
        "origin": windows.origin,
        "capacity": _setting(table, "capacity", table.factor("capacity", "demand")),
        "max_duration": _setting(table, "max_duration"),
    }
    if windows.clock:
        refuse_day_fractions(table, "service", "max_duration")
    overrule(table, *[SPEED] * (TIME in roads))
    fields |= read_loads(table, depots, dimensions, report) | _vehicles(table, depots) | speed_in(table, length)
    return fields, Units(length, windows.origin, fields["clock_times"])


def _geography(table: Table, roads: dict[str, Roads], report: Report) -> Fields:
    """Beside a matrix of distances, coordinates serve only the map, and may be missing."""
    axes = [role.name for role in COORDINATES if role.name in table]
    has_gaps = DISTANCE in roads and has_points(table) and not all(all(table.texts(x, optional=True)) for x in axes)
    if has_gaps:
        report.remarks.append("some stops have no coordinates, so there can be no map")
    fields: Fields = {"travel_times": roads[TIME].values} if TIME in roads else {}
    if (has_points(table) and not has_gaps) or not roads:
        points, geographic = coordinates(table)
        fields |= {"points": points, "geographic": geographic}
    else:
        table.drop_roles(*(role.name for role in COORDINATES))
        if DISTANCE not in roads:
            report.remarks.append("there are no distances or coordinates, so the travel times count as distances")
        fields |= {"geographic": False, "distances": roads[DISTANCE if DISTANCE in roads else TIME].values}
    return fields | ({"distances": roads[DISTANCE].values} if DISTANCE in roads else {})


def _vehicles(table: Table, depots: int) -> Fields:
    """A number on the row of each depot, and on no other, is that depot's own."""
    counts = table.numbers("vehicles", default=math.nan, negative=False)
    if depots == 1 or np.isnan(counts[:depots]).any() or not np.isnan(counts[depots:]).all():
        return {"vehicles": _setting(table, "vehicles")}
    for row in np.flatnonzero(counts[:depots] % 1):
        raise table.error(row, f"{counts[row]:g} is not a whole number", "vehicles")
    names = table.texts("name")
    return {"fleet": [Vehicle(int(counts[depot]), start=depot, name=names[depot]) for depot in range(depots)]}


def speed_in(table: Table, length: float | None) -> Fields:
    """In units of distance, which are `length` kilometres, for each minute. Empty if the table gives none."""
    per_length = (table.unit("speed", "length") or length) / length if length else 1.0
    hourly = _setting(table, "speed", per_length * 60 / (table.unit("speed", "time") or 60))
    return {} if hourly is None else {"speed": hourly / 60}


def _setting(table: Table, role: str, factor: float = 1.0) -> float | None:
    """The one value of a column that describes all vehicles."""
    values = table.numbers(role, default=math.nan, negative=False, clock=role == "max_duration")
    filled = np.flatnonzero(~np.isnan(values))
    if not len(filled):
        return None
    for row in filled[values[filled] != (first := values[filled[0]])]:
        cause = f"all vehicles are alike{' in speed' * (role == 'speed')}, but an earlier row says {first:g}"
        advice = "for vehicles that differ, give --fleet; " * (role != "speed")
        raise table.error(row, f"{cause}; {advice}to leave the column out, give {ignoring(table.title(role))}", role)
    value = float(scaled(values[filled[:1]], factor)[0])
    return int(value) if value.is_integer() else value


def check_rules(table: Table, fleet: Table | None, read: Fields, given: Fields, report: Report) -> None:
    """A rule with nothing to act on means that a column was missed."""
    fields, tables = read | given, [table, *filter(None, [fleet])]
    has_capacity = fields["capacity"] is not None or any(each.capacity is not None for each in fields.get("fleet", ()))
    has_loads = fields["demands"].any() or fields["pickups"].any()
    has_column = "demand" in table or "pickup" in table or "demand" in table.choices.columns
    if has_loads and not has_capacity:
        loads = [ignoring(table.title(role)) for role in ("demand", "pickup") if table.is_guessed(role)]
        report.lack(table, "capacity", "there are demands but no capacity, from a column or --capacity", *loads[:1])
    if has_capacity and not has_loads and not has_column:
        report.lack(table, "demand", "there is a capacity, but no column gives demand; name one, or give no capacity")
    if fields["finish_in_window"] and not np.isfinite(fields["windows"][:, 1]).any():
        report.lack(table, "closes", "service must end inside its window, but no window closes")
    if "backhauls" in given and not fields["pickups"].any():
        report.lack(table, "pickup", "backhauls need a column of pickups")
    if "speed" not in fields and "travel_times" not in fields and _needs_speed(tables, fields, report):
        advice = "add a 'speed' column, or give --speed or --times"
        report.lack(table, "speed", f"times need a speed, in distance per hour; {advice}")
    ends = np.vstack([fields["windows"], *(each.shift for each in fields.get("fleet", ()) if each.shift)])
    is_bare = not (fields["clock_times"] or any(each.unit(role, "time") for each in tables for role in _WINDOWS))
    if "speed" in fields and is_bare and 0 < ends[np.isfinite(ends)].max() <= _HOURS_IN_A_DAY:
        report.doubt(f"{table.name}: the windows or shifts may be hours or minutes; add (h) or (min) to their headers")
    for each in tables if fields["clock_times"] and "max_duration" not in given else ():
        plain = [float(text) for text in each.texts("max_duration", optional=True) if _PLAIN.fullmatch(text)]
        if plain and max(plain) <= _HOURS_IN_A_DAY and not each.unit("max_duration", "time"):
            advice = "add (h) or (min) to its header, or give --max-duration"
            report.doubt(f"{each.name}: {each.title('max_duration')!r} may hold hours or minutes; {advice}")


def _needs_speed(tables: list[Table], fields: Fields, report: Report) -> bool:
    """Without a speed, a trip takes as long as it is far, which only plain numbers on a plane can mean."""
    timed = fields["max_duration"] is not None or np.isfinite(fields["windows"][:, 1]).any()
    timed |= any(each.shift or each.max_duration or each.time_cost for each in fields.get("fleet", ()))
    units = {table.unit(role, "time") for table in tables for role in _TIMES} - {None}
    by_the_clock = fields["clock_times"] or any(table.has_clock_times("max_duration") for table in tables)
    if units or (timed and "distances" in fields):
        report.remarks.append("no speed is given, so each unit of distance takes a minute")
    return bool(by_the_clock or (timed and (fields["geographic"] or units - {1.0})))
