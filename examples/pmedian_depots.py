"""Where should five depots stand to serve forty towns?"""

import tempfile
from pathlib import Path

from matheur import pmedian

TOWNS = Path(__file__).parents[1] / "instances" / "pmedian-towns.csv"


def main() -> None:
    for depots in range(2, 6):
        instance = pmedian.read(TOWNS, p=depots)
        result = pmedian.solve(instance, time_limit=5)
        assert result.solution is not None and result.objective is not None
        mean_km = result.objective / instance.demands.sum()
        print(f"{depots} depots ({result.status}): {mean_km:.1f} km on average, from {result.solution.labels}")

    picture = Path(tempfile.mkdtemp(prefix="matheur-"), "depots.png")
    pmedian.plot(instance, result.solution, picture)
    print(f"the map is in {picture}")


if __name__ == "__main__":
    main()
