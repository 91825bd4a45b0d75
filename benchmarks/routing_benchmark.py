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
from matheur import routing
result = routing.solve(routing.generate(5000, windows=sys.argv[1] == "windows"), time_limit=float(sys.argv[2]))
print(result.trace[0].seconds, result.seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9)
"""


def gaps_of(name: str, files: list[Path], solvers: list[str]) -> pd.DataFrame:
    """A run stops at the best known value, which is published to six digits."""
    known = best_known("routing")
    cases = [Case(file, target=known[file.stem] * (1 + 4e-6)) for file in sorted(files)]
    runs = run(f"routing-{name}", cases, solvers, 20, problem="routing", best_known=known).runs
    gaps = runs.fillna({"gap_to_known": 100}).pivot_table("gap_to_known", "instance", "solver", margins=True)[solvers]
    show(gaps)
    return gaps


def x() -> None:
    means = gaps_of("x", list(FOLDER.glob("X-*.vrp")), ["matheur", "pyvrp"]).loc["All"]
    target("mean gap over PyVRP's", means["matheur"] / means["pyvrp"], 0.25)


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
    table = table.join(objectives("thesis-tabu", ["tabu", "cost-tabu"], 10, False)).assign(thesis=published)
    show(table)
    target("results matched within 2 s", (table["matheur"] <= table["thesis"]).sum(), 12, at_least=True)
    target("tabu search above the thesis, mean %", 100 * (table["tabu"] / table["thesis"] - 1).mean(), 2)


def large() -> None:
    for kind in ("capacity", "windows"):
        output = subprocess.run([sys.executable, "-c", LARGE, kind, "5"], capture_output=True, text=True, check=True)
        first, ended, gigabytes = map(float, output.stdout.split())
        target(f"5,000 customers with {kind}: seconds to a plan", first, 5)
        target(f"5,000 customers with {kind}: seconds past the limit", ended - 5, 0.5)
        target(f"5,000 customers with {kind}: GB in the solving process", gigabytes, 1.5)


if __name__ == "__main__":
    main({part.__name__: part for part in (x, recombination, solomon, homberger, cmt, thesis, large)})
