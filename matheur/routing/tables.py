"""Reads stops from a planner's table, and writes and reads a schedule as a table."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.files.columns import coordinates
from matheur.files.tables import Table, read_table
from matheur.files.text import PathLike
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution

_SPELLINGS = {
    "name": "customer label",
    "lat": "latitude",
    "lon": "longitude lng long",
    "demand": "quantity",
    "service": "service_time service_minutes",
    "opens": "open earliest ready ready_time window_start tw_start",
    "closes": "close latest due due_time due_date window_end tw_end",
    "capacity": "vehicle_capacity",
}
_ALIASES = {alias: column for column, aliases in _SPELLINGS.items() for alias in aliases.split()}
_FLEET = ("capacity", "vehicles", "max_duration", "speed")


def read_fields(source: Any, given: dict[str, Any]) -> dict[str, Any]:
    """The keywords of an Instance. Settings in `given` take the place of the table's own."""
    table = read_table(source, [("name", "x", "y"), ("name", "lat", "lon")], _ALIASES)
    table.refuse_totals("name")
    require(len(table), f"{table.name}: there are no rows under the header")
    limits.within(f"{table.name}: customers", len(table) - 1, limits.STOPS)
    table = _depot_first(table)
    points, geographic = coordinates(table)
    fields: dict[str, Any] = {column: _setting(table, column) for column in _FLEET if column not in given} | given
    clock = any(table.has_clock_times(column) for column in ("opens", "closes"))
    for column in ("opens", "closes") if clock else ():
        _require_clock_times(table, column)
    fields |= {
        "labels": table.texts("name", distinct=True),
        "points": points,
        "geographic": geographic,
        "demands": _demands(table),
        "service": table.numbers("service", default=0, negative=False, clock=True),
        "windows": np.column_stack(
            [table.numbers("opens", default=0, clock=True), table.numbers("closes", default=math.inf, clock=True)]
        ),
        "clock_times": clock,
    }
    if fields["capacity"] is None and fields["demands"].any():
        raise table.error(0, "there are demands but no capacity; add a 'capacity' column, or give --capacity")
    in_minutes = clock or table.has_clock_times("max_duration")
    timed = fields["max_duration"] is not None or np.isfinite(fields["windows"][:, 1]).any()
    speed = fields.pop("speed")
    if speed is None and (in_minutes or (geographic and timed)):
        raise table.error(0, "times need a speed, in distance per hour; add a 'speed' column, or give --speed")
    return fields if speed is None else fields | {"speed": speed / 60}


def _depot_first(table: Table) -> Table:
    """The depot is the row marked in a `depot` column, or the one named so, or the first."""
    names = [name.lower() for name in table.texts("name")]
    marked = np.flatnonzero(table.flags("depot") if "depot" in table else np.equal(names, "depot"))
    if len(marked) > 1:
        raise table.error(marked[1], "this is a second depot: matheur does not plan several depots")
    depot = marked[0] if len(marked) else 0
    return table.subset(np.append(depot, np.delete(np.arange(len(table)), depot)))


def _demands(table: Table) -> Array:
    if "demand" not in table:
        return np.zeros(len(table))
    if table.subset([0]).numbers("demand", default=0)[0]:
        cause = "the depot must have no demand; put the depot first, name it 'depot', or mark it in a 'depot' column"
        raise table.error(0, cause, "demand")
    return np.append(0, table.subset(range(1, len(table))).numbers("demand", negative=False))


def _setting(table: Table, column: str) -> float | None:
    """The one value of a column that describes the fleet."""
    values = table.numbers(column, default=math.nan, negative=False, clock=column == "max_duration")
    filled = np.flatnonzero(~np.isnan(values))
    if not len(filled):
        return None
    value = float(values[filled[0]])
    for row in filled[values[filled] != value]:
        raise table.error(row, f"all vehicles are alike, but an earlier row says {value:g}", column)
    return int(value) if value.is_integer() else value


def _require_clock_times(table: Table, column: str) -> None:
    for row, text in enumerate(table.texts(column, optional=True)):
        if text and not table.subset([row]).has_clock_times(column):
            raise table.error(row, f"other windows are clock times, so write {text!r} as one, such as 8:30", column)


def solution_rows(solution: Solution) -> list[Sequence[Any]]:
    instance = solution.instance
    time = _clock_time if instance.clock_times else _figure
    rows: list[Sequence[Any]] = [
        ("vehicle", "order", "name", "arrival", "wait", "start", "departure", "load", "distance")
    ]
    for vehicle, schedule in enumerate(solution.schedules, 1):
        for order, visit in enumerate(schedule):
            times = time(visit.arrival), _figure(visit.wait), time(visit.start), time(visit.departure)
            rows.append((vehicle, order, instance.label(visit.stop), *times, visit.load, _figure(visit.distance)))
    return rows


def _figure(value: float) -> float:
    return round(value, 3)


def _clock_time(minutes: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(minutes), 60))


def schedule_text(solution: Solution) -> str:
    rows = [
        [f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in row] for row in solution_rows(solution)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [f"{solution.vehicles} vehicle{'s' * (solution.vehicles != 1)}, distance {solution.distance:.10g}"]
    for row in rows:
        cells = [cell.rjust(width) for cell, width in zip(row, widths, strict=True)]
        cells[2] = row[2].ljust(widths[2])
        lines += [""] * (row[0] != "1" and row[1] in ("0", "order")) + ["  ".join(cells)]
    return "\n".join(lines)


def read_solution(instance: Instance, path: PathLike) -> list[Array]:
    table = read_table(path, [("vehicle", "name")], _ALIASES)
    stops = table.positions("name", [instance.label(stop) for stop in range(instance.customers + 1)])
    order = table.numbers("order") if "order" in table else np.arange(len(table))
    vehicles, routes = table.texts("vehicle"), dict[str, list[int]]()
    for row in np.argsort(order, kind="stable"):
        routes.setdefault(vehicles[row], []).append(stops[row])
    return [np.trim_zeros(np.array(routes[vehicle])) for vehicle in dict.fromkeys(vehicles)]
