import pytest

import matheur
from matheur import Program


@pytest.mark.parametrize("integrality", [0, 1])
def test_an_unbounded_model_is_an_outcome(integrality):
    result = matheur.solve(Program.from_arrays([-1, 0], [[1, -1]], 0, 0, integrality=integrality))
    assert (result.status, result.objective, result.bound) == ("unbounded", None, None)


def test_a_model_with_no_variables_or_no_rows():
    assert matheur.solve(Program.from_arrays([], offset=4)).objective == 4
    assert matheur.solve(Program.from_arrays([1, -1], upper=2)).objective == -2
