"""What a release wrote must open in every later one. The samples are never regenerated."""

import pickle
import shutil

import pytest

import matheur
from matheur import knapsack, pmedian, routing
from matheur.compare import load
from tests.conftest import ROOT
from tests.oracles import toy

SAMPLES = ROOT / "tests" / "samples"


@pytest.mark.parametrize("name", ["result-v1.json", "solution-v1.json", "solution.sol"])
def test_a_models_solution_opens(name):
    assert matheur.check(toy(), SAMPLES / name) == matheur.Check(11, ())


def test_a_problems_solution_opens():
    instance = knapsack.Instance([10, 7, 4.5], [[5, 4, 1]], [6])
    assert knapsack.solve(instance, start=SAMPLES / "knapsack-v1.json", time_limit=0).objective == 14.5


def test_pickled_results_open():
    results = pickle.loads((SAMPLES / "results-v1.pickle").read_bytes())
    assert [point[:2] for point in results.pop("front").points] == [(2, 2), (3, 0)]
    assert {name: result.to_json()["solution"] for name, result in results.items()} == {
        "model": {"x": 3, "y": 1},
        "gap": {"agents": [1, 0, 1, 0]},
        "knapsack": {"items": [0, 2]},
        "pmedian": {"sites": [0]},
        "routing": {"routes": [[1, 2]], "vehicles": 1, "distance": 20},
    }


def test_a_pickled_routing_instance_gets_a_fleet_and_solves_again():
    plan = pickle.loads((SAMPLES / "results-v1.pickle").read_bytes())["routing"].solution
    assert (plan.types, plan.left_out, plan.schedules[0][-1].distance) == ([0], [], 20)
    assert routing.solve(plan.instance, start=plan).objective == 20


@pytest.mark.parametrize("name", ["fleet-v1.json", "fleet.sol", "fleet.csv"])
def test_a_fleets_plan_opens(name):
    fleet = [routing.Vehicle(2, 1, name="bike"), routing.Vehicle(1, 4, reloads=True, fixed_cost=5, name="van")]
    points = [(0, 0), (3, 4), (0, 2), (90, 0)]
    instance = routing.Instance([0, 4, 4, 1], points=points, prizes=[0, 0, 0, 7], fleet=fleet, labels="Dabc")
    result = routing.solve(instance, start=SAMPLES / name, time_limit=0)
    assert (result.objective, result.solution.types, result.solution.left_out) == (26, [1], [3])


def test_a_log_opens(tmp_path):
    shutil.copy(SAMPLES / "runs-v1.jsonl", tmp_path / "runs.jsonl")
    comparison = load(tmp_path)
    assert comparison.runs.status.tolist() == ["optimal", "failed"] and comparison.write(tmp_path).exists()


def test_a_later_format_is_refused(tmp_path):
    for name in ("a.json", "runs.jsonl"):
        (tmp_path / name).write_text('{"format_version": 99}\n')
    with pytest.raises(matheur.InputError, match="newer matheur"):
        matheur.check(toy(), tmp_path / "a.json")
    with pytest.raises(matheur.InputError, match="newer matheur"):
        load(tmp_path)


@pytest.mark.parametrize("name", ["shares-v1.json", "shares.csv"])
def test_a_solution_with_capacities_opens(name):
    rules = {"demands": [4, 3, 2], "capacities": 6, "split": True, "customer_labels": "abc", "site_labels": "ST"}
    result = pmedian.solve(pmedian.Instance([[1, 5], [2, 4], [9, 1]], 2, **rules), start=SAMPLES / name, time_limit=0)
    assert (result.objective, result.solution.loads) == (pytest.approx(14), pytest.approx([6, 3]))


def test_a_pickled_p_median_instance_has_no_rules_and_solves_again():
    result = pickle.loads((SAMPLES / "results-v1.pickle").read_bytes())["pmedian"]
    solution = result.solution
    assert solution.loads.sum() == solution.instance.demands.sum() and solution.instance.capacities is None
    assert pmedian.solve(solution.instance, start=solution).objective == result.objective
