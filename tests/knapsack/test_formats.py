import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import matheur
from matheur import InputError, Program, knapsack
from matheur.core.standard import standard_form
from matheur.knapsack.formulation import to_program
from matheur.knapsack.kernels.hyperplane import PROFIT
from matheur.knapsack.methods.hyperplane_walk import Plane, Walk
from matheur.knapsack.problem import PROBLEM
from matheur.knapsack.recognition import recognise
from tests.conftest import ROOT
from tests.fuzzing import damaged
from tests.oracles import brute_force

LAST, FIRST = "3 2 0\n10 7 4.5\n5 4 1\n1 2 3\n6 4\n", "2 3\n10 7 4.5\n6 4\n5 4 1\n1 2 3\n0\n"
SAMPLE = ROOT / "instances" / "knapsack-projects.csv"


@pytest.mark.parametrize("method", PROBLEM.methods)
@pytest.mark.parametrize("kind", ["chu-beasley", "loose", "tight"])
def test_every_method_is_true_to_brute_force(method, kind):
    instance = knapsack.generate(15, 3, kind, seed=2)
    optimum = -brute_force(to_program(instance))
    result = knapsack.solve(instance, method=method, iterations=25, workers=1)
    items = list(result.solution.items)
    assert np.all(instance.weights[:, items].sum(axis=1) <= instance.capacities)
    assert instance.profits[items].sum() == result.objective <= optimum <= (result.bound or np.inf)
    assert result.status == "optimal" or method != "auto"


@pytest.mark.parametrize(("index", "optimum"), list(enumerate([3800, 8706.1, 4015, 6120, 12400, 10618, 16537])))
def test_pivot_tabu_finds_petersens_optima(data, index, optimum):
    instance = knapsack.read(data / "knapsack" / "mknap1.txt", index)
    result = knapsack.solve(instance, method="pivot-tabu", target=optimum, iterations=3000, workers=1)
    assert result.objective == pytest.approx(optimum)


def test_the_named_blocks_of_mknap2(data):
    path = data / "knapsack" / "mknap2.txt"
    assert knapsack.solve(knapsack.read(path, 2)).objective == 141278
    assert PROBLEM.best_known_names(path, {"index": 2})[0] == "mknap2-WEING1"


@given(st.integers(0, 10**6))
def test_the_walks_running_totals_equal_the_recomputed_ones(seed):
    instance = knapsack.generate(12, 3, seed=seed)
    plane, data = (
        Plane(1.0 * (np.arange(12) < 3), np.zeros(12), 1e9),
        (instance.profits, instance.weights, instance.capacities),
    )
    walk = Walk(*data, plane, np.arange(12), 0.0, 1.0, np.random.default_rng(seed))
    found = walk.advance()
    assert walk.core.totals[PROFIT] == instance.profits[walk.core.inside].sum()
    assert np.all(np.diff(instance.profits[walk.core.outside]) <= 0)
    assert found is None or np.all(instance.weights @ found <= instance.capacities)


def test_the_pyomo_model_is_the_same_problem():
    instance = knapsack.generate(14, 3, seed=5)
    assert matheur.solve(knapsack.to_pyomo(instance), method="highs").objective == -brute_force(to_program(instance))


@pytest.mark.parametrize(
    ("text", "index"),
    [(LAST, None), (FIRST, None), (f"2\n{LAST}{LAST}", 1), (f"Prose.\nproblem A.DAT\n+++++\n{FIRST}", 0)],
)
def test_the_layouts_agree(tmp_path, text, index):
    (tmp_path / "k.txt").write_text(text)
    result = knapsack.solve(knapsack.read(tmp_path / "k.txt", index))
    assert (result.objective, result.solution.to_json()) == (14.5, {"items": [0, 2]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LAST.replace("6 4", "6 -4"), "line 5: the capacities hold a negative"),
        (LAST.replace("7", "NaN"), "line 2: 'NaN' is not a finite number"),
        (LAST[:-4], "line 4: the file ends too soon"),
        (LAST + "9", "line 6: 1 more numbers"),
        (f"2\n{LAST}{LAST}", "holds 2 instances"),
        ("1000000 1000000 0\n", "over the limit"),
    ],
)
def test_a_bad_file_says_where(tmp_path, text, message):
    (tmp_path / "k.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        knapsack.read(tmp_path / "k.txt")


def test_bad_arrays_say_where():
    with pytest.raises(InputError, match="capacities at resource 1 is negative"):
        knapsack.Instance([1], [[1], [1]], [1, -1])


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_a_table_keeps_its_labels_through_a_solution_file(tmp_path, name):
    result = knapsack.solve(SAMPLE, solution_file=tmp_path / name)
    assert result.objective == -brute_force(to_program(knapsack.read(SAMPLE))) and "Web shop" in result.solution.labels
    again = knapsack.solve(knapsack.read(pd.read_csv(SAMPLE)), start=tmp_path / name, time_limit=0)
    assert again.solution == result.solution
    assert knapsack.plot(knapsack.read(SAMPLE), result.solution).axes[0].get_xticklabels()[1].get_text() == "staff days"


@settings(max_examples=150)
@given(data=st.data())
@pytest.mark.parametrize(
    ("name", "text"), [("k.txt", LAST), ("k.txt", f"problem A\n{FIRST}"), ("k.csv", SAMPLE.read_text("utf-8"))]
)
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, name, text, data):
    (tmp_path / name).write_text(data.draw(damaged(text)), encoding="utf-8")
    try:
        assert knapsack.read(tmp_path / name).weights.size
    except InputError as error:
        assert name in str(error)


@pytest.mark.parametrize("seed", range(8))
def test_recognition_sees_through_signs_senses_and_complements(seed):
    rng, instance = np.random.default_rng(seed), knapsack.generate(12, 3, seed=seed)
    flip, scale = np.where(rng.random(12) < 0.3 * (seed % 2), -1, 1), rng.choice([-2, 1], 3)
    side = (instance.capacities - instance.weights[:, flip < 0].sum(axis=1)) * scale
    sides = np.where(scale < 0, side, -np.inf), np.where(scale > 0, side, np.inf)
    matrix = instance.weights * flip * scale[:, None]
    form = standard_form(
        Program.from_arrays(instance.profits * flip, matrix, *sides, upper=1, integrality=1, maximize=True, offset=5)
    )
    found = recognise(form)
    assert brute_force(to_program(found.instance)) + found.shift == brute_force(form)
