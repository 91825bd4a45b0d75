"""Plan a day's deliveries from a spreadsheet, and print each van's schedule."""

from pathlib import Path

from matheur import routing

instance = routing.read(Path(__file__).parent.parent / "instances" / "routing-deliveries.csv")
plan = routing.solve(instance, workers=1, iterations=70).solution  # a limit on work makes the run repeat exactly
assert plan is not None

print(f"{plan.vehicles} vans, {plan.distance:.1f} km")
for van, schedule in enumerate(plan.schedules, 1):
    print(f"\nVan {van}")
    for visit in schedule:
        hours, minutes = divmod(round(visit.arrival), 60)
        print(
            f"  {hours:02d}:{minutes:02d}  {instance.label(visit.stop):<12} wait {visit.wait:3.0f}  load {visit.load:g}"
        )
