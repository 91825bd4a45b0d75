import numpy as np
import pytest

from matheur.core.arrays import common_step


@pytest.mark.parametrize(("costs", "step"), [([4, -6, 0], 2), ([0.5, 0.2], 0.1), ([1 / 3], 0), ([1e-7, 1], 0)])
def test_the_step_divides_all_costs(costs, step):
    assert common_step(np.array(costs, dtype=float)) == step
