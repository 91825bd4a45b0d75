"""Plan a day for vans, a truck and a courier from one workbook of stops, vehicles and roads.

The orders, the fleet and the road figures are made up.
"""

from pathlib import Path

from matheur import routing

instance = routing.read(Path(__file__).parent.parent / "instances" / "routing-fleet.xlsx")
plan = routing.solve(instance, workers=1, iterations=70).solution  # a limit on work makes the run repeat exactly
assert plan is not None

print(f"{plan.vehicles} vehicles, {plan.distance:.1f} km, cost {plan.cost:.2f}")
for kind, schedule in zip(plan.types, plan.schedules, strict=True):
    print(f"\n{instance.vehicle_types[kind].name}")
    for visit in schedule:
        hours, minutes = divmod(round(visit.start), 60)
        weight, volume = visit.load
        print(f"  {hours:02d}:{minutes:02d}  {instance.label(visit.stop):<14} {weight:5.0f} kg {volume:5.1f} m3")
print("\nLeft out:", ", ".join(map(instance.label, plan.left_out)) or "nobody")
