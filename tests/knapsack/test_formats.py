import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matheur import InputError, knapsack
from matheur.knapsack.problem import PROBLEM
from tests.conftest import ROOT
from tests.fuzzing import damaged

LAST, FIRST = "3 2 0\n10 7 4.5\n5 4 1\n1 2 3\n6 4\n", "2 3\n10 7 4.5\n6 4\n5 4 1\n1 2 3\n0\n"
SAMPLE = ROOT / "instances" / "knapsack-projects.csv"


def test_the_named_blocks_of_mknap2(data):
    path = data / "knapsack" / "mknap2.txt"
    assert knapsack.solve(knapsack.read(path, 2)).objective == 141278
    assert PROBLEM.best_known_names(path, {"index": 2})[0] == "mknap2-WEING1"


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
