import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matheur.core.checker import is_feasible, row_excess
from matheur.frontends.standard_form import standardised
from matheur.mip.subsolvers.kernels import weighting
from matheur.mip.subsolvers.row_weighting import RowWeighting
from tests.oracles import small_integer_program


@given(st.integers(0, 10**6))
def test_the_walks_running_totals_equal_the_recomputed_ones(seed):
    program = standardised(small_integer_program(seed, top=3)).program
    walker = RowWeighting(program, np.zeros(program.size), np.random.default_rng(seed))
    found, walk = walker.advance(20_000), walker.walk
    assert walk.activity == pytest.approx(program.matrix @ walk.x)
    assert walk.totals[weighting.COST] == pytest.approx(program.cost @ walk.x)
    assert set(walk.broken.items[: walk.broken.size[0]]) == set(np.flatnonzero(row_excess(program, walk.x)))
    assert found is not None and is_feasible(program, found)
