import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur import knapsack
from matheur.core.checker import is_feasible
from matheur.knapsack.formulation import to_program
from matheur.mip.subsolvers.complement_search import ComplementSearch, Phase


@given(st.integers(0, 10**6))
def test_the_improvement_phase_ends_where_no_triple_improves(seed):
    program = to_program(knapsack.generate(10, 3, tightness=0.5, seed=seed))
    search = ComplementSearch(
        program, np.zeros(10), np.arange(10), np.ones(10), -np.inf, Phase(), np.random.default_rng(0)
    )
    while search.advance(0):
        pass
    best = search.best
    assert is_feasible(program, best)
    for columns in itertools.chain(*(itertools.combinations(range(10), size) for size in (1, 2, 3))):
        other = np.abs(best - np.isin(np.arange(10), columns))
        assert program.objective(other) >= program.objective(best) or not is_feasible(program, other)


def test_neighbouring_triples_let_two_variables_leave_for_one():
    # Only the two cheap items together make room for the last. The reverse move drops the item that is worth nothing.
    program = to_program(knapsack.Instance([0, 3, 4, 9], [[0, 5, 5, 10]], [10]))
    phase, start = Phase(neighbouring_triples=True, move_lists=True), np.array([1.0, 1, 1, 0])
    search = ComplementSearch(program, start, np.arange(4), start, -np.inf, phase, np.random.default_rng(0))
    while search.advance(1):
        pass
    assert list(search.best) == [0, 0, 0, 1]
