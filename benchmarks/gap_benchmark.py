"""The generalized assignment targets."""

from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd
from common import DATA, best_known, main, run, scaled, seed_count, show, target

from matheur import gap
from matheur.compare import Case

FOLDER = DATA / "gap"
SIZES = ["05100", "10100", "20100", "05200", "10200", "20200"]
HARD = [kind + size for kind in "cde" for size in SIZES]


def row(*by_type: str) -> pd.Series:
    return pd.Series([float(word) for text in by_type for word in text.split()], HARD)


PREC = row(  # the best of its runs, as Subtil (2012) quotes them in Table 5.1
    "1931 1402 1243 3456 2806 2391", "6353 6356 6211 12744 12438 12269", "12681 11577 8444 24933 23310 22379"
)
TABU_MEANS = {  # Subtil (2012), Table 5.5
    "tabu-relinking": row(
        "1939.18 1410.5 1253.76 3467.56 2825.38 2410.46",
        "6429.96 6464.92 6343.04 12842.48 12612.49 12508.28",
        "12832.98 11859.65 8789.46 25290.16 24000.17 23348.22",
    ),
    "adaptive-tabu": row(
        "1939.04 1412.4 1253.42 3468.16 2827.98 2413.5",
        "6414.34 6458.82 6340.8 12828.48 12601.54 12493.32",
        "12753.44 11709.44 8640.28 25038.36 23443.82 22662.52",
    ),
    "adaptive-tabu-random": row(
        "1938.88 1412.32 1259.58 3467.36 2828.1 2420.72",
        "6416.72 6459.24 6342.3 12830.7 12601.32 12494.38",
        "12786.22 11755.58 8644.3 25039.8 23480.2 22705.86",
    ),
    "adaptive-tabu-greedy": row(
        "1939 1412.68 1259.94 3468.06 2826.5 2419.66",
        "6415.02 6460.68 6341.08 12825.96 12600.7 12499.58",
        "12758.34 11765.48 8651.48 25097.44 23493.56 22727.96",
    ),
    "adaptive-tabu-ejection": row(
        "1939.52 1412.3 1254.8 3468.06 2828.7 2412.96",
        "6415.3 6467.42 6350.62 12833.94 12608.08 12515.98",
        "12764.4 11766.4 8676.78 25055.94 23496.26 22744.3",
    ),
}
OTHERS = {
    "chain-relinking": PREC,
    "genetic": row(  # the best of its runs, from the same table, which has none for type E
        "1931 1403 1244 3458 2814 2397", "6373 6379 6269 12796 12601 12452", "nan " * 6
    ).dropna(),
    "local-branching": row(  # means with CPLEX 7.1, which took up to hours on type D
        "1935.0 1403.0 1244.4 3457.8 2807.0 2392.2",
        "6360.0 6367.4 6242.8 12751.2 12450.6 12285.8",
        "12689.0 11589.4 8464.4 24932.6 23319.0 22381.2",
    ),
}
CHEAPEST_OF_ENNSGA = {  # Subtil (2012), section 5.3: cost and balance
    "a05100": (1698, 53),
    "a05200": (3249, 57),
    "a10100": (1365, 76),
    "a10200": (2677, 69),
    "a20100": (1176, 69),
    "a20200": (2457, 97),
}


def solved(name: str, goals: pd.Series, solver: str, time_limit: float, **more: int) -> pd.DataFrame:
    """Runs that stop on reaching their instance's goal. A run with no solution costs infinity."""
    cases = [Case(FOLDER / instance, target=goal) for instance, goal in goals.items()]
    runs = run(f"gap-{name}", cases, [solver], time_limit, problem="gap", best_known=best_known("gap"), **more).runs
    return runs.fillna({"objective": np.inf, "gap_to_known": np.inf})


