"""Vehicle routing as the engine, the command line and the comparison runner see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any, Unpack

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import listing
from matheur.core.geometry import ROUNDINGS, distance_rule
from matheur.core.options import SolveOptions, with_options
from matheur.core.result import Result
from matheur.engine.command import Command
from matheur.engine.flags import TABLE_FLAGS, Flag
from matheur.engine.lane import Lane, Method
from matheur.files.cells import is_table
from matheur.files.solution_files import stored_solution
from matheur.files.text import PathLike, extension, read_text, stem, write_atomically
from matheur.routing import checker, starts, vectors
from matheur.routing.formats.reader import read
from matheur.routing.formats.sol_files import sol_routes, sol_text
from matheur.routing.formulation.models import formulation_of
from matheur.routing.instance import Instance
from matheur.routing.methods.settings import METHODS
from matheur.routing.obstacles import PRIZE_ADVICE
from matheur.routing.peers.pyvrp_runs import PEERS
from matheur.routing.plotting import plot
from matheur.routing.solution import Solution
from matheur.routing.tables import schedule
from matheur.search.search import Search
from matheur.search.space import Space, unit_of


class Routing(Command[Instance, Solution]):
    name = "routing"
    summary = "vehicle routing: plan the routes of a fleet, under capacities, time windows and other rules"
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
        Flag("--fleet", "a table with a row for each type of vehicle", {"metavar": "TABLE"}, is_file=True),
        Flag("--matrix", "a table of road distances between the stops", {"metavar": "TABLE"}, is_file=True),
        Flag("--times", "a table of travel times between the stops", {"metavar": "TABLE"}, is_file=True),
        Flag(
            "--depot",
            "the name of a depot in a table of stops; may be repeated",
            {"action": "append", "dest": "depots", "metavar": "NAME"},
        ),
        Flag("--open", "each route ends at its last customer", {"action": "store_true"}),
        Flag("--backhauls", "each trip makes all its deliveries before its pickups", {"action": "store_true"}),
        *TABLE_FLAGS,
    )
    methods = METHODS
    peers = PEERS

    read = staticmethod(read)
    encode = staticmethod(starts.vector_of)
    formulation = staticmethod(formulation_of)
    solution_from_table = staticmethod(schedule.read_solution)
    plot = staticmethod(plot)

    def space(self, instance: Instance) -> Space:
        types, identity = instance.types, partial(vectors.successors, instance.is_depot)
        costs = [
            instance.legs(0, instance.stops) * (types.distance_cost.max() or 1.0),
            types.fixed_cost,
            instance.prizes,
        ]
        unit = unit_of(np.concatenate(costs))
        return Space(partial(checker.cost_of, instance), step=instance.step, unit=unit, identity=identity)

    def decode(self, instance: Instance, vector: Array) -> Solution:
        routes = [route.tolist() for route in vectors.split(vector)]
        return Solution(routes, instance, vectors.route_types(vector).tolist())

    def faults(self, instance: Instance, vector: Array) -> list[str]:
        return list(islice(checker.faults(instance, vector), 1000))

    def solution_rows(self, instance: Instance, solution: Solution) -> list[Sequence[Any]]:
        return schedule.solution_rows(solution)

    def write_solution(self, instance: Instance, solution: Solution, path: PathLike) -> None:
        if extension(path) == ".sol":
            write_atomically(path, sol_text(solution))
        else:
            super().write_solution(instance, solution, path)

    def read_solution(self, instance: Instance, path: PathLike) -> Any:
        if is_table(path):
            return self.solution_from_table(instance, path)
        text = read_text(path)
        return stored_solution(path, text) if text.lstrip().startswith("{") else sol_routes(instance, path, text)

    def remarks(self, instance: Instance) -> list[str]:
        by_points = distance_rule(instance.geographic, instance.distance)
        remarks = [by_points if instance.distances is None else "distances are as the input gives them"]
        if instance.fewest_vehicles:
            base = "cost" if instance.has_fleet_rules else "distance"
            remarks.append(f"the objective is the {base} plus {instance.vehicle_cost:,.0f} for each vehicle")
        if instance.fewest_vehicles and instance.prizes.any():
            remarks.append(
                "no vehicle drives for prizes alone; to weigh vehicles against them, give a fixed cost instead"
            )
        if instance.backhauls:
            remarks.append(
                "the pickups are backhauls: each trip makes one delivery or more before them, and none after"
            )
        types = instance.types
        is_used = types.visits.any(axis=0) | np.isin(instance.stops, [types.start, types.end])
        if idle := [instance.label(depot) for depot in instance.depots if not is_used[depot]]:
            remarks.append(f"no vehicle starts, ends or reloads at the depots {listing(idle)}")
        return remarks

    def explain(self, instance: Instance, ended: Search, lane: Lane[Any]) -> None:
        if not ended.is_infeasible and instance.fleet < instance.customers:
            ended.note(f"no plan was found that serves everyone; if the fleet is too small, {PRIZE_ADVICE}")

    def describe(self, instance: Instance, solution: Solution) -> str:
        return schedule.schedule_text(solution)

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        """A published value is for the file as it stands, so any flag goes into the name."""
        given = {name: value for name, value in sorted(flags.items()) if name != "encoding"}
        texts = {name: "table" if hasattr(value, "itertuples") else value for name, value in given.items()}
        changes = [f"{name}={value}" for name, value in texts.items() if value not in (None, False)]
        return [":".join([stem(path), *changes])]


PROBLEM = Routing()


@with_options
def solve(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Result[Solution]:
    """Search for the cheapest routes, and return a `Result` whose solution is a `Solution`.

    The default fits its cooling to the time limit, so give the limit that you mean.

    instance: an `Instance`, or a path or DataFrame for `read`.
    method: "auto", a published method such as "savings" or "tabu", "exact", or settings, such as `RuinAndRecreate()`.
    start: a `Result`, a `Solution`, a solution file, or a list of routes, each a list of stops by position.
    """
    return PROBLEM.solve(instance, method, start, options)
