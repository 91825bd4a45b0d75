"""What a release wrote must open in every later one. The samples are never regenerated."""

import pickle
import shutil

import pytest

import matheur
from matheur import knapsack, pmedian, routing
from matheur.compare import load
from tests.conftest import ROOT
from tests.oracles import toy
from tests.samples.make_pickles import facts

SAMPLES = ROOT / "tests" / "samples"
PICKLED = pickle.loads((SAMPLES / "results-0.1.0.pickle").read_bytes())


@pytest.mark.parametrize("name", ["result-v1.json", "solution-v1.json", "solution.sol"])
def test_a_models_solution_opens(name):
    assert matheur.check(toy(), SAMPLES / name) == matheur.Check(11, ())


def test_a_problems_solution_opens():
    instance = knapsack.Instance([10, 7, 4.5], [[5, 4, 1]], [6])
    assert knapsack.solve(instance, start=SAMPLES / "knapsack-v1.json", time_limit=0).objective == 14.5


@pytest.mark.parametrize("name", PICKLED)
def test_a_pickled_result_opens_whole(name):
    result, as_it_was = PICKLED[name]
    assert facts(result) == facts(pickle.loads(pickle.dumps(result))) == as_it_was
    assert isinstance(result, matheur.Program) or str(result.status) in str(result)


def test_a_pickled_program_solves_again():
    assert matheur.solve(PICKLED["the program itself"][0]).solution == {"x": 0, "y": 2}


@pytest.mark.parametrize("name", [name for name in PICKLED if name.startswith(("pmedian", "routing"))])
def test_the_instance_in_a_pickled_result_solves_again(name, tmp_path):
    result = PICKLED[name][0]
    solve = getattr(matheur, name.split()[0]).solve
    again = solve(result.solution.instance, start=result, time_limit=0, solution_file=tmp_path / "plan.csv")
    assert again.objective == pytest.approx(result.objective) and (tmp_path / "plan.csv").exists()


@pytest.mark.parametrize(
    ("name", "fresh"), [("pmedian matrix", pmedian.Instance([[1]], 1)), ("routing fleet", routing.generate(2))]
)
def test_a_pickled_instance_has_all_of_todays_fields(name, fresh):
    assert [field for field in vars(fresh) if not hasattr(PICKLED[name][0].solution.instance, field)] == []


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
