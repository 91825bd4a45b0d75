"""Generalized assignment, where some pairs of tasks may not share an agent."""

import numpy as np
import pyomo.environ as pyo


def build(agents: int = 10, tasks: int = 100, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    hours = rng.integers(1, 101, (agents, tasks))
    cost = 111 - hours + rng.integers(-10, 11, (agents, tasks))
    capacity = 0.8 * hours.sum(axis=1) // agents
    rivals = rng.permutation(tasks)[: tasks // 10 * 2].reshape(-1, 2).tolist()

    m = pyo.ConcreteModel("assignment")
    m.agents, m.tasks = pyo.RangeSet(0, agents - 1), pyo.RangeSet(0, tasks - 1)
    m.give = pyo.Var(m.agents, m.tasks, domain=pyo.Binary)
    m.cost = pyo.Objective(expr=sum(cost[i, j] * m.give[i, j] for i, j in m.give))

    @m.Constraint(m.tasks)
    def done_once(m, j):
        return sum(m.give[i, j] for i in m.agents) == 1

    @m.Constraint(m.agents)
    def within_hours(m, i):
        return sum(hours[i, j] * m.give[i, j] for j in m.tasks) <= capacity[i]

    @m.Constraint(m.agents, [tuple(pair) for pair in rivals])
    def kept_apart(m, i, j, k):
        return m.give[i, j] + m.give[i, k] <= 1

    return m
