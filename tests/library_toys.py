"""The toy model of `oracles`, in each modelling library."""

import pulp
import pyomo.environ as pyo


def pyomo_toy(constant=0):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(domain=pyo.NonNegativeIntegers), pyo.Var(domain=pyo.NonNegativeIntegers)
    m.cap = pyo.Param(initialize=4, mutable=True)
    m.profit = pyo.Objective(expr=3 * m.x + 2 * m.y + constant, sense=pyo.maximize)
    m.total = pyo.Constraint(expr=m.x + m.y <= m.cap)
    m.part = pyo.Block()
    m.part.most = pyo.Constraint(expr=m.x <= 3)
    return m


def pulp_toy(constant=0):
    problem = pulp.LpProblem("toy", pulp.LpMaximize)
    x, y = (pulp.LpVariable(name, 0, cat="Integer") for name in "xy")
    problem += 3 * x + 2 * y + constant
    problem += x + y <= 4, "total"
    problem += x <= 3, "most"
    return problem
