"""A school's week in Pyomo: fill each class's timetable, with few working days and idle periods for the teachers."""

import itertools

import numpy as np
import pyomo.environ as pyo

DAY_COST, IDLE_COST = 9, 3


def build(classes: int = 4, days: int = 5, periods: int = 4, seed: int = 0) -> pyo.ConcreteModel:
    rng, slots = np.random.default_rng(seed), list(itertools.product(range(days), range(periods)))
    teachers = range(classes * 3 // 2 + 2)
    courses, load = [], np.zeros(len(teachers))
    for group in range(classes):
        left = len(slots)
        while left:
            lessons, teacher = min(left, int(rng.integers(2, days + 1))), np.argmin(load + 8 * rng.random(len(load)))
            courses.append((group, teacher, lessons))
            left, load[teacher] = left - lessons, load[teacher] + lessons

    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(courses)), slots, domain=pyo.Binary)
    m.works, m.idle = pyo.Var(teachers, range(days), domain=pyo.Binary), pyo.Var(teachers, slots, bounds=(0, 1))
    m.cost = pyo.Objective(expr=DAY_COST * sum(m.works.values()) + IDLE_COST * sum(m.idle.values()))
    m.rules = pyo.ConstraintList()
    for c, (_, _, lessons) in enumerate(courses):
        m.rules.add(sum(m.x[c, slot] for slot in slots) == lessons)
        for day in range(days):
            m.rules.add(sum(m.x[c, day, p] for p in range(periods)) <= 2)
    for group, slot in itertools.product(range(classes), slots):
        m.rules.add(sum(m.x[c, slot] for c, course in enumerate(courses) if course[0] == group) == 1)
    for teacher, day in itertools.product(teachers, range(days)):
        own = [c for c, course in enumerate(courses) if course[1] == teacher]
        busy = [sum(m.x[c, day, p] for c in own) for p in range(periods)]
        for p in range(periods):
            m.rules.add(busy[p] <= m.works[teacher, day])
        for before, p, after in itertools.combinations(range(periods), 3):
            m.rules.add(m.idle[teacher, day, p] >= busy[before] + busy[after] - busy[p] - 1)
    return m
