"""The p-median problem as the engine, the command line and the comparison runner see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from matheur.core.arrays import Array, positions
from matheur.core.errors import InputError, require
from matheur.core.geometry import distance_rule
from matheur.core.options import SolveOptions
from matheur.core.program import Program
from matheur.core.result import Result
from matheur.core.space import Space, unit_of
from matheur.engine.flags import TABLE_FLAGS, Flag
from matheur.engine.lane import Formulation, Method
from matheur.engine.problem import Problem, Recognised
from matheur.engine.run import solve_problem
from matheur.files.text import PathLike, stem
from matheur.pmedian.formats import read
from matheur.pmedian.formulation import formulation_of
from matheur.pmedian.instance import DISTANCES, Instance
from matheur.pmedian.methods.settings import METHODS
from matheur.pmedian.metrics import Points
from matheur.pmedian.peers import PEERS
from matheur.pmedian.plotting import plot
from matheur.pmedian.recognition import recognise
from matheur.pmedian.solution import Solution, site_faults
from matheur.pmedian.tables.solution import read_solution, solution_rows

_MOST_DESCRIBED = 30


class PMedian(Problem[Instance, Solution]):
    """A vector lists the open sites."""

    name = "pmedian"
    summary = "open p sites so that customers are near them"
    instance_type = Instance
    flags = (
        Flag("-p", "the number of sites to open (an OR-Library file has its own)", {"type": int, "metavar": "N"}),
        Flag("--distance", "how distances between points are rounded (default: exact)", {"choices": DISTANCES}),
        *TABLE_FLAGS,
    )
    methods = METHODS
    peers = PEERS
    kernels = ("pmedian",)

    def read(self, path: Any, **flags: Any) -> Instance:
        return read(path, **flags)

    def space(self, instance: Instance) -> Space:
        def cost_of(vector: Array) -> float | None:
            if site_faults(instance, vector):
                return None
            cost = instance.cost(vector)
            return cost if np.isfinite(cost) else None

        return Space(cost_of, step=instance.step, unit=unit_of(instance.dearest), identity=np.sort)

    def decode(self, instance: Instance, vector: Array) -> Solution:
        return Solution(tuple(np.sort(vector).astype(np.int64).tolist()), instance)

    def encode(self, instance: Instance, start: Any) -> Array:
        if isinstance(start, Solution):
            start = start.to_json()
        if isinstance(start, Mapping):
            require("sites" in start, 'a p-median solution needs "sites"')
            # Names outlast a change in the order of the rows.
            start = start["labels"] if instance.site_labels and start.get("labels") else start["sites"]
        named = isinstance(start, list | tuple | set) and all(isinstance(site, str) for site in start)
        if named and instance.site_labels:
            place = {label: site for site, label in enumerate(instance.site_labels)}
            for label in start:
                if label not in place:
                    raise InputError(f"the start opens {label!r}, which is not a site of the instance")
            start = [place[label] for label in start]
        return np.sort(positions("the start", start, instance.sites))

    def faults(self, instance: Instance, vector: Array) -> list[str]:
        if faults := site_faults(instance, vector):
            return faults
        stranded = np.flatnonzero(np.isinf(instance.nearest(vector.astype(np.int64))[0]))
        return [f"no open site can reach customer {instance.customer_name(customer)!r}" for customer in stranded]

    def formulation(self, instance: Instance) -> Formulation:
        return formulation_of(instance)

    def solution_rows(self, instance: Instance, solution: Solution) -> list[Sequence[Any]]:
        return solution_rows(instance, solution)

    def solution_from_table(self, instance: Instance, path: PathLike) -> Array:
        return read_solution(instance, path)

    def remarks(self, instance: Instance) -> list[str]:
        if not isinstance(points := instance.metric, Points):
            return []
        return [distance_rule(points.geographic, points.rounding)]

    def describe(self, instance: Instance, solution: Solution) -> str:
        served = np.bincount(solution.assignment, minlength=instance.sites)
        demand = np.bincount(solution.assignment, instance.demands, instance.sites)
        lines = [
            f"site {instance.site_name(site)}: {served[site]:,} customer{'s' * int(served[site] != 1)}, "
            f"demand {demand[site]:,.10g}"
            for site in solution.sites[:_MOST_DESCRIBED]
        ]
        if len(solution.sites) > _MOST_DESCRIBED:
            lines.append(f"and {len(solution.sites) - _MOST_DESCRIBED:,} more sites; --solution FILE lists them all")
        return "\n".join(lines)

    def plot(self, instance: Instance, solution: Solution, path: PathLike) -> object:
        return plot(instance, solution, path)

    def recognise(self, program: Program) -> Recognised[Instance] | None:
        return recognise(program)

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        p, distance = flags.get("p"), flags.get("distance") or "exact"
        if p is None:
            return [stem(path)]
        name = f"{stem(path)}:p={p}"
        return [f"{name}:real", f"{name}:exact", name] if distance == "exact" else [f"{name}:{distance}"]


PROBLEM = PMedian()


def solve(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Result[Solution]:
    """Solve an instance, or a file that holds its own p. `start` is a solution, its sites, or a solution file."""
    return solve_problem(PROBLEM, PROBLEM.source(instance), method, start, options)
