"""Reads and writes .sol files. With several types of vehicle, route k is that of vehicle k, in the fleet's order."""

import re
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.files.text import PathLike
from matheur.files.tokens import Tokens
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution


def _first_vehicles(instance: Instance) -> Array:
    """The number of each type's first vehicle, from 0, and then the number of all. No limit counts as the customers."""
    counts = [instance.customers if each.count is None else each.count for each in instance.vehicle_types]
    return np.cumsum([0, *counts])


def sol_routes(instance: Instance, path: PathLike, text: str) -> dict[str, Any]:
    """The routes of a .sol file, and their types. Its stated cost is not taken on trust."""
    routes, types, firsts = [], [], _first_vehicles(instance)
    for number, line in enumerate(text.split("\n"), 1):
        if match := re.match(r"\s*route\s*#?\s*(\d{0,18})\s*:", line, re.IGNORECASE):
            routes.append(Tokens(path, line[match.end() :], number).values)
            vehicle = 0
            if len(instance.vehicle_types) > 1 and len(routes[-1]):
                vehicle = int(match[1] or len(routes))
                cause = f"a route's number is that of its vehicle, from 1 to {firsts[-1]}, and not {vehicle}"
                require(1 <= vehicle <= firsts[-1], f"{path}, line {number}: {cause}")
            types.append(int(np.searchsorted(firsts[1:], vehicle)))
    is_empty_plan = re.fullmatch(r"\s*cost:?\s+[-+.e\d]+\s*", text, re.IGNORECASE) and not instance.is_required.any()
    require(routes or is_empty_plan, f"{path}: no line has the form 'Route #1: 3 1 2'")
    return {"routes": routes, "types": types}


def sol_text(solution: Solution) -> str:
    """A vehicle that stays at home has an empty route, if a later one drives."""
    free, routes = _first_vehicles(solution.instance).tolist(), dict[int, list[int]]()
    for route, kind in zip(solution.routes, solution.types, strict=True):
        routes[free[kind]], free[kind] = route, free[kind] + 1
    count = max(routes, default=-1) + 1
    # No reader that counts lines could use a file with so many empty ones.
    numbers = range(count) if count <= 1_000_000 else sorted(routes)
    lines = [f"Route #{number + 1}: {' '.join(map(str, routes.get(number, ())))}".rstrip() for number in numbers]
    return "\n".join([*lines, f"Cost {solution.cost:.12g}", ""])
