"""Reads a table with a row for each type of vehicle."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, listing, require, unknown_name
from matheur.core.labels import LabelIndex
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import Choices, Kind, Match, Role, Table, find_table
from matheur.files.tables.contents import FLAGS, share_fitting
from matheur.files.tables.report import Report
from matheur.files.tables.search import only_table, table_under
from matheur.files.tables.table import Column
from matheur.files.tables.totals import without_totals
from matheur.files.tables.units import words_of
from matheur.files.tables.unused import spoken
from matheur.files.tables.windows import Windows, read_windows, refuse_day_fractions
from matheur.routing.tables.loads import names_a_load
from matheur.routing.tables.nights import overnight
from matheur.routing.tables.roles import FLEET_ROLES
from matheur.routing.vehicle import Vehicle

_NEEDS = [("vehicle", role.name) for role in FLEET_ROLES[1:]] + [("count", role.name) for role in FLEET_ROLES[2:]]
_NO_LIMIT = ("inf", "infinity", "∞", "unlimited", "any", "no limit", "none", "-")
_OPEN = ("open", "none", "anywhere", "-")
_A_VEHICLES_NUMBER = re.compile(r"(vehicle|truck|van|lorry|fleet) (number|num|no) $")
_SHIFT = next(role for role in FLEET_ROLES if role.name == "shift")
_SHIFT_ROLES = ("shift_start", "shift_end", "shift")
_EVERYONE = ("all", "any", "*")


class Units(NamedTuple):
    """What the stops' table has settled."""

    length: float | None = None  # the kilometres in a unit of distance, if that is known
    origin: datetime.datetime | None = None  # the moment from which times count, if there are dates
    clock: bool = False  # whether its times are times of day


def fleet_table(sheets: Sequence[Grid], choices: Choices) -> Table | None:
    """With its roles given out; None if no sheet has the headers of a fleet."""

    def has_loads(titles: list[str]) -> bool:
        return any(map(names_a_load, titles)) and (sum(map(bool, titles)) > 1 or len(titles) == 1)

    table = find_table(sheets, _NEEDS, FLEET_ROLES, choices)
    if table is None:
        table = only_table(sheets, partial(table_under, is_header=has_loads, choices=choices), choices)
    if table is None:
        return None
    table = without_totals(table.with_roles(_roles_for(table), ["count"]), "vehicle")
    require(len(table), f"{table.name}: there are no rows under the header")
    limits.within(f"{table.name}: types of vehicle", len(table), limits.STOPS)
    _settle_roles(table)
    return table


def _roles_for(table: Table) -> Sequence[Role]:
    """Above clock times, "Start" and "End" are about the shift, and name no depots."""
    titles = {" ".join(words_of(title)): place for place, title in enumerate(table.headers)}
    if not any(table.has_clock_times(titles[word]) for word in ("start", "end", "from", "to") if word in titles):
        return FLEET_ROLES
    plain = {
        "start_depot": {"spellings": "depot", "synonyms": "home, base"},
        "end_depot": {"spellings": "", "synonyms": ""},
    }
    return [replace(role, **plain.get(role.name, {})) for role in FLEET_ROLES]  # type: ignore[arg-type]


def _settle_roles(table: Table) -> None:
    if table.matches.get("count") is Match.SYNONYM and _A_VEHICLES_NUMBER.match(spoken(table.title("count"))):
        place = table.places["count"]
        table.drop_roles("count")
        if "vehicle" not in table:
            table.give("vehicle", place)
    if "shift" in table and not share_fitting(table.raw("shift"), Kind.RANGES):
        table.release("shift")
    for place in table.free_places():  # "Shift (h)" over 8
        is_length = table.unit(place, "time") or table.has_clock_times(place)
        if is_length and _SHIFT.match(table.title(place)) and "max_duration" not in table:
            table.give("max_duration", place)
    if "allowed" in table and table.title("allowed").lower() in ("stops", "customers") and table.is_number("allowed"):
        table.release("allowed")  # it may be a limit on their number
    loads = [place for place in table.free_places() if names_a_load(table.title(place)) and table.is_number(place)]
    if "capacity" not in table and len(loads) == 1:
        table.give("capacity", loads[0])


def listed_names(text: str, known: Collection[str]) -> list[str]:
    """The names in a cell, cut at semicolons or bars, or else at commas, or else at spaces: as far as is needed."""
    names = [text] if text else []
    for separators in (r"[;|\n]", ",", r"\s"):
        parts = [[name] if name in known else re.split(separators, name) for name in names]
        cut = [part.strip() for each in parts for part in each if part.strip()]
        names = cut if separators != r"\s" or all(name in known for name in cut) else names
    return names


