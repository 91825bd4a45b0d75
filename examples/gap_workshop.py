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

# The exact model takes any further constraint. Here, two jobs are due together and so need different machines.
model = gap.to_pyomo(instance)
model.apart = pyo.ConstraintList()
for machine in model.agents:
    if (machine, "Hub") in model.pairs and (machine, "Pulley") in model.pairs:
        model.apart.add(model.x[machine, "Hub"] + model.x[machine, "Pulley"] <= 1)
apart = matheur.solve(model, time_limit=10)
print(f"\nwith the hub and the pulley apart: {apart.objective:g} ({apart.status})")
