"""Which schools should stay open, when each has a size and a cost, and what does each rule add to the bill?"""

import tempfile
from pathlib import Path

from matheur import pmedian

INSTANCES = Path(__file__).parents[1] / "instances"
DISTRICTS, SCHOOLS = INSTANCES / "pmedian-districts.csv", INSTANCES / "pmedian-schools.csv"


def main() -> None:
    plans = {
        "four schools": pmedian.read(DISTRICTS, sites=SCHOOLS, p=4),
        "districts may be shared": pmedian.read(DISTRICTS, sites=SCHOOLS, split=True),
        "one school for each district": pmedian.read(DISTRICTS, sites=SCHOOLS),
        "and nobody farther than 7 km": pmedian.read(DISTRICTS, sites=SCHOOLS, max_distance=7),
    }
    for rule, instance in plans.items():
        result = pmedian.solve(instance, time_limit=5)
        if result.solution is None:
            print(f"{rule}: {result.status}; {result.notes[-1]}")
            continue
        solution = result.solution
        print(f"{rule}: {result.objective:,.0f} ({result.status}), with {len(solution.sites)} schools")

    for site, pupils in zip(solution.sites, solution.loads, strict=True):
        print(f"  {solution.instance.site_name(site)}: {pupils:.0f} pupils")
    picture = Path(tempfile.mkdtemp(prefix="matheur-"), "schools.png")
    pmedian.plot(solution.instance, solution, picture)
    print(f"the map is in {picture}")


if __name__ == "__main__":
    main()