def bases_of(table: Table, stops: Sequence[str]) -> set[str]:
    """The names that the fleet uses as depots."""
    known = LabelIndex(stops)
    names = [text for role in ("start_depot", "end_depot") for text in table.texts(role, optional=True)]
    reloads = [text for text in table.texts("reloads", optional=True) if _names_depots(table, text)]
    names += [name for text in reloads for name in listed_names(text, known)]
    return {stops[known[name]] for name in names if name in known}


def type_names(table: Table) -> list[str]:
    """A name that stands on several rows, as for one type at two depots, is numbered."""
    names = table.texts("vehicle") if "vehicle" in table else [f"type {row}" for row in range(len(table))]
    totals, seen = Counter(names), Counter[str]()
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(name if totals[name] == 1 else f"{name} #{seen[name]}")
    return numbered


def aliases_of(table: Table) -> list[set[str]]:
    """For each row, all that it may be called: its name, and what other columns of names say, such as its type."""
    places = [place for place in range(len(table.headers)) if FLEET_ROLES[0].match(table.title(place))]
    return [
        {name, *(cell_text(row[place]) for place in places)}
        for name, row in zip(type_names(table), table.rows, strict=True)
    ]


def in_service(table: Table, report: Report) -> Table:
    """The rows of the vehicles that may drive."""
    drives = table.flags("in_service", permits=True)
    require(drives.any(), f"{table.name}: no vehicle is available")
    if parked := np.array(type_names(table))[~drives].tolist():
        report.remarks.append(f"vehicles left out, since {table.title('in_service')!r} is not yes: {listing(parked)}")
    return table.subset(np.flatnonzero(drives))


def read_fleet(
    table: Table, stops: Sequence[str], depots: int, capacities: Array | None, units: Units
) -> list[Vehicle]:
    """`stops` are the names of the depots and then the customers, and `capacities` has a row for each type."""
    positions = LabelIndex(stops)
    shifts = shifts_in(table, units)
    if shifts.origin != units.origin:
        raise InputError(f"{table.name}: the shifts have dates, but the stops' windows have none; give times of day")
    cause = f"there are {depots} depots, so a column 'start' must say where each type starts"
    require(depots <= 1 or "start_depot" in table, f"{table.name}: {cause}")
    if units.clock or shifts.clock:
        refuse_day_fractions(table, "reload_time")
    has_shifts = any(role in table for role in _SHIFT_ROLES)
    hours = overnight(shifts.minutes) if shifts.clock else shifts.minutes
    per_length = _length(table, "distance_cost", units)
    columns = {
        "name": type_names(table),
        "count": [None if math.isinf(count) else int(count) for count in _whole(table, "count", 1)],
        "capacity": [None] * len(table) if capacities is None else [_capacity(row) for row in capacities.tolist()],
        "start": _depots(table, "start_depot", positions, depots),
        "end": _ends(table, positions, depots),
        "fixed_cost": _costs(table, "fixed_cost", 0).tolist(),
        "distance_cost": (_costs(table, "distance_cost", 1) / per_length).tolist(),
        "time_cost": (_costs(table, "time_cost", 0) / _minutes_paid(table)).tolist(),
        "shift": hours.tolist() if has_shifts else [None] * len(table),
        "max_duration": _optional(limits_in(table, "max_duration", clock=True)),
        "max_distance": _optional(limits_in(table, "max_distance") * _length(table, "max_distance", units)),
        "allowed": [
            _allowed(table, row, text, positions) for row, text in enumerate(table.texts("allowed", optional=True))
        ],
    }
    rows = zip(zip(*columns.values(), strict=True), _reloading(table, positions, depots), strict=True)
    fleet = []
    for row, (values, reloading) in enumerate(rows):
        try:
            fleet.append(Vehicle(**dict(zip(columns, values, strict=True)), **reloading))
        except InputError as error:
            raise table.error(row, str(error)) from None
    return fleet


def shifts_in(table: Table, units: Units) -> Windows:
    return read_windows(table, _SHIFT_ROLES, units.origin, clock=units.clock)


def limits_in(table: Table, column: Column, *, clock: bool = False) -> Array:
    """An empty cell sets no limit."""
    return table.numbers(column, default=math.inf, negative=False, clock=clock, blanks=_NO_LIMIT)


def _optional(values: Array) -> list[float | None]:
    return [None if math.isinf(value) else value for value in values.tolist()]


