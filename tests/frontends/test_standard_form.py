import numpy as np
import pytest

import matheur
from matheur import InputError, Program


@pytest.mark.parametrize(("need", "upper", "answer"), [(0, 9, 0), (1, 9, 4), (6, 9, 6), (1, np.inf, 4)])
def test_a_semi_continuous_variable_is_zero_or_within_its_bounds(need, upper, answer):
    program = Program.from_arrays([1], [[1]], need, 50, lower=4, upper=upper, integrality=2)
    assert matheur.solve(program).objective == pytest.approx(answer)


def test_a_semi_continuous_variable_without_any_bound_is_refused():
    with pytest.raises(InputError, match="x0 needs finite bounds"):
        matheur.solve(Program.from_arrays([1], lower=4, integrality=2))
