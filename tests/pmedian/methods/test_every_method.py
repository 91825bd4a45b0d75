import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from matheur import pmedian
from matheur.core.errors import InputError
from matheur.pmedian.methods import auto, subproblem, tabu
from matheur.pmedian.problem import PROBLEM

every_method = pytest.mark.parametrize("method", list(PROBLEM.methods))
QUICK = {"workers": 1, "iterations": 60}


def mip_optimum(instance):
    program = PROBLEM.formulation(instance).program
    rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
    bounds = Bounds(program.lower, program.upper)
    options = {"mip_rel_gap": 0}
    return milp(program.cost, constraints=rows, bounds=bounds, integrality=program.integer, options=options).fun


@pytest.mark.parametrize("method", ["auto", pmedian.Hybrid(highs=False)], ids=["auto", "without-highs"])
def test_the_default_proves_what_brute_force_finds(method, random_instance, brute_force):
    for seed in range(80):
        instance = random_instance(seed)
        best, result = brute_force(instance), pmedian.solve(instance, method=method, workers=1 + seed % 2)
        assert result.status == ("optimal" if np.isfinite(best) else "infeasible"), seed
        assert result.objective == (pytest.approx(best, abs=1e-8) if np.isfinite(best) else None), seed


@every_method
def test_every_method_keeps_the_rules_and_reaches_small_optima(method, random_instance, brute_force):
    for seed in range(100, 125):
        instance = random_instance(seed)
        best, result = brute_force(instance), pmedian.solve(instance, method=method, **QUICK)
        if np.isinf(best):
            assert result.solution is None
            continue
        assert not PROBLEM.faults(instance, np.array(result.solution.sites))
        assert result.objective == pytest.approx(best, abs=1e-8) == instance.cost(result.solution.sites)
        assert result.bound <= best + 1e-8


@pytest.mark.parametrize("branching_p", [0, 30], ids=["highs", "branching"])
@pytest.mark.parametrize("whole", [True, False])
def test_proofs_agree_with_a_mip_where_the_bound_leaves_a_gap(branching_p, whole, monkeypatch):
    monkeypatch.setattr(auto, "_BRANCHING_P", branching_p)
    for seed in range(3):
        costs = np.random.default_rng(seed).random((25, 22)) * 100
        instance = pmedian.Instance(costs.round() if whole else costs, 4)
        result = pmedian.solve(instance, workers=1)
        assert (result.status, result.objective) == ("optimal", pytest.approx(mip_optimum(instance)))


def test_lists_that_are_too_short_give_no_false_proof(monkeypatch):
    instance = pmedian.generate(70, 9, clusters=4, seed=2)
    monkeypatch.setattr(subproblem, "_SHORTEST", 1)
    monkeypatch.setattr(auto, "_depth", lambda *_: 1)
    result = pmedian.solve(instance, workers=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(mip_optimum(instance)))


@pytest.mark.parametrize(("name", "optimum"), [("pmed1", 5819), ("pmed6", 7824), ("pmed15", 1729), ("pmed18", 4809)])
def test_published_optima_are_proven(data, name, optimum):
    result = pmedian.solve(data / "pmedian" / f"{name}.txt")
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)


@every_method
@pytest.mark.parametrize("p", [1, 3, 11, 12])
def test_degenerate_instances_give_p_distinct_sites(method, p):
    repeated = pmedian.Instance.from_points([[0, 0]] * 6 + [[3, 4]] * 6, p)
    for instance, cost in ((repeated, 30 * (p == 1)), (pmedian.Instance(np.full((5, 12), 7), p), 35)):
        result = pmedian.solve(instance, method=method, **QUICK)
        assert (len(set(result.solution.sites)), result.objective) == (p, cost)


