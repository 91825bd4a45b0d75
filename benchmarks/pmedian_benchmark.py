"""The p-median targets."""

import numpy as np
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


def capacitated_optima() -> None:
    known = best_known("pmedian")
    cases = [Case(path, target=known[path.stem]) for path in sorted(FOLDER.glob("pmedcap*.txt"))]
    runs = run("pmedian-capacitated-optima", cases, ["matheur"], 5, seeds=5, problem="pmedian", best_known=known).runs
    show(runs.groupby("instance").seconds.agg(["median", "max"]).add_suffix(" seconds"))
    target(
        f"runs of {len(runs)} that find the optimum in 5 s", (runs.gap_to_known <= 0).sum(), len(runs), at_least=True
    )
    cases = [Case(FOLDER / "cap41.txt", {"split": True})]
    runs = run("pmedian-cap41", cases, ["matheur"], 5, problem="pmedian", best_known=known).runs
    show(runs[["instance", "status", "objective", "seconds"]])
    target("cap41 proven", (runs.proven & (runs.gap_to_known.abs() < 1e-6)).sum(), 1, at_least=True)


def with_fees(sites: int, spare: float, split: bool) -> pmedian.Instance:
    """Sites of many sizes, dearer by the root of their size, of which a fifth hold `spare` more than is needed."""
    rng = np.random.default_rng(sites)
    points, places, loads = rng.uniform(0, 1000, (500, 2)), rng.uniform(0, 1000, (sites, 2)), rng.integers(5, 36, 500)
    sizes = rng.uniform(0.5, 1.5, sites)
    capacities = np.ceil(sizes * (1 + spare) * loads.sum() / (sites // 5))
    fees = np.round(rng.uniform(0.8, 1.2, sites) * np.sqrt(sizes) * 50_000)
    p = None if split else sites // 5
    return pmedian.Instance.from_points(
        points, p, sites=places, demands=loads, capacities=capacities, fixed_costs=fees, split=split
    )


def capacitated_peers() -> None:
    """Each solver's distance from the best bound that any of the three proves. With no solution, it counts as 100%."""
    instances = {
        "p = 10, 5% spare": pmedian.generate(500, 10, spare=0.05),
        "p = 25, 10% spare": pmedian.generate(500, 25, spare=0.1),
        "p = 50, 20% spare": pmedian.generate(500, 50, spare=0.2),
        "p = 50, 5% spare, towns": pmedian.generate(500, 50, spare=0.05, clusters=8),
        "p = 20 of 100 sites, 5% spare": pmedian.generate(500, 20, spare=0.05, sites=100),
        "p = 25 of 150 sites, 15% spare, towns": pmedian.generate(500, 25, spare=0.15, sites=150, clusters=8),
        "p = 20 of 100 sites, 10% spare, fixed costs": with_fees(100, 0.1, split=False),
        "p free, 200 sites, split, fixed costs": with_fees(200, 0.1, split=True),
    }
    runs = run("pmedian-capacitated-peers", instances, ["matheur", "highs", "scip"], 20, problem="pmedian").runs
    bounds = runs.groupby("instance").bound.transform("max")
    runs["distance"] = (100 * (runs.objective - bounds) / runs.objective).fillna(100)
    table = runs.pivot_table("distance", "instance", "solver", sort=False)
    table["ratio"] = (table.matheur / table[["highs", "scip"]].min(axis=1)).fillna(0)
    show(table)
    target("worst ratio to the better of HiGHS and SCIP", table.ratio.max(), 0.2)


def capacitated_large() -> None:
    instances = {
        f"{spare:.0%} spare{', towns' * bool(towns)}": pmedian.generate(5000, 100, spare=spare, clusters=towns)
        for spare, towns in ((0.05, 0), (0.1, 0), (0.2, 0), (0.05, 20), (0.2, 20))
    }
    runs = run("pmedian-capacitated-large", instances, ["matheur"], 60, problem="pmedian").runs
    runs["percent"] = 100 * (runs.objective - runs.bound) / runs.bound
    show(runs[["instance", "objective", "bound", "percent"]])
    target("worst distance from our own bound, %", runs.percent.max(), 1.5)
    target("peak memory, GB", runs.peak_bytes.max() / 1e9, 2)


if __name__ == "__main__":
    parts = (
        optima,
        proofs,
        proofs_by_highs,
        published,
        point_sets,
        large,
        capacitated_optima,
        capacitated_peers,
        capacitated_large,
    )
    main({part.__name__.replace("_", "-"): part for part in parts})
