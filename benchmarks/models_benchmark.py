"""Recognition, and the seven models of `models/`."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from common import DATA, GAP_TIE, best_known, main, run, show, target

from matheur import Program, gap, knapsack, pmedian
from matheur.frontends.translation import as_model

SIZES = {  # the arguments of each `build`, and a small, a middle and a large size; the small one is its default
    "assignment": (("agents", "tasks"), [(10, 100), (20, 200), (40, 800)]),
    "capital_budgeting": (("projects", "years"), [(100, 10), (500, 30), (2500, 50)]),
    "depot_location": (("places", "p"), [(80, 8), (300, 15), (500, 20)]),
    "deliveries": (("customers",), [(25,), (50,), (100,)]),
    "lot_sizing": (("products", "periods"), [(12, 15), (30, 30), (100, 52)]),
    "set_covering": (("skills", "crews"), [(200, 1000), (1000, 5000), (3000, 20_000)]),
    "rostering": (("nurses", "days"), [(15, 14), (50, 28), (150, 56)]),
}


def shuffled(pyomo_model: object) -> Program:
    """With no names, and with its variables and rows in a random order."""
    program, rng = as_model(pyomo_model).program, np.random.default_rng(0)
    columns, rows = rng.permutation(program.size), rng.permutation(program.height)
    by_column = {name: getattr(program, name)[columns] for name in ("cost", "lower", "upper", "integer")}
    by_row = {name: getattr(program, name)[rows] for name in ("row_lower", "row_upper")}
    matrix = program.matrix[rows][:, columns].sorted_indices()
    return replace(program, matrix=matrix, names=None, row_names=None, **by_column, **by_row)


def recognition() -> None:
    rows = []
    for package, name, instance in (
        (gap, "d20200", gap.read(DATA / "gap" / "d20200")),
        (knapsack, "mknapcb9-0", knapsack.read(DATA / "knapsack" / "mknapcb9.txt", 0)),
        (pmedian, "pmed15", pmedian.read(DATA / "pmedian" / "pmed15.txt")),
    ):
        problem = package.__name__.rpartition(".")[2]
        own = run(f"recognition-{problem}", {name: instance}, ["matheur"], 20, problem=problem).records[0]
        plain = run(f"recognition-{name}", {name: shuffled(package.to_pyomo(instance))}, ["matheur"], 20).records[0]
        looking = plain["contributions"]["recognition"]["seconds"]
        rows.append((name, best_known(problem)[name], own["objective"], plain["objective"], looking))
    table = pd.DataFrame(rows, columns=["instance", "best known", "package", "objective", "seconds to recognise"])
    show(table)
    target("most difference from the package, %", (100 * (table.objective / table.package - 1).abs()).max(), 0.1)
    target("most seconds to recognise", table["seconds to recognise"].max(), 0.02 * 20)


def seven() -> None:
    built = {}
    for name, (arguments, sizes) in SIZES.items():
        build = runpy.run_path(str(Path(__file__).parents[1] / "models" / f"{name}.py"))["build"]
        for size in sizes:
            built[f"{name} {' x '.join(map(str, size))}"] = build(**dict(zip(arguments, size, strict=True)))
    # Five seeds, since a loss that comes in one run of a few is hidden by a single one.
    comparison = run("models-seven", built, ["matheur", "highs"], 20, seeds=5)
    runs = comparison.runs
    by_model = runs.groupby(["instance", "solver"], sort=False)
    show(by_model.agg(median=("objective", "median"), proven=("proven", "sum"), seconds=("seconds", "median")))
    gaps = runs.pivot(index=["instance", "seed"], columns="solver", values="gap")
    lost = gaps[gaps.matheur > gaps.highs + GAP_TIE]
    print(f"Gaps in the {len(lost)} of {len(gaps)} runs where HiGHS is better with the same seed:")
    show(lost)
    target("models on which HiGHS is better", (comparison.gaps.matheur > comparison.gaps.highs + GAP_TIE).sum(), 0)


if __name__ == "__main__":
    main({"recognition": recognition, "seven": seven})
