import numpy as np
import pytest

from matheur import Program, knapsack
from matheur.frontends.standard_form import standardised
from tests.matching import binding_of
from tests.oracles import brute_force


@pytest.mark.parametrize("seed", range(8))
def test_recognition_sees_through_signs_senses_and_complements(seed):
    rng, instance = np.random.default_rng(seed), knapsack.generate(12, 3, seed=seed)
    flip, scale = np.where(rng.random(12) < 0.3 * (seed % 2), -1, 1), rng.choice([-2, 1], 3)
    side = (instance.capacities - instance.weights[:, flip < 0].sum(axis=1)) * scale
    sides = np.where(scale < 0, side, -np.inf), np.where(scale > 0, side, np.inf)
    matrix = instance.weights * flip * scale[:, None]
    form = standardised(
        Program.from_arrays(instance.profits * flip, matrix, *sides, upper=1, integrality=1, maximize=True, offset=5)
    ).program
    found = binding_of(form, "knapsack")
    assert brute_force(found.instance) + found.offset == brute_force(form)
    plan = rng.integers(2, size=12)
    assert np.array_equal(found.from_model(found.to_model(plan)), plan)
