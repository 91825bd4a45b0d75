"""Vehicle routing as the engine, the command line and the comparison runner see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any, Unpack

import numpy as np

from matheur.core.arrays import Array, positions
from matheur.core.errors import require
from matheur.core.geometry import ROUNDINGS, distance_rule
from matheur.core.options import SolveOptions
from matheur.core.result import Result
from matheur.core.space import Space, unit_of
from matheur.engine.flags import TABLE_FLAGS, Flag
from matheur.engine.lane import Formulation, Method
from matheur.engine.problem import Problem
from matheur.engine.run import solve_problem
from matheur.files.cells import is_table
from matheur.files.solution_files import stored_solution
from matheur.files.text import PathLike, extension, read_text, stem, write_atomically
from matheur.routing import checker, formats
from matheur.routing.formulation import formulation_of
from matheur.routing.instance import Instance
from matheur.routing.methods.settings import METHODS
from matheur.routing.peers import PEERS
from matheur.routing.plotting import plot
from matheur.routing.solution import Solution
from matheur.routing.tables import schedule


class Routing(Problem[Instance, Solution]):
    name = "routing"
    summary = "plan vehicle routes under capacities, duration limits and time windows"
    kernels = ("routing",)
    instance_type = Instance
    flags = (
        Flag("--distance", "how distances are rounded (default: as suits the file)", {"choices": list(ROUNDINGS)}),
        Flag("--capacity", "what one vehicle carries", {"type": float}),
        Flag("--vehicles", "the most vehicles that may be used", {"type": int}),
        Flag("--max-duration", "the longest that a route may last, service and waiting included", {"type": float}),
        Flag("--speed", "distance per hour (km/h with lat and lon); times are then minutes", {"type": float}),
        Flag("--finish-in-window", "service must also end inside its window", {"action": "store_true"}),
        Flag("--fewest-vehicles", "use as few vehicles as possible, then least distance", {"action": "store_true"}),
        *TABLE_FLAGS,
    )
    methods = METHODS
    peers = PEERS

    def read(self, path: Any, **flags: Any) -> Instance:
        return formats.read(path, **flags)

    def space(self, instance: Instance) -> Space:
        unit = unit_of(instance.legs(0, np.arange(instance.customers + 1)))
        return Space(partial(checker.cost_of, instance), step=instance.step, unit=unit, identity=checker.successors)

    def decode(self, instance: Instance, vector: Array) -> Solution:
        return Solution([route.tolist() for route in checker.split(vector)], instance)

    def encode(self, instance: Instance, start: Any) -> Array:
        if isinstance(start, Solution):
            start = start.routes
        elif isinstance(start, Mapping):
            start = start.get("routes")
        require(isinstance(start, list | tuple | np.ndarray), "a start must hold routes, each a list of customers")
        if len(start) and np.isscalar(start[0]):  # one vector, with the depot between routes
            start = checker.split(np.append(positions("the start", start, instance.customers + 1), 0))
        routes = [positions(f"route {number}", route, instance.customers + 1) for number, route in enumerate(start, 1)]
        for number, route in enumerate(routes, 1):
            require(np.trim_zeros(route).all(), f"route {number} passes through the depot; make it two routes")
        return checker.joined(route[route > 0] for route in routes)

    def faults(self, instance: Instance, vector: Array) -> list[str]:
        return list(islice(checker.faults(instance, vector), 1000))

    def formulation(self, instance: Instance) -> Formulation:
        return formulation_of(instance)

    def solution_rows(self, instance: Instance, solution: Solution) -> list[Sequence[Any]]:
        return schedule.solution_rows(solution)

    def solution_from_table(self, instance: Instance, path: PathLike) -> Any:
        return schedule.read_solution(instance, path)

    def write_solution(self, instance: Instance, solution: Solution, path: PathLike) -> None:
        if extension(path) == ".sol":
            write_atomically(path, formats.sol_text(solution))
        else:
            super().write_solution(instance, solution, path)

    def read_solution(self, instance: Instance, path: PathLike) -> Any:
        if is_table(path):
            return self.solution_from_table(instance, path)
        text = read_text(path)
        return stored_solution(path, text) if text.lstrip().startswith("{") else formats.sol_routes(path, text)

    def remarks(self, instance: Instance) -> list[str]:
        by_points = distance_rule(instance.geographic, instance.distance)
        remarks = [by_points if instance.distances is None else "distances are as the matrix gives them"]
        if instance.fewest_vehicles:
            remarks.append(f"the objective is the distance plus {instance.vehicle_cost:,.0f} for each vehicle")
        return remarks

    def describe(self, instance: Instance, solution: Solution) -> str:
        return schedule.schedule_text(solution)

    def plot(self, instance: Instance, solution: Solution, path: PathLike) -> object:
        return plot(instance, solution, path)

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        """A published value is for the file as it stands, so any flag goes into the name."""
        given = {name: value for name, value in sorted(flags.items()) if name != "encoding"}
        changes = [f"{name}={value}" for name, value in given.items() if value not in (None, False)]
        return [":".join([stem(path), *changes])]


PROBLEM = Routing()


def solve(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Result[Solution]:
    """`start` is a Solution, a Result, a list of routes or the path of a solution file."""
    return solve_problem(PROBLEM, PROBLEM.source(instance), method, start, options)
