"""OR-Library's files with capacities."""

import pytest

from matheur import InputError, pmedian
from matheur.pmedian.problem import PROBLEM

POINTS = "1 99 / 3 2 10 / 1 0 0 6 / 2 1 1 5 / 3 9 0 4"
WAREHOUSES = "2 3 / 10 7. / 8 0. / 6 / 1 2 / 5 / 3 4 / 4 / 5 6"


@pytest.fixture
def read(tmp_path):
    def read(text, **flags):
        (tmp_path / "in.txt").write_text(text.replace(" / ", "\r\n "))
        return pmedian.read(tmp_path / "in.txt", **flags)

    return read


def test_a_pmedcap_demand_fills_capacity_and_distances_are_rounded_down(read):
    instance = read(POINTS)
    assert (instance.p, instance.loads.tolist(), instance.demands.tolist()) == (2, [6, 5, 4], [1, 1, 1])
    assert pmedian.solve(instance).objective == 8
    assert pmedian.solve(read(POINTS, p=1, capacity=15)).objective == 9


def test_a_cap_cost_is_that_of_the_whole_customer(read):
    assert pmedian.solve(read(WAREHOUSES)).objective == 7 + 2 + 3 + 5
    assert pmedian.solve(read(WAREHOUSES, split=True)).objective == pytest.approx(7 + 3 + 5 + 1 + 5 / 6)
    assert read(
        WAREHOUSES.replace("10 7", "capacity 7").replace("8 0", "capacity 0"), capacity=9
    ).capacities.tolist() == [9, 9]


def test_a_file_of_several_is_read_by_index(read):
    both = f"2 / {POINTS} / 2 0 / 1 1 7 / 1 0 0 3"
    assert [read(both, index=index).customers for index in (0, 1)] == [3, 1]
    assert read(f"1 / {POINTS}").customers == 3


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (f"2 / {POINTS} / {POINTS}", {}, "holds 2 instances; choose one with --index"),
        (POINTS, {"index": 1}, "there is no instance 1"),
        (f"2 / {POINTS}", {"index": 0}, "line 6: the file ends too soon"),
        (POINTS[:-2], {}, "line 5: the file ends too soon"),
        (POINTS.replace("1 1 5", "1 1 -5"), {}, "line 4: the demand is negative"),
        (POINTS.replace("3 9", "2 9"), {}, "line 5: 2 is not a new node number"),
        (WAREHOUSES + " 1 1", {}, "2 more numbers follow"),
        (WAREHOUSES.replace("10 7", "capacity 7"), {}, "give --capacity N"),
        (WAREHOUSES, {"distance": "floor"}, "gives its own distances"),
        (WAREHOUSES, {"capacity": -1}, "capacity must be a number of at least 0"),
    ],
)
def test_bad_files_are_refused(read, text, flags, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **flags)


def test_a_best_known_value_is_sought_under_the_rules_that_were_added():
    assert PROBLEM.best_known_names("cap41.txt", {"split": True}) == ["cap41:split"]
    assert PROBLEM.best_known_names("pmed1.txt", {"capacity": 30.0, "split": False}) == ["pmed1:capacity=30"]
