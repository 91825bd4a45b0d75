import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from matheur.core.checker import is_feasible
from matheur.mip.presolve.reduction import Reduction
from tests.mip.lanes import lane_on
from tests.oracles import all_solutions, brute_force, latin_square, small_integer_program


@given(st.integers(0, 10**6), st.booleans())
def test_each_reduced_solution_lifts_at_its_cost_and_an_optimum_is_among_them(seed, deep):
    with lane_on(small_integer_program(seed, size=6, top=2)) as lane:
        whole, reduction = lane.instance, Reduction.light(lane.highs, lane.instance, np.inf)
        assume(reduction is not None)
        reduction = reduction.deepened(np.inf) if deep and reduction.program.size else reduction
        solutions = all_solutions(reduction.program).astype(float)
        for values in solutions[:20]:
            lifted = reduction.lifted(values)
            assert is_feasible(whole, lifted)
            assert whole.objective(lifted) == pytest.approx(reduction.program.objective(values))
        assert brute_force(reduction.program) == pytest.approx(brute_force(whole))


def test_lowering_undoes_lifting():
    with lane_on(latin_square(12)) as lane:
        reduction = Reduction.light(lane.highs, lane.instance, np.inf)
        values = lane.highs.solve(reduction.program, solutions=1).values
        assert 0 < reduction.share_left_of(lane.instance) < 0.5
        assert reduction.lowered(reduction.lifted(values)) == pytest.approx(values)
