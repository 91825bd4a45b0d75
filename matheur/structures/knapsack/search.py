"""Hands a knapsack to the default search of `matheur.knapsack`. A plan is 1 for each item that is taken."""

import numpy as np

from matheur.core.arrays import placed
from matheur.core.program import Program
from matheur.engine.matches import Binding
from matheur.knapsack.formulation import to_program
from matheur.knapsack.instance import Instance
from matheur.knapsack.methods.auto import Auto
from matheur.knapsack.problem import PROBLEM
from matheur.search.space import program_space
from matheur.structures.knapsack.detect import Layout


class Structure:
    name = "knapsack"

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.description = f"a knapsack: {len(layout.items):,} items, {len(layout.capacities):,} resources"

    def bind(self, program: Program) -> Binding:
        items, is_flipped, weights, capacities, explained_rows = self._layout
        costs = program.cost[items]
        form = to_program(Instance(np.where(is_flipped, costs, -costs), weights, capacities))
        return Binding(
            form,
            program_space(form),
            explained_rows,
            offset=program.offset + float(costs[is_flipped].sum()) if len(items) == program.size else None,
            from_model=lambda values: np.abs(values[items] - is_flipped),
            to_model=lambda plan: placed(np.full(program.size, np.nan), items, np.abs(plan - is_flipped)),
            search=Auto().steps,
            kernels=PROBLEM.kernels,
        )
