"""The routing targets."""

import math
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from common import DATA, best_known, main, run, show, target

from matheur.compare import Case

FOLDER = DATA / "routing"
# Pureza (1990), P1 to P12, by CMT number. Her 866 is the optimum, 866.37, cut short.
THESIS = {1: 536, 2: 851, 3: 855, 4: 1081, 11: 1049, 12: 826, 6: 571, 7: 929, 8: 887, 9: 1227, 13: 1631, 14: 866.37}
LARGE = """
import resource, sys
import numpy as np
from matheur import routing
instance = routing.generate(5000, windows=sys.argv[1] != "capacity")
if sys.argv[1] == "a mixed fleet":
    rng = np.random.default_rng(0)
    points = np.vstack([[(300, 300), (700, 700)], instance.points])
    weights = np.append([0, 0], instance.demands)
    loads = np.column_stack([weights, weights * rng.uniform(0.05, 0.15, len(weights))])
    fleet = [
        routing.Vehicle(count, [size, size / 9], start=depot, fixed_cost=5 * size, distance_cost=1 + size / 200, **more)
        for depot in range(3)
        for count, size, more in [(60, 60, {"reloads": True}), (80, 120, {}), (30, 250, {"time_cost": 0.1})]
    ]
    windows = np.vstack([instance.windows[[0, 0]], instance.windows])
    instance = routing.Instance(loads, points=points, windows=windows, service=30, fleet=fleet)
result = routing.solve(instance, time_limit=float(sys.argv[2]))
print(result.trace[0].seconds, result.seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9)
"""


def gaps_of(name: str, files: list[Path], solvers: list[str]) -> pd.DataFrame:
    """A run stops at the best known value, which is published to six digits. One with no plan counts as 100%."""
    known = best_known(files[0].parent.name)
    cases = [Case(file, target=known[file.stem] * (1 + 4e-6)) for file in sorted(files)]
    runs = run(f"routing-{name}", cases, solvers, 20, problem="routing", best_known=known).runs
    gaps = runs.fillna({"gap_to_known": 100}).pivot_table("gap_to_known", "instance", "solver", margins=True)[solvers]
    show(gaps)
    return gaps


def x() -> None:
    means = gaps_of("x", list(FOLDER.glob("X-*.vrp")), ["matheur", "pyvrp"]).loc["All"]
    target("mean gap over PyVRP's", means["matheur"] / means["pyvrp"], 0.25)


def fleets() -> None:
    gaps = gaps_of("fleets", list((DATA / "fleets").glob("*.vrp")), ["matheur", "pyvrp"]).drop("All")
    classes = gaps.groupby(gaps.index.str.split("-").str[0].rename("class")).mean()
    show(classes)
    target("instances with no plan", (gaps["matheur"] == 100).sum(), 0)
    for name, means in classes.iterrows():
        target(f"{name}: mean gap, %, beside PyVRP's", means["matheur"], means["pyvrp"])
    target("mean gap over PyVRP's", gaps["matheur"].mean() / gaps["pyvrp"].mean(), 0.5)
    rest = gaps[~gaps.index.str.startswith("TSP")].mean()
    target("the same without the tours, on which PyVRP is far off", rest["matheur"] / rest["pyvrp"], 0.5)


def recombination() -> None:
    """Shares its log with `x`, so the default's runs are not made twice."""
    means = gaps_of("x", list(FOLDER.glob("X-*.vrp")), ["matheur", "ruin-and-recreate"]).loc["All"]
    print(f"Set partitioning takes the mean gap from {means['ruin-and-recreate']:.3f}% to {means['matheur']:.3f}%.")


def solomon() -> None:
    gaps = gaps_of("solomon", list(FOLDER.glob("[CR]*.txt")), ["matheur"])
    target("mean gap, %", gaps.loc["All", "matheur"], 0.2)


def homberger() -> None:
    gaps = gaps_of("homberger", list(FOLDER.glob("*_10_1.vrp")), ["matheur", "pyvrp"]).drop("All")
    target("greatest lead of PyVRP, points of gap", (gaps["matheur"] - gaps["pyvrp"]).max(), 0)


def cmt() -> None:
    target("mean gap, %", gaps_of("cmt", list(FOLDER.glob("CMT*.vrp")), ["matheur"]).loc["All", "matheur"], 0.3)


def thesis() -> None:
    published = pd.Series({f"CMT{number}": value for number, value in THESIS.items()})

    def objectives(name: str, solvers: list[str], seconds: float, stop: bool) -> Any:
        cases = [Case(FOLDER / f"{file}.vrp", target=value if stop else None) for file, value in published.items()]
        runs = run(f"routing-{name}", cases, solvers, seconds, problem="routing", best_known=best_known("routing")).runs
        return (
            runs.astype({"objective": float})
            .fillna({"objective": math.inf})
            .pivot_table("objective", "instance", "solver")[solvers]
        )

    table = objectives("thesis-default", ["matheur"], 2, True)
    table = table.join(objectives("thesis-tabu", ["tabu", "cost-tabu"], 20, False)).assign(thesis=published)
    show(table)
    target("results matched within 2 s", (table["matheur"] <= table["thesis"]).sum(), 12, at_least=True)
    above = 100 * (table["tabu"] / table["thesis"] - 1)
    target("tabu search above the thesis, mean %", above.mean(), 2)
    target("tabu search above the thesis, most %", above.max(), 2)


def large() -> None:
    for kind in ("capacity", "windows", "a mixed fleet"):
        output = subprocess.run([sys.executable, "-c", LARGE, kind, "5"], capture_output=True, text=True, check=True)
        first, ended, gigabytes = map(float, output.stdout.split())
        target(f"5,000 customers with {kind}: seconds to a plan", first, 5)
        target(f"5,000 customers with {kind}: seconds past the limit", ended - 5, 0.5)
        target(f"5,000 customers with {kind}: GB in the solving process", gigabytes, 1.5)


if __name__ == "__main__":
    main({part.__name__: part for part in (x, fleets, recombination, solomon, homberger, cmt, thesis, large)})
