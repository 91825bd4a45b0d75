"""Exams in Pyomo: no student has two at once, the hall is never overfull, and few students have two in a row."""

import itertools
from collections import Counter

import numpy as np
import pyomo.environ as pyo


def build(exams: int = 20, periods: int = 8, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    # A student takes four exams near their own subject.
    near = (rng.integers(exams, size=(6 * exams, 1)) + rng.normal(0, exams / 20, (6 * exams, 4)).round()) % exams
    taken = [sorted(set(own)) for own in near.astype(int).tolist()]
    seats = Counter(exam for own in taken for exam in own)
    shared = Counter(pair for own in taken for pair in itertools.combinations(own, 2))

    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(exams), range(periods), domain=pyo.Binary)
    m.in_a_row = pyo.Var(list(shared), domain=pyo.Binary)
    m.cost = pyo.Objective(expr=sum(students * m.in_a_row[pair] for pair, students in shared.items()))
    m.rules = pyo.ConstraintList()
    for exam in range(exams):
        m.rules.add(sum(m.x[exam, t] for t in range(periods)) == 1)
    for t in range(periods):
        m.rules.add(sum(count * m.x[exam, t] for exam, count in seats.items()) <= 1.2 * seats.total() // periods)
        for a, b in shared:
            m.rules.add(m.x[a, t] + m.x[b, t] <= 1)
            beside = sum(m.x[b, u] for u in (t - 1, t + 1) if 0 <= u < periods)
            m.rules.add(m.in_a_row[a, b] >= m.x[a, t] + beside - 1)
    return m
