"""Writes and reads a schedule as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.files.tables import Kind, Role, read_table
from matheur.files.text import PathLike
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution
from matheur.routing.tables.roles import NAME

_ROLES = (
    Role("vehicle", Kind.TEXT, "", "route, truck, van, tour", NAME.fillers),
    Role("order", Kind.NUMBERS, "", "sequence, position", "visit stop"),
    NAME,
)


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
    table = read_table(path, [("vehicle", "name")], _ROLES)
    stops = table.positions("name", [instance.label(stop) for stop in range(instance.customers + 1)])
    order = table.numbers("order") if "order" in table else np.arange(len(table))
    vehicles, routes = table.texts("vehicle"), dict[str, list[int]]()
    for row in np.argsort(order, kind="stable"):
        routes.setdefault(vehicles[row], []).append(stops[row])
    return [np.trim_zeros(np.array(routes[vehicle])) for vehicle in dict.fromkeys(vehicles)]
