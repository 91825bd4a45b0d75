"""Lot sizing: when to set up one machine for each product, trading set-ups against stock and overtime."""

import numpy as np
import pyomo.environ as pyo


def build(products: int = 12, periods: int = 15, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    demand = rng.integers(0, 181, (products, periods))
    setup_cost, setup_hours = rng.integers(200, 1001, products), rng.integers(10, 51, products)
    holding_cost = rng.integers(1, 4, products)
    hours = round(demand.sum() / periods + 0.5 * setup_hours.sum())

    m = pyo.ConcreteModel("lot sizing")
    m.products, m.periods = pyo.RangeSet(0, products - 1), pyo.RangeSet(0, periods - 1)
    m.setup = pyo.Var(m.products, m.periods, domain=pyo.Binary)
    m.make = pyo.Var(m.products, m.periods, domain=pyo.NonNegativeReals)
    m.stock = pyo.Var(m.products, m.periods, domain=pyo.NonNegativeReals)
    m.overtime = pyo.Var(m.periods, domain=pyo.NonNegativeReals)
    m.cost = pyo.Objective(
        expr=sum(setup_cost[i] * m.setup[i, t] + holding_cost[i] * m.stock[i, t] for i, t in m.setup)
        + sum(50 * m.overtime[t] for t in m.periods)
    )

    @m.Constraint(m.products, m.periods)
    def balance(m, i, t):
        return (m.stock[i, t - 1] if t else 0) + m.make[i, t] == demand[i, t] + m.stock[i, t]

    @m.Constraint(m.products, m.periods)
    def needs_setup(m, i, t):
        return m.make[i, t] <= demand[i, t:].sum() * m.setup[i, t]

    @m.Constraint(m.periods)
    def machine(m, t):
        return sum(m.make[i, t] + setup_hours[i] * m.setup[i, t] for i in m.products) <= hours + m.overtime[t]

    return m
