import numpy as np

from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.core.search import Search
from matheur.core.space import Space


def search(**space):
    return Search(Space(lambda vector: float(vector[0]), **space), Options(), Clock(None))


def test_a_gap_of_one_whole_step_proves_nothing():
    state = search(step=1.0)
    state.offer(np.array([10.0]), "test")
    state.raise_bound(9.0000001)
    assert not state.done
    state.raise_bound(9.2)
    assert state.done and state.bound == 10


def test_a_solution_that_beats_the_bound_withdraws_it():
    state = search()
    state.raise_bound(5)
    state.offer(np.array([3.0]), "test")
    result = state.result(list)
    assert (result.status, result.bound) == ("feasible", None) and "disproved" in result.notes[0]


def test_the_pool_is_distinct_and_sorted():
    state = search()
    for value in (3, 1, 3, 2, 1):
        state.offer(np.array([value]), "test")
    assert [entry.objective for entry in state.result(list).pool] == [1, 2, 3]
