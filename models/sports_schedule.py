"""A double round robin in Pyomo: put each match in a round that suits it, with few breaks and no long stands."""

import itertools

import numpy as np
import pyomo.environ as pyo

BREAK_COST = 5  # for two home matches in a row, or two away


def build(teams: int = 6, seed: int = 0) -> pyo.ConcreteModel:
    rng, clubs, rounds = np.random.default_rng(seed), range(teams), range(2 * teams - 2)
    m = pyo.ConcreteModel()
    m.hosts = pyo.Var(list(itertools.permutations(clubs, 2)), rounds, domain=pyo.Binary)
    m.breaks = pyo.Var(clubs, rounds[1:], domain=pyo.Binary)
    unsuitable = sum(int(rng.integers(20)) * match for match in m.hosts.values())
    m.cost = pyo.Objective(expr=unsuitable + BREAK_COST * sum(m.breaks.values()))
    m.rules = pyo.ConstraintList()
    for i, j in itertools.permutations(clubs, 2):
        m.rules.add(sum(m.hosts[i, j, r] for r in rounds) == 1)
    for (i, j), r in itertools.product(itertools.combinations(clubs, 2), rounds[1:]):
        m.rules.add(sum(m.hosts[i, j, s] + m.hosts[j, i, s] for s in (r - 1, r)) <= 1)
    for i in clubs:
        home = [sum(m.hosts[i, j, r] for j in clubs if j != i) for r in rounds]
        away = [sum(m.hosts[j, i, r] for j in clubs if j != i) for r in rounds]
        for r in rounds:
            m.rules.add(home[r] + away[r] == 1)
        for venue in home, away:
            for r in rounds[1:]:
                m.rules.add(m.breaks[i, r] >= venue[r - 1] + venue[r] - 1)
            for r in rounds[3:]:
                m.rules.add(sum(venue[r - 3 : r + 1]) <= 3)
    return m
