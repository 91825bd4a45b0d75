"""An unexpected error in one of our own moves costs only that move."""

import functools

import numpy as np
import pytest

import matheur
from matheur.highs.process import Worker
from matheur.knapsack.methods import auto as knapsack_auto
from matheur.mip.auto import general_search, method, root_turns, searcher
from matheur.mip.first.fix_and_propagate import FixAndPropagate
from matheur.mip.methods import tabu
from matheur.mip.moves.compiled_moves import COMPILED_MOVES
from matheur.mip.subsolvers import highs_tree
from matheur.search.search import STRICT
from tests.oracles import market_split, toy

SHORT = {"workers": 1, "iterations": 60}


def fail(*_, **__):
    raise IndexError("planted")


def failures_in(result):
    return [note for note in result.notes if not note.startswith("recognised")]


@pytest.fixture
def as_users_run_it(monkeypatch):
    monkeypatch.delenv(STRICT)


@pytest.mark.parametrize(
    ("owner", "part", "named"),
    [
        (general_search, "presolved", "presolve"),
        (root_turns, "relaxation", "the root LP"),
        (searcher, "dive", "dive"),
        (FixAndPropagate, "follow", "fix-and-propagate"),
        (highs_tree, "solve_whole", "highs"),
    ],
)
def test_a_part_that_fails_is_named_and_the_search_goes_on(as_users_run_it, monkeypatch, owner, part, named):
    monkeypatch.setattr(owner, part, fail)
    result = matheur.solve(market_split(), **SHORT)
    assert (result.status, result.stopped_by) == ("feasible", "iterations")
    assert failures_in(result) == [f"{named} failed with IndexError: planted; the solve went on without it"]


def test_a_move_that_fails_is_named_and_not_made_again(as_users_run_it, monkeypatch):
    calls = []
    monkeypatch.setitem(COMPILED_MOVES, "region", lambda *_: calls.append(1) or fail())
    result = matheur.solve(market_split(), **SHORT)
    assert (result.status, result.stopped_by, len(calls)) == ("feasible", "iterations", 1)
    assert failures_in(result)[0].startswith("the move region failed with IndexError")


def test_an_error_inside_a_nested_search_reaches_the_notes(as_users_run_it, monkeypatch, without_highs_tree):
    monkeypatch.setattr(knapsack_auto, "COMPILED_MOVES", dict.fromkeys(COMPILED_MOVES, fail))
    result = matheur.solve(matheur.knapsack.to_pyomo(matheur.knapsack.generate(200, 20, seed=1)), **SHORT)
    assert "the move core failed with IndexError: planted; the solve went on without it" in result.notes


def test_a_method_that_fails_returns_the_incumbent(as_users_run_it, monkeypatch):
    monkeypatch.setattr(tabu, "WeightingTabu", fail)
    result = matheur.solve(toy(), method="tabu", start={"x": 1, "y": 1}, **SHORT)
    assert result.objective == 5 and "IndexError: planted" in result.notes[0]
    assert result.stopped_by == "error"


@pytest.mark.parametrize(("owner", "part", "name"), [(tabu, "WeightingTabu", "tabu"), (method.Auto, "run", "auto")])
def test_a_lack_of_memory_is_named_and_is_no_finish(as_users_run_it, monkeypatch, owner, part, name):
    monkeypatch.setattr(owner, part, functools.wraps(method.Auto.run)(lambda *_, **__: np.empty(2**60, np.int8)))
    result = matheur.solve(market_split(), method=name, **SHORT)
    assert result.stopped_by == "error" and "ran out of memory" in result.notes[0] and "own end" not in str(result)


def test_a_highs_that_is_killed_each_time_is_no_finish(monkeypatch):
    monkeypatch.setattr(Worker, "send", lambda worker, *_: worker.kill())
    result = matheur.solve(market_split(), method="highs", **SHORT)
    assert (result.status, result.stopped_by) == ("unknown", "error") and "lack of memory" in result.notes[-1]


def test_an_error_in_a_users_own_method_reaches_them(as_users_run_it):
    with pytest.raises(IndexError, match="planted"):
        matheur.solve(toy(), method=type("Mine", (), {"run": fail})(), **SHORT)


def test_in_the_tests_no_such_error_can_hide(monkeypatch):
    monkeypatch.setitem(COMPILED_MOVES, "region", fail)
    with pytest.raises(IndexError, match="planted"):
        matheur.solve(market_split(), **SHORT)
