"""The knapsack targets."""

import pandas as pd
from common import DATA, best_known, main, run, show, target

from matheur.compare import Case, Comparison

FOLDER = DATA / "knapsack"
THESIS = {  # Müller (1990), gaps in percent on Petersen's problems 2 to 6
    "thesis, basic": [None, None, 0, 0, 0, 0.283, 0.097],
    "thesis, faster": [None, None, 0, 0.327, 0, 0.261, 0.230],
}


def petersen() -> None:
    known = best_known("knapsack")
    cases = [Case(FOLDER / "mknap1.txt", {"index": k}, target=known[f"mknap1-{k}"]) for k in range(7)]
    solvers = ["pivot-complement", "pivot-tabu-basic", "pivot-tabu-faster", "pivot-tabu"]
    runs = run("knapsack-petersen", cases, solvers, 1, problem="knapsack", best_known=known).runs
    gaps = runs.pivot_table("gap_to_known", "instance", "solver")[solvers].round(6)
    show(gaps.join(pd.DataFrame(THESIS, gaps.index, dtype=float)))
    for variant in ("basic", "faster"):
        behind = gaps[f"pivot-tabu-{variant}"] - pd.Series(THESIS[f"thesis, {variant}"], gaps.index, dtype=float)
        target(f"most points by which the {variant} variant is behind the thesis", behind.max(), 0.2)
    target("optima that pivot-tabu finds within a second", (gaps["pivot-tabu"] <= 0).sum(), 7, at_least=True)


def default() -> None:
    cases = [Case(FOLDER / f"mknapcb{number}.txt", {"index": k}) for number in (3, 5, 9) for k in (0, 10, 20)]
    cases += [Case(FOLDER / f"gk{number}.dat") for number in ("07", "11")]
    known = best_known("knapsack")
    both = run("knapsack-default", cases, ["matheur", "cp-sat"], 20, problem="knapsack", best_known=known)
    alone = run("knapsack-one-core", cases, ["highs", "scip"], 20, problem="knapsack", workers=1, jobs=2)
    runs = Comparison(both.records + alone.records, known).runs
    gaps = runs.fillna({"gap_to_known": 100}).pivot_table("gap_to_known", "instance", "solver", margins=True)
    show(gaps.drop(columns="All"))
    means = gaps.loc["All"].drop("All")
    target("mean gap, %", means["matheur"], 0.06)
    target("mean gap over the best peer's", means["matheur"] / means.drop("matheur").min(), 0.5)


if __name__ == "__main__":
    main({"petersen": petersen, "default": default})
