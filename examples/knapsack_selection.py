"""Solve a generated knapsack, then add a rule of your own to its exact model."""

import pyomo.environ as pyo

import matheur
from matheur import knapsack

instance = knapsack.generate(items=100, resources=5, seed=1)
result = knapsack.solve(instance, time_limit=1)
print(result)

first, second = result.solution.items[:2]
model = knapsack.to_pyomo(instance)
model.not_both = pyo.Constraint(expr=model.take[first] + model.take[second] <= 1)
print(f"\nwithout items {first} and {second} together:", matheur.solve(model, time_limit=1).objective)