def means(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.groupby("instance")[["objective", "best_known", "gap_to_known", "seconds"]].mean()


def easy() -> None:
    optima = pd.Series(best_known("gap"))[[kind + size for kind in "abc" for size in SIZES]]
    runs = solved("easy", optima, "matheur", 20, seeds=3)
    show(means(runs))
    target("runs on types A to C that miss the optimum", (runs.objective > runs.best_known).sum(), 0)


def hard() -> None:
    """Each run stops at the PREC row, so the times are those that it takes to get there."""
    table = means(solved("hard", PREC[6:], "matheur", 20, seeds=3)).assign(PREC=PREC)
    show(table)
    target("instances of types D and E with a mean above PREC's best", (table.objective > table.PREC).sum(), 0)


def large() -> None:
    """Each run stops once it is within 0.01% of the best known value."""
    known = pd.Series(best_known("gap"))
    names = [name for name in known.index if name[1:].isdigit() and int(name[3:]) >= 400]
    runs = solved("large", known[names] * 1.0001, "matheur", 20)
    show(means(runs))
    target("mean gap on 400 to 1,600 tasks, %", runs.gap_to_known.mean(), 0.1)
    target("peak memory, GB", runs.peak_bytes.max() / 1e9, 1)


def one_run(method: str, instance: str, seed: int, time_limit: float) -> dict[str, object]:
    result = gap.solve(FOLDER / instance, method=method, workers=1, seed=seed, time_limit=time_limit)
    objective = np.inf if result.objective is None else result.objective
    return {"instance": instance, "objective": objective, "seconds": result.seconds}


def beside_the_paper(method: str, published: pd.Series, statistic: str, seeds: int, time_limit: float) -> float:
    """Compares the `statistic` of our runs, made two at a time, with the paper's. Returns the longest run's seconds.

    They share two processes, since starting one for each run would take longer than most of the runs.
    """
    cases = product([method], published.index, range(seed_count(seeds)), [scaled(time_limit)])
    with ProcessPoolExecutor(2) as pool:
        runs = pd.DataFrame(pool.map(one_run, *zip(*cases, strict=True))).groupby("instance")
    table = runs.objective.agg([statistic]).assign(published=published, seconds=runs.seconds.mean())
    table["over, %"] = 100 * (table[statistic] / table.published - 1)
    show(table.rename(columns={"min": "best"}).rename_axis(method))
    target(f"{method}: mean excess over the published row, %", table["over, %"].mean(), 0.5)
    target(f"{method}: largest excess, %", table["over, %"].max(), 0.5)
    return runs.seconds.max().max()


def tabu() -> None:
    """Each run goes on to the method's own end."""
    for method, published in TABU_MEANS.items():
        target(f"{method}: longest run, s", beside_the_paper(method, published, "mean", 20, 20), 2)


def others() -> None:
    """The best of ten runs where the paper gives its best, and a mean of five where it gives its mean."""
    # The paper's stopping rule must end each run, and not the limit, or the figure depends on the machine's speed.
    target("genetic: longest run, s", beside_the_paper("genetic", OTHERS["genetic"], "min", 10, 300), scaled(299))
    beside_the_paper("chain-relinking", OTHERS["chain-relinking"], "min", 10, 2)
    beside_the_paper("local-branching", OTHERS["local-branching"], "mean", 5, 5)


def front() -> None:
    """The runner compares single objectives, so fronts are computed here, in 10 s each."""
    known, rows = best_known("gap"), {}
    for name, (cost, balance) in CHEAPEST_OF_ENNSGA.items():
        found = gap.front(FOLDER / name, time_limit=10)
        rows[name] = {
            "points": len(found.points),
            "proven": sum(point.proven for point in found.points),
            "seconds": found.seconds,
            "holds the optimum": any(point.objective == known[name] for point in found.points),
            "enNSGA-II's point": f"{cost}, {balance}",
            "our cost at its balance": min((p.objective for p in found.points if p.balance <= balance), default=np.inf),
        }
        rows[name]["dominates"] = rows[name]["our cost at its balance"] <= cost
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("instance")
    show(table)
    met = (table["holds the optimum"] & table.dominates).sum()
    target("type A fronts that hold the optimum and dominate enNSGA-II's point", met, 6, at_least=True)


if __name__ == "__main__":
    main({"easy": easy, "hard": hard, "large": large, "tabu": tabu, "others": others, "front": front})
