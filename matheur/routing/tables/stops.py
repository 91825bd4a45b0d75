"""Reads stops, and the fleet's settings beside them, from a planner's table."""

import math
import re
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.files.tables import Choices, Match, Table, read_table
from matheur.files.tables.columns import coordinates
from matheur.files.tables.report import Report, doubts
from matheur.files.tables.windows import read_windows
from matheur.routing.instance import Instance
from matheur.routing.tables.depot import depot_first
from matheur.routing.tables.roles import FLEET, ROADS, ROLES

_TIMES = ("service", "opens", "closes", "window", "max_duration")
_ABOUT_TIME = re.compile("time|window|arriv|earl|late|deadline|tw|mm", re.IGNORECASE)
_LATEST_PLAIN = 1440  # a day in minutes


def read_instance(source: Any, given: dict[str, Any], choices: Choices) -> Instance:
    """`given` holds keywords of the Instance, which take the place of the table's own settings."""
    report = Report(unsupported=[ROADS])
    table = read_table(source, [("name", "x", "y"), ("name", "lat", "lon")], ROLES, choices)
    table.refuse_totals("name")
    require(len(table), f"{table.name}: there are no rows under the header")
    limits.within(f"{table.name}: customers", len(table) - 1, limits.STOPS)
    _settle_roles(table, given)
    table = depot_first(table, report)
    points, geographic = coordinates(table)
    windows = read_windows(table)
    fields = _fleet(table, geographic) | given
    fields |= {
        "labels": table.texts("name", distinct=True),
        "points": points,
        "geographic": geographic,
        "demands": _demands(table),
        "service": table.numbers("service", default=0, negative=False, clock=True),
        "windows": windows.minutes,
        "clock_times": windows.clock,
    }
    _refuse_idle_rules(table, fields)
    report.remarks += windows.notes
    report.warnings += windows.warnings
    speed = fields.pop("speed")
    if speed is None:
        _check_times_without_speed(table, fields, report)
    report.add(table)
    return report.attached_to(Instance(**fields, speed=1.0 if speed is None else speed / 60))


def _settle_roles(table: Table, given: dict[str, Any]) -> None:
    """A loosely named column is left out, with a warning, where it is likely to be about something else."""
    table.drop_roles(*(role.name for role in FLEET if role.name in given))
    _settle_windows(table)
    has_capacity = "capacity" in given or any(table.texts("capacity", optional=True))
    if table.matches.get("demand") is Match.SYNONYM and not has_capacity:
        table.release("demand")
    if table.matches.get("vehicles") is Match.SYNONYM and sum(map(bool, table.texts("vehicles", optional=True))) > 1:
        table.release("vehicles")  # on several rows, it may count the trucks that each stop needs


def _settle_windows(table: Table) -> None:
    ends = [role for role in ("opens", "closes") if role in table]
    are_loose = all(table.matches[role] is Match.SYNONYM for role in ends)
    if "window" in table and (table.matches["window"] is Match.CHOSEN or are_loose):
        table.drop_roles("opens", "closes")
    elif "window" in table:
        table.release("window")
    elif are_loose and _are_codes(table, ends):
        for role in ends:
            table.release(role)
    elif len(ends) == 2:
        table.drop_roles("window")


def _are_codes(table: Table, roles: list[str]) -> bool:
    """Whether columns such as From and To hold postcodes or years."""
    texts = [text for role in roles for text in table.texts(role, optional=True) if text]
    is_about_time = any(table.unit(role, "time") or _ABOUT_TIME.search(table.title(role)) for role in roles)
    return bool(texts) and not is_about_time and all(text.isdigit() and int(text) > _LATEST_PLAIN for text in texts)


def _demands(table: Table) -> Array:
    if "demand" not in table:
        return np.zeros(len(table))
    if table.subset([0]).numbers("demand", default=0)[0]:
        cause = "the depot must have no demand; put the depot first, name it 'depot', or mark it in a 'depot' column"
        raise table.error(0, cause, "demand")
    return np.append(0, table.subset(range(1, len(table))).numbers("demand", negative=False))


def _fleet(table: Table, geographic: bool) -> dict[str, Any]:
    """In the units of the stops: their demand's, minutes, and their distance for each hour."""
    length = 1.0 if geographic else table.unit("x", "length")
    per_length = (table.unit("speed", "length") or length) / length if length else 1.0
    factors = {
        "capacity": table.factor("capacity", "demand"),
        "speed": per_length * 60 / (table.unit("speed", "time") or 60),
    }
    return {role.name: _setting(table, role.name, factors.get(role.name, 1.0)) for role in FLEET}


def _setting(table: Table, role: str, factor: float) -> float | None:
    """The one value of a column that describes the fleet."""
    values = table.numbers(role, default=math.nan, negative=False, clock=role == "max_duration")
    filled = np.flatnonzero(~np.isnan(values))
    if not len(filled):
        return None
    for row in filled[values[filled] != values[filled[0]]]:
        cause = f"all vehicles are alike, but an earlier row says {values[filled[0]]:g}"
        raise table.error(row, f"{cause}; if the column is about something else, leave it out with --ignore", role)
    value = float(f"{values[filled[0]] * factor:.15g}")  # so that 0.007 t are 7 kg, and no less
    return int(value) if value.is_integer() else value


def _refuse_idle_rules(table: Table, fields: dict[str, Any]) -> None:
    """A rule with nothing to act on means that a column was missed."""
    if fields["capacity"] is None and fields["demands"].any():
        advice = "add a 'capacity' column, or give --capacity"
        raise table.error(0, f"there are demands but no capacity; {advice}{_unread(table)}")
    if fields["capacity"] is not None and "demand" not in table and "demand" not in table.choices.columns:
        advice = "name it with --column demand=HEADER, or give no capacity"
        raise InputError(f"{table.name}: there is a capacity, but no column gives demand; {advice}{_unread(table)}")
    if fields["finish_in_window"] and not np.isfinite(fields["windows"][:, 1]).any():
        cause = "service must end inside its window, but no window closes; name the column with --column closes=HEADER"
        raise InputError(f"{table.name}: {cause}{_unread(table)}")


def _unread(table: Table) -> str:
    titles = [repr(table.title(place)) for place in table.free_places() if any(doubts(table, [place]))]
    return f" (left out: {', '.join(titles)})" if titles else ""


def _check_times_without_speed(table: Table, fields: dict[str, Any], report: Report) -> None:
    """Without a speed, a trip takes as long as it is far, which only plain numbers on a plane can mean."""
    timed = fields["max_duration"] is not None or np.isfinite(fields["windows"][:, 1]).any()
    units = {table.unit(role, "time") for role in _TIMES} - {None}
    by_the_clock = fields["clock_times"] or table.has_clock_times("max_duration")
    if by_the_clock or (timed and (fields["geographic"] or units - {1.0})):
        advice = f"add a 'speed' column, or give --speed{_unread(table)}"
        raise table.error(0, f"times need a speed, in distance per hour; {advice}")
    if units:
        report.remarks.append("no speed is given, so each unit of distance takes a minute")
