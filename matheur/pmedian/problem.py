"""The p-median problem as the engine, the command line and the comparison runner see it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from matheur.core.arrays import Array
from matheur.core.geometry import distance_rule
from matheur.core.options import SolveOptions, with_options
from matheur.core.result import Result
from matheur.engine.command import Command
from matheur.engine.flags import INDEX_FLAG, TABLE_FLAGS, Flag
from matheur.engine.lane import Lane, Method
from matheur.files.cells import is_table
from matheur.files.text import PathLike, stem
from matheur.pmedian import checker
from matheur.pmedian.encoding import vector_of
from matheur.pmedian.formats import read
from matheur.pmedian.formulation import formulation_of
from matheur.pmedian.instance import DISTANCES, Instance
from matheur.pmedian.methods.settings import METHODS
from matheur.pmedian.metrics import Points
from matheur.pmedian.obstacles import plain_obstacle, rules_in_conflict
from matheur.pmedian.peers import PEERS
from matheur.pmedian.plotting import plot
from matheur.pmedian.service import Service
from matheur.pmedian.solution import Solution, load_text, service_of, site_totals
from matheur.pmedian.tables.solution import read_solution, solution_rows
from matheur.search.search import Search

_MOST_DESCRIBED = 30


class PMedian(Command[Instance, Solution]):
    """`checker` says what a vector holds."""

    name = "pmedian"
    summary = "p-median: open p sites so that customers are near them"
    instance_type = Instance
    flags = (
        Flag("-p", "the number of sites to open (an OR-Library file has its own)", {"type": int, "metavar": "N"}),
        Flag(
            "--distance",
            "how distances between points are rounded (default: exact; floor for pmedcap)",
            {"choices": DISTANCES},
        ),
        Flag("--capacity", "the capacity of every site", {"type": float, "metavar": "N"}),
        Flag("--split", "let several sites share a customer", {"action": "store_true"}),
        Flag("--sites", "a table of the sites, with their capacities and fixed costs", {"metavar": "TABLE"}, True),
        Flag("--max-distance", "the farthest that a customer may be from its site", {"type": float, "metavar": "D"}),
        INDEX_FLAG,
        *TABLE_FLAGS,
    )
    methods = METHODS
    peers = PEERS
    kernels = ("pmedian",)

    read = staticmethod(read)
    space = staticmethod(checker.space_of)
    encode = staticmethod(vector_of)
    formulation = staticmethod(formulation_of)
    solution_rows = staticmethod(solution_rows)
    solution_from_table = staticmethod(read_solution)
    plot = staticmethod(plot)

    def decode(self, instance: Instance, vector: Array) -> Solution:
        if instance.capacities is None:
            return Solution(tuple(np.sort(vector).astype(np.int64).tolist()), instance)
        service = Service.from_vector(vector)
        return Solution(tuple(service.opened.tolist()), instance, service)

    def faults(self, instance: Instance, vector: Array) -> list[str]:
        return list(checker.faults(instance, vector))

    def explain(self, instance: Instance, ended: Search, lane: Lane[Any]) -> None:
        if ended.is_infeasible:
            ended.note(plain_obstacle(instance) or rules_in_conflict(instance))

    def remarks(self, instance: Instance) -> list[str]:
        if not isinstance(points := instance.metric, Points):
            return []
        return [distance_rule(points.geographic, points.rounding)]

    def describe(self, instance: Instance, solution: Solution) -> str:
        service, shown = service_of(solution), solution.sites[:_MOST_DESCRIBED]
        served = np.bincount(service.sites, minlength=instance.sites)
        totals = site_totals(solution, instance.demands[service.customers])
        amounts = [f"demand {total:,.10g}" for total in totals[: len(shown)]]
        if instance.capacities is not None:
            amounts = [load_text(instance, site, load) for site, load in zip(shown, solution.loads, strict=False)]
        lines = [
            f"site {instance.site_name(site)}: {served[site]:,} customer{'s' * int(served[site] != 1)}, {amount}"
            for site, amount in zip(shown, amounts, strict=True)
        ]
        if len(solution.sites) > _MOST_DESCRIBED:
            lines.append(f"and {len(solution.sites) - _MOST_DESCRIBED:,} more sites; --solution FILE lists them all")
        return "\n".join(lines)

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        """A name states each rule that the flags add, since the plain instance's value says nothing about them."""
        p, distance, index = flags.get("p"), flags.get("distance"), flags.get("index")
        name = stem(path) if index is None else f"{stem(path)}-{index}"
        name += "" if p is None else f":p={p}"
        for rule in ("capacity", "max_distance"):
            name += "" if flags.get(rule) is None else f":{rule}={flags[rule]:.10g}"
        name += "" if flags.get("sites") is None else f":sites={stem(flags['sites'])}"
        name += ":split" * bool(flags.get("split"))
        if p is None and (distance is None or (distance == "floor" and not is_table(path))):
            return [name]  # the rule of OR-Library's points
        if p is None or distance not in (None, "exact"):
            return [f"{name}:{distance}"]
        return [f"{name}:real", f"{name}:exact", name]


PROBLEM = PMedian()


@with_options
def solve(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Result[Solution]:
    """Search for the best sites to open, and return a `Result` whose solution is a `Solution`.

    instance: an `Instance`, or a path or DataFrame that `read` takes with no `p`.
    method: "auto", "swap-search", "tabu", "tabu-relinking", "tabu-explosion", or settings, such as `Hybrid()`.
    start: a `Result`, a `Solution`, a solution file, or a list of sites by position or by name.
    """
    return PROBLEM.solve(instance, method, start, options)
