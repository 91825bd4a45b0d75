"""The knapsack as the engine, the command line and the comparison runner see it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, Unpack

import numpy as np

from matheur.core.arrays import Array, positions
from matheur.core.errors import require
from matheur.core.labels import labelled_positions
from matheur.core.options import SolveOptions, with_options
from matheur.core.result import Result
from matheur.engine.command import Command
from matheur.engine.flags import INDEX_FLAG, TABLE_FLAGS
from matheur.engine.lane import Formulation, Method
from matheur.files.text import PathLike, encoded, stem
from matheur.knapsack import formats, formulation, tables
from matheur.knapsack.instance import Instance
from matheur.knapsack.methods.auto import Auto
from matheur.knapsack.methods.tabu import HyperplaneTabu
from matheur.knapsack.plotting import plot
from matheur.knapsack.solution import Selection
from matheur.mip.problem import GENERAL_METHODS
from matheur.search.space import Space, program_space


class Knapsack(Command[Instance, Selection]):
    name = "knapsack"
    summary = "multidimensional knapsack"
    instance_type = Instance
    flags = (INDEX_FLAG, *TABLE_FLAGS)
    methods: ClassVar[Mapping[str, Method]] = {"auto": Auto(), **GENERAL_METHODS, "tabu": HyperplaneTabu()}
    kernels = ("knapsack", "mip")

    read = staticmethod(formats.read)
    searched = staticmethod(formulation.to_program)
    solution_rows = staticmethod(tables.solution_rows)
    solution_from_table = staticmethod(tables.read_solution)
    plot = staticmethod(plot)

    def space(self, instance: Instance) -> Space:
        return replace(program_space(self.searched(instance)), maximize=True)

    def decode(self, instance: Instance, vector: Array) -> Selection:
        items = np.flatnonzero(vector).tolist()
        labels = instance.items and tuple(instance.items[item] for item in items)
        return Selection(tuple(items), tuple(instance.weights[:, items].sum(axis=1).tolist()), labels)

    def encode(self, instance: Instance, start: Any) -> Array:
        fields = start.to_json() if isinstance(start, Selection) else start
        fields = fields if isinstance(fields, Mapping) else {"items": start}
        if instance.items and fields.get("labels") is not None:
            fields = {"items": labelled_positions("item", fields["labels"], instance.items)}
        require("items" in fields, "a knapsack solution must have 'items'")
        taken = np.zeros(len(instance.profits))
        taken[positions("items", fields["items"], len(taken), distinct=True)] = 1.0
        return taken

    def faults(self, instance: Instance, vector: Array) -> list[str]:
        excess = instance.weights @ vector - instance.capacities
        names = instance.resources or range(len(excess))
        return [
            f"resource {names[row]} is over its capacity by {excess[row]:.6g}" for row in np.flatnonzero(excess > 1e-6)
        ]

    def formulation(self, instance: Instance) -> Formulation:
        return Formulation(self.searched(instance), np.asarray, np.asarray)

    def describe(self, instance: Instance, solution: Selection) -> str:
        shown = ", ".join(map(str, (solution.labels or solution.items)[:60]))
        return f"{len(solution.items)} of {len(instance.profits)} items: {shown}{', ...' * (len(solution.items) > 60)}"

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        place = flags.get("index") or 0
        named = [
            f"{stem(path)}-{name}"
            for name in formats.block_names(encoded(path, flags.get("encoding")))[place : place + 1]
        ]
        return named + super().best_known_names(path, flags)


PROBLEM = Knapsack()


@with_options
def solve(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Result[Selection]:
    """Search for the most profitable items that fit, and return a `Result` whose solution is a `Selection`.

    instance: an `Instance`, or a path or DataFrame for `read`.
    method: "auto", "tabu", a general method such as "lns" or "highs", or settings, such as `HyperplaneTabu()`.
    start: a `Result`, a `Selection`, a solution file, or a list of items by position.
    """
    return PROBLEM.solve(instance, method, start, options)
