import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur import knapsack
from matheur.knapsack.kernels.hyperplane import PROFIT
from matheur.knapsack.methods.hyperplane_walk import Plane, Walk


@given(st.integers(0, 10**6))
def test_the_walks_running_totals_equal_the_recomputed_ones(seed):
    instance = knapsack.generate(12, 3, seed=seed)
    plane, data = (
        Plane(1.0 * (np.arange(12) < 3), np.zeros(12), 1e9),
        (instance.profits, instance.weights, instance.capacities),
    )
    walk = Walk(*data, plane, np.arange(12), 0.0, 1.0, np.random.default_rng(seed))
    found = walk.advance()
    assert walk.core.totals[PROFIT] == instance.profits[walk.core.inside].sum()
    assert np.all(np.diff(instance.profits[walk.core.outside]) <= 0)
    assert found is None or np.all(instance.weights @ found <= instance.capacities)
