"""The exact MIP: over all pairs, or over a core of them."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from matheur.assignment.data import Data, UseUnits, grid_of
from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.core.program import Program
from matheur.engine.lane import Formulation
from matheur.gap.instance import Instance, data_of

_MOST_PAIRS = 20_000_000


class PairSubset:
    """The problem over the pairs of a mask, which leaves each task at least one.

    With `settle`, a task that has only one is given to that agent and takes no variable.
    """

    def __init__(self, data: Data, mask: Array, *, settle: bool = True) -> None:
        self.data = data
        self.base = mask.argmax(axis=0)
        is_open = (mask.sum(axis=0) != 1) | (not settle)
        self.open_tasks, settled = np.flatnonzero(is_open), np.flatnonzero(~is_open)
        self.agents, self.slots = np.nonzero(mask[:, self.open_tasks])  # by agent; a slot is a place in `open_tasks`
        self.tasks = self.open_tasks[self.slots]
        self.size = len(self.tasks)
        self.use = data.use[self.agents, self.tasks]
        owners = self.base[settled]
        self.room = data.room - np.bincount(owners, data.use[owners, settled], len(data.room))
        self.offset = float(data.cost[owners, settled].sum())

    def program(self, grid: UseUnits) -> Program:
        """A row for each open task, then one for each agent in its grid's unit: HiGHS's tolerances are absolute."""
        count, columns = len(self.open_tasks), np.arange(self.size)
        use, room = self.use / grid.unit[self.agents], self.room / grid.unit
        entries = np.append(np.ones(self.size), np.where(grid.exact[self.agents], np.round(use), use))
        places = np.append(self.slots, count + self.agents), np.tile(columns, 2)
        matrix = sparse.csr_array((entries, places), shape=(count + len(room), self.size))
        matrix.eliminate_zeros()
        return Program(
            self.data.cost[self.agents, self.tasks],
            matrix,
            np.append(np.ones(count), np.full(len(room), -np.inf)),
            np.append(np.ones(count), np.where(grid.exact, np.floor(room + 1e-7), room)),
            np.zeros(self.size),
            np.ones(self.size),
            np.ones(self.size, dtype=bool),
            self.offset,
        )

    def to_vector(self, values: Array) -> Array:
        vector, taken = self.base.copy(), values[: self.size] > 0.5
        vector[self.tasks[taken]] = self.agents[taken]
        return vector

    def to_values(self, vector: Array) -> Array:
        return (vector[self.tasks] == self.agents).astype(np.float64)


def whole_core(instance: Instance) -> PairSubset:
    data = data_of(instance)
    fits = np.isfinite(data.cost)
    require(fits.sum() <= _MOST_PAIRS, f"the exact formulation takes at most {_MOST_PAIRS:,} pairs")
    return PairSubset(data, fits, settle=False)


def formulation_of(instance: Instance) -> Formulation:
    core = whole_core(instance)
    return Formulation(core.program(grid_of(core.data)), core.to_vector, core.to_values)


def to_pyomo(instance: Instance) -> Any:
    """Return the `instance`'s exact Pyomo model, to add constraints to.

    It has `x[agent, task]` over the allowed `pairs`, `assign[task]`, `capacity[agent]` and `cost`. Agents and tasks are
    indexed by their labels, or else by position.
    """
    import pyomo.environ as pyo

    agents = dict(zip(instance.agent_labels or range(instance.agents), range(instance.agents), strict=True))
    tasks = dict(zip(instance.task_labels or range(instance.tasks), range(instance.tasks), strict=True))
    allowed, costs, use = instance.allowed.tolist(), instance.costs.tolist(), instance.use.tolist()
    model = pyo.ConcreteModel("generalized assignment")
    model.agents, model.tasks = pyo.Set(initialize=list(agents)), pyo.Set(initialize=list(tasks))
    pairs = [(a, t) for a, i in agents.items() for t, j in tasks.items() if allowed[i][j]]
    model.pairs = pyo.Set(initialize=pairs, dimen=2)
    model.x = pyo.Var(model.pairs, domain=pyo.Binary)

    def assign(model: Any, task: Any) -> Any:
        terms = [model.x[agent, task] for agent, i in agents.items() if allowed[i][tasks[task]]]
        return pyo.quicksum(terms) == 1 if terms else pyo.Constraint.Infeasible

    def capacity(model: Any, agent: Any) -> Any:
        i = agents[agent]
        terms = [use[i][j] * model.x[agent, task] for task, j in tasks.items() if use[i][j]]
        return pyo.quicksum(terms) <= float(instance.capacities[i]) if terms else pyo.Constraint.Skip

    model.assign = pyo.Constraint(model.tasks, rule=assign)
    model.capacity = pyo.Constraint(model.agents, rule=capacity)
    model.cost = pyo.Objective(
        expr=pyo.quicksum(costs[agents[agent]][tasks[task]] * model.x[agent, task] for agent, task in pairs),
        sense=pyo.maximize if instance.maximize else pyo.minimize,
    )
    return model
