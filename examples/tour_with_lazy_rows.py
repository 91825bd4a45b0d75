"""The shortest tour of 60 cities. There are too many subtour rows to write down, so a function gives those needed."""

from itertools import combinations

import numpy as np
import pyomo.environ as pyo

import matheur

cities = range(60)
places = np.random.default_rng(0).uniform(0, 100, (len(cities), 2))
roads = list(combinations(cities, 2))

model = pyo.ConcreteModel()
model.used = pyo.Var(roads, domain=pyo.Binary)
model.length = pyo.Objective(expr=sum(np.hypot(*(places[a] - places[b])) * model.used[a, b] for a, b in roads))
model.visit = pyo.Constraint(cities, rule=lambda m, city: sum(m.used[road] for road in roads if city in road) == 2)


def subtours(solution: dict) -> list:
    """A row against each loop that leaves out some city (Dantzig, Fulkerson and Johnson 1954)."""
    loop_of = {city: frozenset([city]) for city in cities}
    for a, b in roads:
        if solution[model.used[a, b]] > 0.5:
            joined = loop_of[a] | loop_of[b]
            loop_of.update(dict.fromkeys(joined, joined))
    loops = [sorted(loop) for loop in set(loop_of.values()) if len(loop) < len(cities)]
    return [sum(model.used[road] for road in combinations(loop, 2)) <= len(loop) - 1 for loop in loops]


result = matheur.solve(model, lazy=subtours, time_limit=60)
print(f"{result.status} tour of length {result.objective:.1f}, with {result.details['lazy constraints']} subtour rows")
