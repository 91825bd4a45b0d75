from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur import knapsack
from matheur.knapsack.kernels.hyperplane import PROFIT
from matheur.knapsack.methods.hyperplane_walk import HyperplaneWalk, Plane


@given(st.integers(0, 10**6))
def test_the_walk_keeps_its_totals_and_finds_the_best_selection_of_its_size(seed):
    instance = knapsack.generate(12, 3, seed=seed)
    plane, data = (
        Plane(1.0 * (np.arange(12) < 3), np.zeros(12), 1e9),
        (instance.profits, instance.weights, instance.capacities),
    )
    walk = HyperplaneWalk(*data, plane, np.arange(12), 0.0, 1.0, np.random.default_rng(seed))
    found = walk.advance()
    assert walk.core.totals[PROFIT] == instance.profits[walk.core.inside].sum()
    assert np.all(np.diff(instance.profits[walk.core.outside]) <= 0)
    triples = np.array([np.isin(range(12), triple) for triple in combinations(range(12), 3)])
    fitting = triples[(triples @ instance.weights.T <= instance.capacities).all(axis=1)]
    assert found.tolist() in fitting.tolist() and instance.profits @ found == (fitting @ instance.profits).max()
