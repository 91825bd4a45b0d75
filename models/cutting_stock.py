"""Cutting stock in Pyomo, after Kantorovich (1960): cut the ordered widths from as few rolls as possible."""

import numpy as np
import pyomo.environ as pyo

ROLL = 1000


def build(widths: int = 6, most_ordered: int = 8, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    width, ordered = rng.integers(100, 501, widths).tolist(), rng.integers(1, most_ordered + 1, widths).tolist()
    rolls = range(int(1.25 * np.dot(width, ordered) / ROLL) + 2)

    m = pyo.ConcreteModel()
    m.pieces = pyo.Var(range(widths), rolls, domain=pyo.NonNegativeIntegers)
    m.used = pyo.Var(rolls, domain=pyo.Binary)
    m.cost = pyo.Objective(expr=sum(m.used.values()))
    m.order = pyo.Constraint(range(widths), rule=lambda m, i: sum(m.pieces[i, :]) >= ordered[i])
    m.fits = pyo.Constraint(
        rolls, rule=lambda m, r: sum(width[i] * m.pieces[i, r] for i in range(widths)) <= ROLL * m.used[r]
    )
    return m
