"""Hands a generalized assignment to the default search of `matheur.gap`. A plan is each task's agent."""

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import TOLERANCE
from matheur.core.program import Program
from matheur.engine.matches import Binding
from matheur.gap.instance import Instance
from matheur.gap.methods.settings import auto_steps
from matheur.gap.problem import PROBLEM
from matheur.structures.gap.detect import Layout


class Structure:
    name = "gap"

    def __init__(self, layout: Layout) -> None:
        self._layout, self._shape = layout, (len(layout.capacities), int(layout.tasks.max()) + 1)
        self.description = f"a generalized assignment: {self._shape[1]:,} tasks, {self._shape[0]:,} agents"

    def bind(self, program: Program) -> Binding:
        columns, agents, tasks, use, capacities, explained_rows, allows_more_agents = self._layout
        costs, needs = np.full(self._shape, np.inf), np.zeros(self._shape)
        costs[agents, tasks] = np.where(program.upper[columns] >= 1, program.cost[columns], np.inf)
        needs[agents, tasks] = use
        # Whatever the Program's checker lets pass must be feasible here too, or bounds would not carry over.
        instance = Instance(costs, needs, capacities + TOLERANCE)

        def from_model(values: Array) -> Array:
            taken = values[columns] > 0
            return placed(np.zeros(self._shape[1]), tasks[taken], agents[taken]).astype(np.int64)

        def to_model(plan: Array) -> Array:
            return placed(np.full(program.size, np.nan), columns, plan[tasks] == agents)

        # "At least one agent" has the same optimum as "exactly one" where no pair pays for itself.
        is_same = len(columns) == program.size and not (allows_more_agents and (program.cost < 0).any())
        offset, space = program.offset if is_same else None, PROBLEM.space(instance)
        return Binding(instance, space, explained_rows, offset, from_model, to_model, auto_steps, PROBLEM.kernels)
