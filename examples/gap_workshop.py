"""Plan a workshop's week: the cheapest plan, the price of a more even one, and a rule of the shop's own."""

from pathlib import Path

import pyomo.environ as pyo

import matheur
from matheur import gap

instance = gap.read(Path(__file__).parents[1] / "instances" / "gap-workshop.csv")

result = gap.solve(instance, time_limit=10)
print(f"cheapest plan: {result.objective:g} ({result.status})")
for job, machine in result.solution.labels.items():
    print(f"  {job:<12}{machine}")

print("\nWhat it costs to even out the hours:")
print(gap.front(instance, time_limit=10))

# The exact model takes any further constraint. Here, the subcontractor gets at most one job.
model = gap.to_pyomo(instance)
model.in_house = pyo.Constraint(expr=sum(model.x["Subcontractor", job] for job in model.tasks) <= 1)
limited = matheur.solve(model, time_limit=10)
print(f"\nwith at most one job sent out: {limited.objective} ({limited.status})")
