"""The toy model of `oracles`, in each modelling library."""

import numpy as np
import pulp
import pyomo.environ as pyo
import pyomo.kernel as pmo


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
    x, y = (problem.add_variable(name, 0, cat="Integer") for name in "xy")
    problem += 3 * x + 2 * y + constant
    problem += x + y <= 4, "total"
    problem += x <= 3, "most"
    return problem


def kernel_toy():
    m = pmo.block()
    m.amount = pmo.variable_dict({name: pmo.variable(domain=pmo.NonNegativeIntegers) for name in "xy"})
    x, y = m.amount.values()
    m.cap = pmo.parameter(4)
    m.profit = pmo.objective(3 * x + 2 * y, sense=pmo.maximize)
    m.total = pmo.constraint(x + y <= m.cap)
    m.part = pmo.block()
    m.part.most = pmo.linear_constraint([x], [1], ub=3)
    m.part.rows = pmo.matrix_constraint(np.ones((1, 2)), ub=9, x=[x, y], sparse=False)
    m.part.off = pmo.constraint(x <= 0)
    m.part.off.deactivate()
    m.dual = pmo.suffix(direction=pmo.suffix.IMPORT)
    m.dual[m.total] = 2
    return m
