"""p-median: open p depots near the customers, within a budget for rent."""

import numpy as np
import pyomo.environ as pyo


def build(places: int = 80, p: int = 8, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 1000, (places, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2).round()
    rent = rng.integers(50, 151, places)

    m = pyo.ConcreteModel("depot location")
    m.places = pyo.RangeSet(0, places - 1)
    m.open = pyo.Var(m.places, domain=pyo.Binary)
    m.serve = pyo.Var(m.places, m.places, bounds=(0, 1))  # customer, depot
    m.distance = pyo.Objective(expr=sum(distance[i, j] * m.serve[i, j] for i, j in m.serve))
    m.count = pyo.Constraint(expr=sum(m.open[j] for j in m.places) == p)
    m.budget = pyo.Constraint(expr=sum(rent[j] * m.open[j] for j in m.places) <= 85 * p)

    @m.Constraint(m.places)
    def served(m, i):
        return sum(m.serve[i, j] for j in m.places) == 1

    @m.Constraint(m.places, m.places)
    def only_if_open(m, i, j):
        return m.serve[i, j] <= m.open[j]

    return m
