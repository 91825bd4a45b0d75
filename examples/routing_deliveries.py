"""Plan a day's deliveries from a spreadsheet, and see what saving a van would cost in distance."""

from pathlib import Path

from matheur import routing

sheet = Path(__file__).parent.parent / "instances" / "routing-deliveries.csv"

for fewest_vehicles in (False, True):
    instance = routing.read(sheet, fewest_vehicles=fewest_vehicles)
    plan = routing.solve(instance, workers=1, iterations=70).solution
    assert plan is not None
    print(f"{'Fewest vans' if fewest_vehicles else 'Least distance'}: {plan.vehicles} vans, {plan.distance:.1f} km")
    for schedule in plan.schedules:
        stops = [f"{instance.label(v.stop)} {v.start // 60:02.0f}:{int(v.start % 60):02d}" for v in schedule]
        print("   ", " > ".join(stops))
