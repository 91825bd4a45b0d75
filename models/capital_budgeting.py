"""Multidimensional knapsack: choose projects within each year's budget, where some projects need another."""

import numpy as np
import pyomo.environ as pyo


def build(projects: int = 100, years: int = 10, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    spend = rng.integers(1, 1001, (years, projects))
    value = (spend.mean(axis=0) + 500 * rng.random(projects)).round()
    budget = spend.sum(axis=1) // 4
    needs = rng.permutation(projects)[: projects // 50 * 2].reshape(-1, 2).tolist()

    m = pyo.ConcreteModel("capital budgeting")
    m.projects, m.years = pyo.RangeSet(0, projects - 1), pyo.RangeSet(0, years - 1)
    m.fund = pyo.Var(m.projects, domain=pyo.Binary)
    m.value = pyo.Objective(expr=sum(value[j] * m.fund[j] for j in m.projects), sense=pyo.maximize)

    @m.Constraint(m.years)
    def within_budget(m, t):
        return sum(spend[t, j] * m.fund[j] for j in m.projects) <= budget[t]

    @m.Constraint([tuple(pair) for pair in needs])
    def only_with(m, j, k):
        return m.fund[j] <= m.fund[k]

    return m
