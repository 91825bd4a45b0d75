"""Stop rules, starts, options and outcomes."""

import numpy as np
import pytest

import matheur
from matheur import InputError, Program
from tests.oracles import market_split, toy


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"time_limit": 1}, "time_limit"),
        ({"target": 100}, "target"),
        ({"gap": 1}, "gap"),
        ({"stall": 0.3}, "stall"),
        ({"iterations": 6}, "iterations"),
        ({"callback": lambda found: found.objective < 100}, "callback"),
    ],
)
def test_each_stop_rule_says_so_and_claims_no_optimum(options, reason, capfd):
    result = matheur.solve(market_split(), **options)
    assert (result.stopped_by, result.status) == (reason, "feasible")
    assert result.bound is None or result.bound < result.objective
    assert capfd.readouterr().out == ""


def test_the_pool_holds_distinct_checked_solutions():
    result = matheur.solve(market_split(), iterations=20, pool_size=4)
    assert len({tuple(entry.solution.array[:50]) for entry in result.pool}) == 4
    assert all(matheur.check(market_split(), entry.solution) for entry in result.pool)
    assert "improved" in str(result) and len(result.plot().axes[0].lines) > 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timelimit": 5}, "did you mean 'time_limit'"),
        ({"method": "local-branch"}, "did you mean 'local-branching'"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"workers": 1.5}, "workers must be"),
        ({"start": {"z": 1}}, "unknown variable 'z'"),
        ({"start": [1]}, "1 values for 2 variables"),
        ({"solution_file": "no/such/folder/a.sol"}, "cannot write"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        matheur.solve(toy(), **options)


@pytest.mark.parametrize(
    ("start", "said"), [({"x": 1}, "no value for 1 of 2"), ({"x": 3, "y": 3}, "r0 is broken by 2")]
)
def test_a_partial_or_infeasible_start_is_mended_and_reported(start, said):
    result = matheur.solve(toy(), start=start, workers=1)
    assert result.trace[0].source == "start" and result.objective == 11
    assert said in result.notes[0] and "completed or repaired" in result.notes[1]


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        matheur.solve(market_split(), callback=lambda _: 1 / 0)


def test_no_time_gives_the_start_or_nothing():
    assert matheur.solve(toy(), time_limit=0).status == "unknown"
    assert matheur.solve(toy(), time_limit=0, start=[1, 1]).objective == 5


def test_an_infeasible_model_names_its_conflict():
    program = toy().with_rows([[0, 1], [1, -1]], [-np.inf, 3.5], [50, np.inf])
    result = matheur.solve(program)
    assert (result.status, result.solution, result.details["conflict"]) == ("infeasible", None, ["r1", "r3"])


def test_a_conflict_only_among_integers_shows_the_nearest_miss():
    result = matheur.solve(Program.from_arrays([1], [[4]], 5, 5, integrality=1, row_names=["odd"]))
    assert result.status == "infeasible" and result.details["least_violated"] == {"x0": 1}
    assert "odd is broken by 1" in result.notes[0]


@pytest.mark.parametrize("integrality", [0, 1])
def test_an_unbounded_model_is_an_outcome(integrality):
    result = matheur.solve(Program.from_arrays([-1, 0], [[1, -1]], 0, 0, integrality=integrality))
    assert (result.status, result.objective, result.bound) == ("unbounded", None, None)


def test_a_model_with_no_variables_or_no_rows():
    assert matheur.solve(Program.from_arrays([], offset=4)).objective == 4
    assert matheur.solve(Program.from_arrays([1, -1], upper=2)).objective == -2
