from dataclasses import replace

import numpy as np
import pytest

from matheur import Program
from matheur.frontends.standard_form import standardised
from matheur.mip.presolve.big_ms import tightened
from tests.exact import exact_answer
from tests.risky_models import SHAPES, risky_model


def test_the_incumbents_cost_cuts_an_m_down():
    program = Program.from_arrays([2, 5], [[1, -1e9]], row_upper=0, upper=[np.inf, 1], integrality=[0, 1])
    assert tightened(program, np.inf).is_risky
    assert tightened(program, 40).matrix.toarray()[0] == pytest.approx([1, -20], rel=0.01)
    assert tightened(program, -1) is None


@pytest.mark.parametrize("seed", range(2 * len(SHAPES)))
def test_the_optimum_stays(seed):
    program = standardised(risky_model(seed)).program
    status, optimum = exact_answer(program)
    tight = tightened(program, np.inf if optimum is None else optimum)
    # The oracle needs whole lower bounds, and wider ones lose no solution.
    answer = ("infeasible", None) if tight is None else exact_answer(replace(tight, lower=np.floor(tight.lower)))
    assert answer == (status, optimum and pytest.approx(optimum, rel=1e-9, abs=1e-6))
