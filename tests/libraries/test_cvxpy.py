import subprocess
import sys

import numpy as np
import pytest

import matheur

cp = pytest.importorskip("cvxpy")


def problem_of(seed, whole):
    rng = np.random.default_rng(seed)
    x, b = cp.Variable(4, integer=whole, bounds=[-2, 6]), cp.Variable((2, 2), boolean=whole)
    rows = [rng.uniform(1, 3, (3, 4)) @ x + cp.sum(b) <= 9.5, x[0] + b[0, 1] == 1, b >= 0, b <= 1, cp.abs(x[1]) <= 3.3]
    goal = rng.normal(size=4) @ x + cp.sum(cp.multiply(rng.normal(size=(2, 2)), b)) + 7
    return cp.Problem((cp.Minimize, cp.Maximize)[seed % 2](goal), rows)


@pytest.mark.parametrize("whole", [False, True])
def test_it_gets_what_its_own_highs_gives(whole):
    for seed in range(4):
        ours, theirs = problem_of(seed, whole), problem_of(seed, whole)
        for _ in range(2):  # the second time from its last solution
            assert ours.solve(solver=matheur.CvxpySolver(), time_limit=60) == pytest.approx(
                theirs.solve(solver=cp.HIGHS)
            )
        assert ours.status == "optimal" and ours.solver_stats.extra_stats.status == "optimal"
        for one, other in zip(ours.constraints[:2], theirs.constraints[:2], strict=True):
            assert one.dual_value is None if whole else one.dual_value == pytest.approx(other.dual_value)


def test_duals_of_a_mip_and_statuses():
    x, b, solver = cp.Variable(nonneg=True), cp.Variable(boolean=True), matheur.CvxpySolver(duals=True)
    need = x + 4 * b >= 6
    assert cp.Problem(cp.Minimize(3 * x + b), [need]).solve(solver=solver) == 7 and need.dual_value == 3
    assert cp.Problem(cp.Maximize(x + b), [need]).solve(solver=solver) == np.inf
    assert (
        cp.Problem(cp.Minimize(x), [need, x <= 1]).solve(solver=solver) == np.inf
        and solver.result.status == "infeasible"
    )
    with pytest.raises(cp.SolverError, match="found no solution"):
        cp.Problem(cp.Minimize(x), [need]).solve(solver=solver, time_limit=0)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.square(x)), [need]).solve(solver=solver)


def test_the_optional_libraries_are_imported_only_when_used():
    code = "import sys; from matheur import *; milp([1]); assert not {'cvxpy', 'linopy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(("goal", "sign"), [(cp.Maximize, 1), (cp.Minimize, -1)])
def test_a_target_and_the_result_are_in_the_users_own_terms(goal, sign):
    x, most, solver = cp.Variable(integer=True, nonneg=True), cp.Parameter(value=1), matheur.CvxpySolver()
    problem = cp.Problem(goal(sign * (x + 100)), [x <= most])
    assert problem.solve(solver=solver) == sign * 101  # the next one's start
    most.value = 50
    assert problem.solve(solver=solver, target=sign * 140) == solver.result.objective == sign * 150
    most.value = 60
    with pytest.warns(UserWarning, match="inaccurate"):
        assert problem.solve(solver=solver, target=sign * 140) == sign * 150 and solver.result.stopped_by == "target"


def test_a_method_gets_past_cvxpys_own_keyword():
    problem, solver = problem_of(0, True), matheur.CvxpySolver()
    for method in ("highs", matheur.Auto()):
        assert problem.solve(solver=solver, method=method) == pytest.approx(problem_of(0, True).solve(solver=cp.HIGHS))
    with pytest.raises(matheur.InputError, match="local-branching"):
        problem.solve(solver, method="local-branchin")
    with pytest.raises(KeyError):
        problem.solve(solver=cp.HIGHS, method="lns")
