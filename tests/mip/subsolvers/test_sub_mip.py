import pytest

import matheur
from matheur import Program


@pytest.mark.parametrize("method", ["auto", "highs", "lns"])
@pytest.mark.parametrize("price", [1, 30, 1000])
def test_a_gain_from_the_tolerance_alone_is_no_gain(method, price):
    program = Program.from_arrays([2 * price, 3 * price], [[1, 1]], 4.5, integrality=[0, 1])
    result = matheur.solve(program, method=method, iterations=5, workers=1)
    assert (result.objective, result.solution["x0"]) == (9 * price, 4.5)
    assert method == "lns" or result.status == "optimal"
