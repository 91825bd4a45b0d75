import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matheur import routing
from matheur.core.checker import is_feasible
from matheur.routing import checker, vectors
from matheur.routing.formulation.models import formulation_of


@pytest.mark.parametrize("seed", range(30))
def test_proofs_and_the_search_agree_with_brute_force(seed, small, brute_force, monkeypatch):
    instance = small(seed)
    optimum = brute_force(instance)
    exact = routing.solve(instance, method="exact", workers=1)
    monkeypatch.setattr("matheur.routing.methods.settings._PROVABLE", 0)
    target = optimum if math.isfinite(optimum) else None
    searched = routing.solve(instance, workers=1, iterations=30 if target else 2, target=target)
    if math.isinf(optimum):
        assert exact.status == "infeasible"
        assert searched.solution is None
    else:
        assert exact.status == "optimal"
        assert exact.objective == searched.objective == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("seed", range(16))
def test_the_pyomo_model_agrees_with_brute_force(seed, small, brute_force, pyomo_optimum):
    assert pyomo_optimum(small(seed)) == pytest.approx(brute_force(small(seed)), abs=1e-3)


@given(st.integers(0, 10**6))
def test_the_checker_and_the_formulation_agree_with_simulation(small, route_cost, seed):
    instance, rng = small(seed), np.random.default_rng(seed)
    formulation = formulation_of(instance)
    for _ in range(20):
        routes = vectors.split(vectors.joined(np.split(rng.permutation(5) + 1, np.sort(rng.integers(0, 6, 4)))))
        vector, expected = vectors.joined(routes), sum(route_cost(instance, route) for route in routes)
        if math.isinf(expected) or len(routes) > instance.fleet:
            assert checker.cost_of(instance, vector) is None
            continue
        values = formulation.to_values(vector)
        assert checker.cost_of(instance, vector) == expected == formulation.program.objective(values)
        assert is_feasible(formulation.program, values)
        assert sorted(map(list, vectors.split(formulation.to_vector(values)))) == sorted(map(list, routes))
