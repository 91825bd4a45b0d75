import numpy as np
import pytest

from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.search.search import STRICT, FalseBoundError, Search
from matheur.search.space import Space


def search(**space):
    return Search(Space(lambda vector: float(vector[0]), **space), Options(), Clock(None))


def test_a_gap_of_one_whole_step_proves_nothing():
    state = search(step=1.0)
    state.offer(np.array([10.0]), "test")
    state.raise_bound(9.0000001, "test")
    assert not state.done
    state.raise_bound(9.2, "test")
    assert state.done and state.bound == 10


def report(state, events):
    for value, source in events:
        state.raise_bound(value, source) if source else state.offer(np.array([float(value)]), "test")


@pytest.mark.parametrize("false_bound", [5, np.inf])
@pytest.mark.parametrize("solution_first", [False, True])
def test_a_bound_that_passes_a_solution_goes_with_its_source(false_bound, solution_first, monkeypatch):
    clash = [(false_bound, "liar"), (3, None)][:: -1 if solution_first else 1]
    with pytest.raises(FalseBoundError, match="from liar"):
        report(search(), clash)
    monkeypatch.delenv(STRICT)
    state = search()
    report(state, [(2, "liar"), (1, "honest"), *clash, (3, "liar")])
    result = state.result(list)
    assert (result.status, result.objective, result.bound) == ("feasible", 3, 1) and result.stopped_by != "proof"
    assert [bound for _, bound in result.bound_trace] == [1] and "from liar" in result.notes[0]


def test_a_cutoffs_bound_may_pass_the_incumbent():
    state = search()
    state.offer(np.array([3.0]), "test")
    state.raise_cutoff_bound(5, "test")
    result = state.result(list)
    assert (result.status, result.bound, result.notes) == ("optimal", 3, ())


def test_the_pool_is_distinct_and_sorted():
    state = search()
    for value in (3, 1, 3, 2, 1):
        state.offer(np.array([value]), "test")
    assert [entry.objective for entry in state.result(list).pool] == [1, 2, 3]
