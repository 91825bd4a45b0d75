"""Writes and reads a schedule as a table."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from matheur.files.tables import Kind, Role, read_table
from matheur.files.tables.windows import DAY
from matheur.files.text import PathLike
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution, Visit
from matheur.routing.tables.roles import NAME

_LEFT_OUT = "left out"
_ROLES = (
    Role("vehicle", Kind.TEXT, "", "route, truck, van, tour", NAME.fillers),
    Role("order", Kind.NUMBERS, "", "sequence, position", "visit stop"),
    Role("type", Kind.TEXT, "vehicle type"),
    Role("action", Kind.TEXT),
    NAME,
)


def solution_rows(solution: Solution) -> list[Sequence[Any]]:
    """With a fleet's rules, each row also has the vehicle's type and what it does, and those left out come last."""
    instance = solution.instance
    time, is_fleet = _time_format(solution), instance.has_fleet_rules
    loads = [f"load {instance.dimension_name(each)}".strip() for each in range(instance.deliveries.shape[1])]
    header = ["vehicle", "order", "name", "arrival", "wait", "start", "departure", *loads, "distance"]
    rows: list[Sequence[Any]] = [(*header, *["type", "action"] * is_fleet)]
    for vehicle, (schedule, kind) in enumerate(zip(solution.schedules, solution.types, strict=True), 1):
        for order, visit in enumerate(schedule):
            times = time(visit.arrival), _figure(visit.wait), time(visit.start), time(visit.departure)
            figures = *times, *np.atleast_1d(visit.load).tolist(), _figure(visit.distance)
            more = [instance.type_names[kind], _action(instance, schedule, order)] * is_fleet
            rows.append((vehicle, order, instance.label(visit.stop), *figures, *more))
    blanks = [""] * (len(header) - 2)
    return rows + [("", "", instance.label(stop), *blanks, _LEFT_OUT) for stop in solution.left_out if is_fleet]


def _action(instance: Instance, schedule: list[Visit], order: int) -> str:
    if not instance.is_depot[schedule[order].stop]:
        return "visit"
    return "start" if order == 0 else "end" if order == len(schedule) - 1 else "reload"


def _figure(value: float) -> float:
    return round(value, 3)


def _time_format(solution: Solution) -> Callable[[float], str | float]:
    """Times have dates if the input's had, and the plan goes past the first midnight."""
    origin = solution.instance.origin
    if origin and any(round(schedule[-1].departure) >= DAY for schedule in solution.schedules):
        return lambda minutes: f"{origin + datetime.timedelta(minutes=round(minutes)):%Y-%m-%d %H:%M}"
    if solution.instance.clock_times:
        return lambda minutes: "{:02d}:{:02d}".format(*divmod(round(minutes), 60))
    return _figure


def schedule_text(solution: Solution) -> str:
    instance = solution.instance
    table = [row for row in solution_rows(solution) if row[0] != ""]
    rows = [[f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [solution.headline(".10g")]
    for row in rows:
        cells = zip(rows[0], row, widths, strict=True)
        text = [
            cell.ljust(size) if title in ("name", "type", "action") else cell.rjust(size) for title, cell, size in cells
        ]
        lines += [""] * (row[0] != "1" and row[1] in ("0", "order")) + ["  ".join(text).rstrip()]
    if solution.left_out:
        lines += ["", f"{_LEFT_OUT}: {', '.join(map(instance.label, solution.left_out))}"]
    return "\n".join(lines)


def read_solution(instance: Instance, path: PathLike) -> dict[str, Any]:
    """The routes, and their types if a column gives them."""
    table = read_table(path, [("vehicle", "name")], _ROLES)
    actions = table.texts("action", optional=True)
    table = table.subset([row for row, action in enumerate(actions) if action.lower() != _LEFT_OUT])
    stops = table.positions("name", [instance.label(stop) for stop in instance.stops])
    order = table.numbers("order") if "order" in table else np.arange(len(table))
    vehicles, rows_of = table.texts("vehicle"), dict[str, list[int]]()
    for row in np.argsort(order, kind="stable"):
        rows_of.setdefault(vehicles[row], []).append(row)
    rows = [rows_of[vehicle] for vehicle in dict.fromkeys(vehicles)]
    routes = [stops[each] for each in rows]
    if "type" not in table or len(instance.vehicle_types) == 1:
        return {"routes": routes}
    types = table.positions("type", instance.type_names)
    for row in (row for each in rows for row in each if types[row] != types[each[0]]):
        raise table.error(row, f"vehicle {vehicles[row]} has another type on an earlier row", "type")
    return {"routes": routes, "types": [types[each[0]] for each in rows]}
