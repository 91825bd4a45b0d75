from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur.frontends.standard_form import standardised
from matheur.mip.subsolvers.proofs.safe_bounds import proves_infeasible, safe_bound
from tests.exact import exact_answer
from tests.oracles import small_integer_program


@given(st.integers(0, 10**6), st.lists(st.floats(-1e3, 1e3), min_size=4, max_size=4))
def test_any_duals_give_a_true_bound(seed, duals):
    program = standardised(small_integer_program(seed)).program
    lp = replace(program, integer=np.zeros(program.size, bool))
    assert -np.inf < safe_bound(lp, np.array(duals)) <= exact_answer(lp)[1]
    assert not proves_infeasible(lp, np.array(duals))
