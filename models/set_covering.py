"""Set covering: the cheapest crews that between them have every skill."""

import numpy as np
import pyomo.environ as pyo


def build(skills: int = 200, crews: int = 1000, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    wage = rng.integers(8, 13, crews)
    able = [rng.choice(crews, max(2, crews // 50), replace=False).tolist() for _ in range(skills)]

    m = pyo.ConcreteModel("set covering")
    m.hire = pyo.Var(range(crews), domain=pyo.Binary)
    m.wages = pyo.Objective(expr=sum(wage[j] * m.hire[j] for j in m.hire))

    @m.Constraint(range(skills))
    def covered(m, i):
        return sum(m.hire[j] for j in able[i]) >= 1

    return m
