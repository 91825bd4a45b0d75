"""Vehicle routing with capacities, as a flow of goods from depot 0. Urgent customers are the first stop of a route."""

import numpy as np
import pyomo.environ as pyo


def build(customers: int = 25, capacity: int = 100, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    points = np.vstack([[500, 500], rng.uniform(0, 1000, (customers, 2))])
    distance = np.linalg.norm(points[:, None] - points, axis=2).round()
    demand = np.append(0, rng.integers(5, 26, customers))
    urgent = [1, 2]

    m = pyo.ConcreteModel("deliveries")
    m.stops, m.customers = pyo.RangeSet(0, customers), pyo.RangeSet(1, customers)
    m.legs = pyo.Set(initialize=[(i, j) for i in m.stops for j in m.stops if i != j])
    m.drive = pyo.Var(m.legs, domain=pyo.Binary)
    m.carry = pyo.Var(m.legs, domain=pyo.NonNegativeReals)
    m.distance = pyo.Objective(expr=sum(distance[leg] * m.drive[leg] for leg in m.legs))

    @m.Constraint(m.customers)
    def arrive(m, j):
        return sum(m.drive[i, j] for i in m.stops if i != j) == 1

    @m.Constraint(m.customers)
    def leave(m, i):
        return sum(m.drive[i, j] for j in m.stops if i != j) == 1

    @m.Constraint(m.customers)
    def unload(m, j):
        return sum(m.carry[i, j] - m.carry[j, i] for i in m.stops if i != j) == demand[j]

    @m.Constraint(m.legs)
    def within_capacity(m, i, j):
        return m.carry[i, j] <= (capacity - demand[i]) * m.drive[i, j]

    @m.Constraint(urgent)
    def comes_first(m, j):
        return m.drive[0, j] == 1

    return m