def _capacity(row: list[float]) -> Any:
    return None if math.isinf(min(row)) else row[0] if len(row) == 1 else row


def _whole(table: Table, role: str, default: float) -> Array:
    values = np.where([bool(text) for text in table.texts(role, optional=True)], limits_in(table, role), default)
    for row in np.flatnonzero(np.isfinite(values) & (values != np.round(values))):
        raise table.error(row, f"{values[row]:g} is not a whole number", role)
    return values


def _costs(table: Table, role: str, default: float) -> Array:
    """Beside other rows' rates, an empty cell for distance could mean nothing or 1, so it is refused."""
    has_rates = role == "distance_cost" and any(table.texts(role, optional=True))
    return table.numbers(role, default=None if has_rates else default, negative=False)


def _length(table: Table, role: str, units: Units) -> float:
    """The units of distance in the unit that a header states; 1 unless both are known."""
    return (table.unit(role, "length") or units.length) / units.length if units.length else 1.0


def _minutes_paid(table: Table) -> float:
    words = words_of(table.title("time_cost")) if "time_cost" in table else ()
    return table.unit("time_cost", "time") or (60.0 if {"hourly", "hour", "h", "wage"} & set(words) else 1.0)


def _position(table: Table, row: int, role: str, name: str, positions: LabelIndex, among: range) -> int:
    if positions.get(name, -1) not in among:
        known = [label for label, stop in positions.items() if stop in among]
        raise table.error(row, str(unknown_name("depot" if role != "allowed" else "stop", name, known[:200])), role)
    return positions[name]


def _depots(table: Table, role: str, positions: LabelIndex, depots: int) -> list[int]:
    texts = enumerate(table.texts(role, optional=depots == 1))
    return [_position(table, row, role, text, positions, range(depots)) if text else 0 for row, text in texts]


def _ends(table: Table, positions: LabelIndex, depots: int) -> list[Any]:
    """An empty cell means the start."""
    ends, is_open = list[Any](), table.flags("open_end")
    for row, text in enumerate(table.texts("end_depot", optional=True)):
        if is_open[row] and text in positions:
            raise table.error(row, f"the route is open, and yet ends at {text!r}", "end_depot")
        if is_open[row] or (text not in positions and text.lower() in _OPEN):
            ends.append(None)
        else:
            ends.append(_position(table, row, "end_depot", text, positions, range(depots)) if text else ...)
    return ends


def _allowed(table: Table, row: int, text: str, positions: LabelIndex) -> list[int] | None:
    if not text or (text not in positions and text.lower() in _EVERYONE):
        return None
    everyone = range(len(positions))
    return [_position(table, row, "allowed", name, positions, everyone) for name in listed_names(text, positions)]


def _names_depots(table: Table, text: str) -> bool:
    """Whether this cell of `reloads` does. A number is a depot's name only under a header such as "Reload at"."""
    if text.isdigit():
        return bool({"at", "depot", "depots"} & set(words_of(table.title("reloads"))))
    return bool(text) and text.lower() not in FLAGS


def _reloading(table: Table, positions: LabelIndex, depots: int) -> list[dict[str, Any]]:
    """`reloads` holds yes or no, depots, or the most reloads. A limit by itself allows them at the start."""
    texts, keywords = table.texts("reloads", optional=True), []
    most = np.minimum(_whole(table, "max_reloads", math.inf), _whole(table, "max_trips", math.inf) - 1)
    may_count = "reloads" in table and words_of(table.title("reloads")) == ("reloads",) and "max_reloads" not in table
    are_counts = may_count and all(text.isdigit() for text in texts if text)
    most = np.minimum(most, _whole(table, "reloads", 0)) if are_counts else most
    times = table.numbers("reload_time", default=0, negative=False, clock=True)
    for row, text in enumerate(texts):
        where: Any
        if are_counts or not text:
            where = math.isfinite(most[row]) and most[row] > 0
        elif not _names_depots(table, text):
            where = FLAGS.get(text.lower())
            if where is None:
                raise table.error(
                    row, f"{text!r} is neither yes, no nor a depot; a limit goes in 'max reloads'", "reloads"
                )
        else:
            names = listed_names(text, positions)
            where = [_position(table, row, "reloads", name, positions, range(depots)) for name in names]
        limit = None if math.isinf(most[row]) else int(most[row])
        keywords.append({"reloads": where, "max_reloads": limit, "reload_time": float(times[row])} if where else {})
    if times.any() and not any(keywords):
        raise table.error(int(times.argmax()), "no vehicle may reload; add a column 'reloads'", "reload_time")
    return keywords