@every_method
def test_a_run_with_a_work_limit_repeats(method):
    instance = pmedian.generate(500, 60, clusters=5, distance="floor")
    first, second = (pmedian.solve(instance, method=method, seed=4, **QUICK) for _ in range(2))
    assert [point[1:] for point in first.trace] == [point[1:] for point in second.trace]
    assert (first.solution, first.bound, first.details) == (second.solution, second.bound, second.details)


def test_relinkings_are_counted_once_for_each_diversification():
    instance = pmedian.generate(200, 24)
    settings = pmedian.TabuSearch(patience=2, diversifications=7)
    result = pmedian.solve(instance, method=settings, workers=1)
    assert result.stopped_by == "finished"
    assert 0 <= result.details["successful_relinkings"] <= result.details["relinkings"] == 7
    assert "relinkings" not in pmedian.solve(instance, method="tabu", workers=1).details


def test_diversification_trades_the_most_frequent_sites_for_the_least():
    frequency = np.array([9, 7, 8, 3, 0, 1, 2])
    points = tabu.diversified(np.array([0, 1, 2]), frequency, [1, 2], np.random.default_rng(0))
    assert [sorted(point) for point in points] == [[1, 2, 4], [0, 5, 6]]


@pytest.mark.parametrize("method", ["auto", "tabu"])
def test_an_instance_too_large_for_lists_is_sampled(method, monkeypatch):
    monkeypatch.setattr(auto, "MOST_PAIRS", 400_000)
    monkeypatch.setattr(tabu, "MOST_PAIRS", 400_000)
    points = np.concatenate([np.random.default_rng(0).normal(centre, 1, (2000, 2)) for centre in (0, 100, 200)])
    result = pmedian.solve(pmedian.Instance.from_points(points, 3), method=method, workers=1, iterations=8)
    assert sorted(site // 2000 for site in result.solution.sites) == [0, 1, 2]
    assert result.status == "feasible"
    assert any("too large" in note for note in result.notes)


def test_a_sample_survives_a_better_solution_from_another_lane(monkeypatch):
    def overtaken(lane, *arguments):
        problem = subproblem.sampled_lists(lane, *arguments)
        lane.search.offer(best, "another lane")
        return problem

    instance = pmedian.generate(400, 5)
    best = np.array(pmedian.solve(instance).solution.sites)
    monkeypatch.setattr(auto, "MOST_PAIRS", 1000)
    monkeypatch.setattr(auto, "_QUICK_PAIRS", 1000)
    monkeypatch.setattr(auto, "sampled_lists", overtaken)
    assert pmedian.solve(instance, workers=1, iterations=10).objective == pytest.approx(instance.cost(best))


def test_too_few_sites_to_reach_everyone_is_proven_infeasible():
    costs = np.where(np.kron(np.eye(3), np.ones((2, 2))), 1.0, np.inf)
    assert pmedian.solve(pmedian.Instance(costs, 2)).status == "infeasible"


def test_a_start_is_taken_by_position_or_by_name_and_a_wrong_one_is_noted():
    instance = pmedian.Instance.from_points([[0, 0], [1, 0], [9, 0], [7, 0]], 2, customer_labels="abcd")
    for start in ([0, 1], ["b", "a"], {"sites": [1, 0]}, {"sites": [2, 3], "labels": ["a", "b"]}):
        assert pmedian.solve(instance, start=start).trace[0][1:3] == (14, "start")
    result = pmedian.solve(instance, start=[0, 1, 2])
    assert result.objective == 3
    assert any("3 sites are open, but p is 2" in note for note in result.notes)
    with pytest.raises(InputError, match="'z'"):
        pmedian.solve(instance, start=["a", "z"])


@pytest.mark.parametrize("settings", [{"shares": []}, {"shares": [2]}, {"patience": 0}, {"relink": "no"}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        pmedian.TabuSearch(**settings)


def test_importing_the_package_loads_nothing_heavy():
    heavy = ["numba", "pyomo", "matplotlib", "pandas", "kmedoids", "scipy.spatial", "scipy.sparse.csgraph"]
    code = f"import sys, matheur.pmedian.problem; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
