"""A program sees the same after our solve as after one by its library's own solver."""

import numpy as np
import pytest

from tests.dropin.callers import CALLERS, PyomoLoadedLater, Task

pytestmark = [pytest.mark.parametrize("caller", CALLERS), pytest.mark.filterwarnings("ignore:Solution may be inacc")]

MIX = Task([3, 2, 1], [[2, 2, 2], [1, 0, 0], [0, 1, 1]], [9, 3, 7], 9, is_whole=False)
FIGURES = ("objective", "values", "duals", "reduced costs", "slacks")


def market_split():
    """Taking nothing is a solution, and no solver proves the best within minutes."""
    weights = np.random.default_rng(0).integers(100, size=(6, 50))
    return Task(weights.sum(axis=0).tolist(), weights.tolist(), (weights.sum(axis=1) // 2).tolist(), 1, is_whole=True)


def without(seen, *names):
    return {name: value for name, value in seen.items() if name not in names}


@pytest.mark.parametrize("is_whole", [False, True])
def test_after_an_optimal_solve(caller, is_whole):
    ours, theirs = (caller(MIX._replace(is_whole=is_whole)).solve(is_ours, 60) for is_ours in (True, False))
    assert ours["solved"] and without(ours, *FIGURES) == without(theirs, *FIGURES)
    for name in FIGURES[:2] if is_whole else FIGURES:  # solvers differ on what a MIP's duals are
        assert theirs.get(name) is None or ours[name] == pytest.approx(theirs[name]), name


def test_after_a_time_out_with_a_solution(caller):
    task, answers = market_split(), []
    for is_ours in (True, False):  # each gets as long as this machine needs for a first solution
        tries = (caller(task).solve(is_ours, seconds) for seconds in (0.3, 1, 4, 16))
        answers.append(next(seen for seen in tries if seen["solved"]))
    ours, theirs = answers
    assert without(ours, *FIGURES) == without(theirs, *FIGURES)
    assert (np.dot(task.matrix, ours["values"]) <= task.sides).all()
    assert "objective" not in ours or ours["objective"] == np.dot(task.profit, ours["values"])


def test_after_an_infeasible_solve_that_follows_an_optimal_one(caller):
    answers = []
    for is_ours in (True, False):
        program = caller(MIX)
        assert program.solve(False, 60)["solved"]
        program.ask_too_much()
        answers.append(program.solve(is_ours, 60))
    ours, theirs = answers
    if caller is PyomoLoadedLater:  # it asked for the model to be left alone; Pyomo's solvers differ on the status
        assert ours["ending"][1] == theirs["ending"][1] and ours["solutions returned"] == 0
        assert ours["duals"] == theirs["duals"]
    else:  # some of their solvers leave numbers behind that mean nothing, and ours must not
        assert without(ours, "solved", *FIGURES) == without(theirs, "solved", *FIGURES)
        assert not ours["solved"] and [name for name in FIGURES[1:] if ours.get(name) is not None] == []
