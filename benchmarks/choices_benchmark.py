"""Rosters, packings, colourings, a p-centre and four timetables and cutting plans, each as a plain MPS file."""

import runpy
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from common import DATA, GAP_TIE, main, output_folder, run, show, target
from scipy.optimize import Bounds, LinearConstraint, milp

from matheur.compare import Comparison
from matheur.compare.measures import shifted_geometric_mean
from matheur.frontends.translation import as_model

PEERS = ["highs-parallel", "cp-sat"]
TEXTBOOK = runpy.run_path(str(DATA.parent / "tools" / "textbook.py"))["MODELS"]
FURTHER = {
    "school_timetable": {"classes": 16, "periods": 6},
    "exam_timetable": {"exams": 150, "periods": 18},
    "sports_schedule": {"teams": 14},
    "cutting_stock": {"widths": 40, "most_ordered": 30},
}


def written(name: str, build: Callable) -> Path:
    path = output_folder("choices-models") / f"{name}.mps"
    if not path.exists():
        build().write(str(path), io_options={"skip_objective_sense": True})
    return path


def raced(log: str, paths: list[Path], best_known: dict[str, float]) -> Comparison:
    comparison = run(f"choices-{log}", paths, ["matheur", *PEERS], 20, seeds=3, best_known=best_known)
    by_model = comparison.runs.groupby(["instance", "solver"], sort=False)
    show(
        by_model.agg(
            best=("objective", "min"),
            worst=("objective", "max"),
            gap=("gap", "mean"),
            bound=("bound", "max"),
            proven=("proven", "sum"),
            seconds=("seconds", "mean"),
        )
    )
    return comparison


def textbook(kind: str) -> tuple[Comparison, pd.DataFrame]:
    """The race, and our own runs in it."""
    chosen = {name: each for name, each in TEXTBOOK.items() if name.startswith(f"{kind}-")}
    paths = [written(name, build) for name, (build, _) in chosen.items()]
    comparison = raced(kind, paths, {name: best for name, (_, best) in chosen.items()})
    return comparison, comparison.runs.query("solver == 'matheur'")


def rosters() -> None:
    comparison, own = textbook("roster")
    above = own.groupby("instance").gap_to_known.mean()
    target("mean percent above the best known", shifted_geometric_mean(above), 5)
    firsts = [
        each["trace"][0][0] if each["trace"] else np.inf for each in comparison.records if each["solver"] == "matheur"
    ]
    target("most seconds to a first solution, reading included", max(firsts), 3)
    gaps = comparison.gaps
    target("rosters that are not ahead of both peers", (gaps.matheur >= gaps[PEERS].min(axis=1)).sum(), 0)


def bins() -> None:
    target("runs with no proof of the optimum", (~textbook("bins")[1].proven).sum(), 0)


def colours() -> None:
    own = textbook("colours")[1]
    target("most colours above the best", (own.objective - own.best_known).fillna(np.inf).max(), 1)


def least_radius(path: Path) -> float:
    """Of spopt's p-centre model, by bisection over set coverings that SciPy solves."""
    program = as_model(path).program
    matrix, radius = program.matrix, np.flatnonzero(program.cost)[0]
    lengths = np.diff(matrix.indptr)
    pairs = np.sort(matrix[lengths == 2].indices.reshape(-1, 2), axis=1)
    counting = np.flatnonzero((program.row_lower == program.row_upper) & (program.row_lower > 1))[0]
    sites = matrix[[counting]].indices
    is_site = np.isin(pairs, sites)
    site_of = dict(zip(pairs[~is_site], np.searchsorted(sites, pairs[is_site]), strict=True))
    reach = matrix[program.by_column[:, [radius]].indices]
    distance = np.zeros((reach.shape[0], len(sites)))
    for customer, row in enumerate(reach):
        terms = dict(zip(row.indices, np.abs(row.data), strict=True))
        scale = terms.pop(radius)
        distance[customer, [site_of[column] for column in terms]] = np.array(list(terms.values())) / scale
    radii, ones = np.unique(distance), np.ones(len(sites))
    while len(radii) > 1:
        middle = (len(radii) - 1) // 2
        fewest = milp(
            ones, constraints=LinearConstraint(distance <= radii[middle], 1), integrality=ones, bounds=Bounds(0, 1)
        )
        assert fewest.status in (0, 2)  # solved, or infeasible
        radii = (
            radii[: middle + 1]
            if fewest.success and round(fewest.fun) <= program.row_upper[counting]
            else radii[middle + 1 :]
        )
    return float(radii[0])


def p_centre() -> None:
    path = DATA / "applied" / "p-centre.mps.gz"
    print(f"The optimum is {(optimum := least_radius(path)):.6f}.")
    own = raced("p-centre", [path], {"p-centre": optimum}).runs.query("solver == 'matheur'")
    target("most percent above the optimum", own.gap_to_known.fillna(np.inf).max(), 0.5)


def further() -> None:
    folder = Path(__file__).parents[1] / "models"
    builds = {
        name: partial(runpy.run_path(str(folder / f"{name}.py"))["build"], **sizes) for name, sizes in FURTHER.items()
    }
    gaps = raced("further", [written(name, build) for name, build in builds.items()], {}).gaps
    for name, row in gaps.iterrows():
        target(f"{name}: gap, beside half the better peer's", row.matheur, row[PEERS].min() / 2 + GAP_TIE)


if __name__ == "__main__":
    main({"rosters": rosters, "bins": bins, "colours": colours, "p-centre": p_centre, "further": further})
