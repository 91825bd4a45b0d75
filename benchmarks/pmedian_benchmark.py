"""The p-median targets."""

import pandas as pd
from common import DATA, best_known, main, run, show, target

from matheur import pmedian
from matheur.compare import Case

FOLDER = DATA / "pmedian"
GRAPHS = [f"pmed{number}" for number in range(1, 41)]
PAPER = pd.DataFrame(  # means of 20 runs, diversifying after 90 idle iterations
    {
        "tabu-relinking": [3034.45, 1991.05, 4700.2, 3014.3, 5058.45, 5130.95],
        "tabu-explosion": [3034.25, 1990.35, 4700.45, 3013.85, 5057.85, 5130.75],
    },
    pd.Index([f"pmed{number}" for number in (29, 30, 33, 34, 37, 40)], name="instance"),
)
POINT_SETS = [("fl1400", 100), ("fl1400", 500), ("pcb3038", 100), ("pcb3038", 500), ("rl5934", 200), ("rl5934", 500)]


def optima() -> None:
    known = best_known("pmedian")
    cases = [Case(FOLDER / f"{name}.txt", target=known[name]) for name in GRAPHS]
    runs = run("pmedian-optima", cases, ["matheur"], 2, seeds=5, problem="pmedian", best_known=known).runs
    show(runs.seconds.agg(["median", "max"]).to_frame().T.add_suffix(" seconds"))
    target("runs of 200 that find the optimum within 2 s", (runs.gap_to_known <= 0).sum(), 200, at_least=True)


def proofs() -> None:
    cases = [Case(FOLDER / f"{name}.txt") for name in GRAPHS]
    runs = run("pmedian-proofs", cases, ["matheur"], 60, problem="pmedian", best_known=best_known("pmedian")).runs
    show(runs.nlargest(5, "seconds")[["instance", "status", "objective", "bound", "seconds"]])
    target("optima proven within 60 s", runs.proven.sum(), 35, at_least=True)


def proofs_by_highs() -> None:
    """HiGHS on the assignment formulation, on every eighth graph."""
    cases = [Case(FOLDER / f"{name}.txt") for name in GRAPHS[7::8]]
    known = best_known("pmedian")
    runs = run("pmedian-highs", cases, ["matheur", "highs"], 20, problem="pmedian", best_known=known).runs
    show(runs[["instance", "solver", "status", "gap_to_known", "seconds"]])


def published() -> None:
    """One lane, as in the paper. Each run ends by itself."""
    cases = [Case(FOLDER / f"{name}.txt") for name in PAPER.index]
    comparison = run("pmedian-published", cases, list(PAPER), 60, seeds=20, workers=1, jobs=2, problem="pmedian")
    means = comparison.runs.pivot_table("objective", "instance", "solver")
    show(means.join(PAPER, rsuffix=", paper").sort_index(axis=1).map("{:.2f}".format))
    counts = pd.DataFrame([{"solver": record["solver"], **record.get("details", {})} for record in comparison.records])
    show(counts.groupby("solver")[["relinkings", "successful_relinkings"]].sum())
    for solver in PAPER:
        target(f"{solver}: worst mean over the paper's, %", 100 * (means[solver] / PAPER[solver] - 1).max(), 0.05)


def point_sets() -> None:
    """HiGHS is left out: its model would have from 2 to 35 million variables."""
    known, solvers = best_known("pmedian"), ["matheur", "fasterpam"]
    cases = [
        Case(FOLDER / f"{name}.tsp", {"p": p, "distance": "floor"}, target=known[f"{name}:p={p}:floor"])
        for name, p in POINT_SETS
    ]
    runs = run("pmedian-point-sets", cases, solvers, 20, problem="pmedian", best_known=known).runs
    gaps = runs.fillna({"gap_to_known": 100}).pivot_table("gap_to_known", "instance", "solver", margins=True)[solvers]
    show(gaps.assign(**{"matheur's seconds": runs[runs.solver == "matheur"].set_index("instance").seconds}))
    target("mean gap, %", gaps.loc["All", "matheur"], 0.1)


def large() -> None:
    instances = {"50,000 points, p = 500": pmedian.generate(50_000, 500)}
    comparison = run("pmedian-large", instances, ["matheur"], 60, problem="pmedian")
    show(comparison.runs[["instance", "objective", "bound", "seconds"]])
    ended = comparison.records[0].get("details", {}).get("local_optima", 0)
    target("lanes whose first descent over all points ends within 60 s", ended, 1, at_least=True)
    target("peak memory, GB", comparison.runs.peak_bytes.max() / 1e9, 2)


if __name__ == "__main__":
    parts = optima, proofs, proofs_by_highs, published, point_sets, large
    main({part.__name__.replace("_", "-"): part for part in parts})
