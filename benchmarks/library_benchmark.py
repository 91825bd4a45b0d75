"""Lazy constraints, piecewise costs, disjunctions, linopy and tiny models, each beside its peer."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from common import main, scaled, show, target
from structured_models import job_shop, tour, transport

import matheur
from matheur.compare.peers import scip_model
from matheur.frontends.given_rows import given_rows
from matheur.frontends.model import Model, Values
from matheur.frontends.translation import as_model

SECONDS, SEEDS = 20.0, (10, 11, 12)  # the generators' seeds below 10 served for tuning


def _solve_and_add(model: Any, subtours: Callable[[Any], Any], seconds: float) -> tuple[float, float]:
    """The best tour and the bound of plain HiGHS, run again after each set of rows. Its last three are shown."""
    import highspy

    ours, highs = as_model(model), highspy.Highs()
    program, deadline, best, bound = ours.program, time.perf_counter() + seconds, math.inf, 0.0
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_improving_solution_save": True}.items():
        highs.setOptionValue(name, value)
    columns = np.arange(program.size, dtype=np.int32)
    highs.addVars(program.size, program.lower, program.upper)
    highs.changeColsCost(program.size, columns, program.cost)
    highs.changeColsIntegrality(program.size, columns, np.ones(program.size, dtype=np.uint8))
    cuts = [program]
    while best > bound + 1e-6 and (left := deadline - time.perf_counter()) > 0:
        for rows in cuts:
            entries = rows.matrix.nnz, rows.matrix.indptr, rows.matrix.indices, rows.matrix.data
            highs.addRows(rows.height, rows.row_lower, rows.row_upper, *entries)
        highs.setOptionValue("time_limit", left)
        highs.run()
        bound, cuts = max(bound, highs.getInfo().mip_dual_bound), []
        for saved in highs.getSavedMipSolutions()[-3:]:
            values = np.round(saved.col_value)
            cuts.append(given_rows(ours, subtours(Values(ours, values))))
            best = best if cuts[-1].height else min(best, program.objective(values))
    return best, bound


def tours() -> None:
    """The gap is to the best bound on those cities, so the gap to the optimum is no larger."""
    rows, bounds = [], dict[tuple[bool, int], float]()
    for kind in ("uniform", "clustered", "uniform, by arcs"):
        for seed in SEEDS:
            cities = kind == "clustered", seed
            model, subtours = tour(200, seed, clustered=cities[0], directed="arcs" in kind)
            ours = matheur.solve(model, lazy=subtours, time_limit=scaled(SECONDS), workers=2, load=False)
            theirs, bound = _solve_and_add(model, subtours, scaled(SECONDS))
            bounds[cities] = max(bounds.get(cities, 0), bound, ours.bound)
            gaps = [100 * (cost / bounds[cities] - 1) for cost in (ours.objective or math.inf, theirs)]
            rows.append((kind, seed, str(ours.status), ours.seconds, *gaps))
    show(table := pd.DataFrame(rows, columns=["tour", "seed", "status", "seconds", "matheur %", "HiGHS %"]))
    for kind, gaps in table.groupby("tour", sort=False)["matheur %"]:
        target(f"worst gap of a 200-city tour, {kind}, %", gaps.max(), 2)


def _by_scip(model: Model, seconds: float, *, native: bool) -> float:
    """Its best cost: with its own SOS and indicator constraints, or on our linear form."""
    scip, x = scip_model(model.program if native else model.form)
    if native:
        conditions = model.conditions
        whole, guards = conditions.whole, conditions.guards.tocoo()
        for _, width, columns in conditions.sets:
            (scip.addConsSOS1, scip.addConsSOS2)[width - 1]([x[each] for each in columns], list(range(len(columns))))
        for row, binary in zip(guards.row, guards.col, strict=True):
            terms = whole.matrix[[row]]
            body = sum(value * x[column] for column, value in zip(terms.indices, terms.data, strict=True))
            scip.addConsIndicator(body <= whole.row_upper[row], x[binary])
    scip.setParam("limits/time", seconds)
    scip.optimize()
    return scip.getObjVal() + model.program.offset if scip.getNSols() else math.inf


def _beside_scip(name: str, build: Callable[..., Any], other_forms: Sequence[str] = ()) -> None:
    """SCIP gets each form. Gaps are to the best solution of all, a run of ours for thrice the time included."""
    rows = []
    for seed in SEEDS:
        model, seconds = build(seed), scaled(SECONDS)
        ours = matheur.solve(model, time_limit=seconds, workers=2, load=False)
        theirs = [_by_scip(as_model(model), seconds, native=native) for native in (True, False)]
        theirs += [_by_scip(as_model(build(seed, form)), seconds, native=False) for form in other_forms]
        longer = matheur.solve(model, time_limit=3 * seconds, workers=2, seed=1, start=ours, load=False)
        best = min(longer.objective, *theirs)
        gaps = [100 * (1 - best / cost) for cost in (ours.objective or math.inf, *theirs)]
        rows.append((seed, str(longer.status), best, *gaps))
    peers = [f"SCIP, {form} %" for form in ("own constraints", "our linear form", *other_forms)]
    show(table := pd.DataFrame(rows, columns=["seed", "longer run", "best", "matheur %", *peers]))
    ratio = table["matheur %"].mean() / table[peers].min(axis=1).mean()
    target(f"{name}: mean gap over that of SCIP's best form for each model", ratio, 0.5)


def translation() -> None:
    import linopy

    rng, model = np.random.default_rng(0), linopy.Model()
    hours, units = pd.RangeIndex(1000, name="hour"), pd.RangeIndex(200, name="unit")
    output = model.add_variables(0, coords=[hours, units], name="output")
    is_on = model.add_variables(binary=True, coords=[hours, units], name="is_on")
    model.add_constraints(output <= 100 * is_on)
    model.add_constraints(output - output.roll(hour=1) <= 50)
    model.add_constraints(output.sum("unit") == pd.Series(rng.uniform(5000, 9000, len(hours)), hours))
    model.add_objective(output.sum() + 9 * is_on.sum())
    began = time.perf_counter()
    nonzeros = as_model(model).form.matrix.nnz
    target(f"seconds to translate a linopy model of {nonzeros:,} nonzeros", time.perf_counter() - began, 2)


def tiny() -> None:
    """Medians of 500 solves, taken in turns."""
    from scipy import optimize

    rng, rows = np.random.default_rng(0), []
    for height, size, integrality in ((1, 2, 1), (5, 8, 0), (5, 8, 1)):
        limits = optimize.LinearConstraint(rng.integers(1, 30, (height, size)), ub=100)
        model = {"c": -rng.integers(1, 30, size), "integrality": np.full(size, integrality), "constraints": limits}
        times = np.zeros((500, 2))
        for turn, solver in np.ndindex(times.shape):
            began = time.perf_counter()
            (matheur.milp, optimize.milp)[solver](**model)
            times[turn, solver] = 1000 * (time.perf_counter() - began)
        rows.append((f"{height} x {size}, {'integer' if integrality else 'LP'}", *np.median(times, axis=0)))
    show(table := pd.DataFrame(rows, columns=["model", "matheur ms", "SciPy ms"]))
    target("worst ratio to SciPy's time", (table["matheur ms"] / table["SciPy ms"]).max(), 3)


if __name__ == "__main__":
    main(
        {
            "tours": tours,
            "piecewise": lambda: _beside_scip("piecewise", partial(transport, 20, 40, 6), ("INC", "MC")),
            "job-shop": lambda: _beside_scip("job shop", partial(job_shop, 20, 15)),
            "linopy": translation,
            "tiny": tiny,
        }
    )
