"""Runs spopt and Calliope with matheur in the place of their usual solver, and compares the answers.

    pip install . spopt "calliope>=0.7.0.dev7" "pandas<3"
    python benchmarks/inside_other_programs.py

Calliope holds xarray below what linopy needs, so give this an environment of its own. The usual solver is the CBC
that PuLP 3 brings.
"""

import math
import os
import warnings
from pathlib import Path

import calliope
import numpy as np
import pulp
from scipy.spatial.distance import cdist
from spopt.locate import PCenter, PMedian

import matheur


def spopt_objective(kind: type, size: int, solver: pulp.LpSolver) -> float:
    """spopt raises an error unless PuLP's status is 1."""
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 100, (size, 2))
    weights = {"weights": rng.integers(1, 9, size)} if kind is PMedian else {}
    model = kind.from_cost_matrix(cdist(points, points), p_facilities=size // 10, **weights).solve(solver)
    assert all(model.cli2fac), "every client has a facility"
    print(f"spopt {kind.__name__} by {solver.name}: {pulp.LpSolution[model.problem.sol_status]}", end=", ")
    print(f"{model.problem.objective.value():.6g}")
    return model.problem.objective.value()


def calliope_cost(example: str, solver: str) -> float:
    model = getattr(calliope.examples, example)()
    model.build()
    model.solve(solver=solver, solver_options={"mipgap": 0})  # one of the examples asks for 5%
    cost = float(model.results.cost.sel(costs="monetary").sum())
    print(f"Calliope {example} by {solver}: {model.runtime.termination_condition}, {cost:.6g}")
    return cost


def main() -> None:
    warnings.filterwarnings("ignore", module="xarray|calliope")
    cbc = pulp.PULP_CBC_CMD(msg=False)
    os.environ["PATH"] += os.pathsep + str(Path(cbc.path).parent)
    ours, theirs = (spopt_objective(PMedian, 60, solver) for solver in (matheur.PulpSolver(msg=False), cbc))
    assert math.isclose(ours, theirs, rel_tol=1e-6)
    spopt_objective(PCenter, 120, matheur.PulpSolver(msg=False, timeLimit=10))  # too hard to prove in that time
    for example in ("national_scale", "milp"):
        assert math.isclose(calliope_cost(example, "matheur"), calliope_cost(example, "cbc"), rel_tol=1e-4)


if __name__ == "__main__":
    main()
