import numpy as np
import pytest

import matheur
from matheur import Program


@pytest.mark.parametrize(("need", "upper", "answer"), [(0, 9, 0), (1, 9, 4), (6, 9, 6), (1, np.inf, 4)])
def test_a_semi_continuous_variable_is_zero_or_within_its_bounds(need, upper, answer):
    program = Program.from_arrays([1], [[1]], need, 50, lower=4, upper=upper, integrality=2)
    assert matheur.solve(program).objective == pytest.approx(answer)


@pytest.mark.parametrize("kind", [2, 3])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("need", "answer"), [(0, 0), (1, 4), (6, 6), (3e7, 3e7)])
def test_a_semi_continuous_variable_needs_no_far_bound(kind, sign, need, answer):
    lower, upper = sorted([4 * sign, np.inf * sign])
    program = Program.from_arrays([sign], [[sign]], need, lower=lower, upper=upper, integrality=kind)
    result = matheur.solve(program, start=[5e7 * sign])
    assert (result.status, result.objective, result.trace[0].source) == ("optimal", pytest.approx(answer), "start")


def test_a_semi_continuous_variable_may_make_the_model_unbounded():
    assert matheur.solve(Program.from_arrays([-1], lower=4, integrality=2)).status == "unbounded"
