"""Every rule beside every other, against the plain judge and brute force of `fleets`."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matheur import routing
from matheur.core.checker import is_feasible
from matheur.routing import checker, vectors
from matheur.routing.formulation.models import formulation_of
from matheur.routing.methods.graph import Graph
from tests.routing import fleets


@pytest.mark.parametrize("seed", range(60))
def test_proofs_and_the_search_agree_with_brute_force(seed, monkeypatch):
    keywords = fleets.random_keywords(seed)
    instance, optimum = routing.Instance(**keywords), fleets.optimum(keywords)
    exact = routing.solve(instance, method="exact", workers=1)
    monkeypatch.setattr("matheur.routing.methods.settings._PROVABLE", 0)
    target = optimum if math.isfinite(optimum) else None
    searched = routing.solve(instance, workers=1, iterations=2 if target is None else 60, target=target)
    if target is None:
        assert exact.status == "infeasible"
        assert searched.solution is None
    else:
        assert exact.status == "optimal"
        assert exact.objective == pytest.approx(optimum, abs=1e-6) == searched.objective
        assert fleets.plan_cost(keywords, searched.solution.routes, searched.solution.types) == optimum


@pytest.mark.parametrize("seed", range(100, 124))
def test_the_pyomo_model_agrees_with_brute_force(seed, pyomo_optimum):
    keywords = fleets.random_keywords(seed)
    assert pyomo_optimum(routing.Instance(**keywords)) == pytest.approx(fleets.optimum(keywords), abs=1e-3)


@given(st.integers(0, 10**6))
def test_the_checker_and_the_formulation_agree_with_the_plain_judge(seed):
    keywords, rng = fleets.random_keywords(seed), np.random.default_rng(seed)
    instance = routing.Instance(**keywords)
    formulation = formulation_of(instance)
    for _ in range(60):
        stops = rng.permutation([*fleets.customers_of(keywords), *rng.choice(keywords["depots"], rng.integers(2))])
        routes = [
            part.tolist() for part in np.split(stops, np.sort(rng.integers(0, 6, 3)))[rng.integers(2) :] if len(part)
        ]
        types = rng.integers(len(keywords["fleet"]), size=len(routes)).tolist()
        vector, expected = vectors.joined(routes, types), fleets.plan_cost(keywords, routes, types)
        if math.isinf(expected):
            assert checker.cost_of(instance, vector) is None
            continue
        values = formulation.to_values(vector)
        assert checker.cost_of(instance, vector) == expected == pytest.approx(formulation.program.objective(values))
        assert is_feasible(formulation.program, values)
        assert checker.cost_of(instance, formulation.to_vector(values)) == expected


@pytest.mark.parametrize("seed", range(24))
def test_lanes_offer_only_plans_that_the_plain_judge_accepts(seed, monkeypatch):
    keywords = fleets.random_keywords(seed, 30)
    keywords["prizes"] += (
        40 * (keywords["prizes"] == 0) * np.isin(range(len(keywords["prizes"])), fleets.customers_of(keywords))
    )
    offered, offer = [], Graph.offer
    monkeypatch.setattr("matheur.routing.methods.auto._LEAST_SHARE", 1)
    monkeypatch.setattr("matheur.routing.methods.auto._LEAST_ROUTES", 1)
    monkeypatch.setattr(Graph, "offer", lambda *given: offered.append(offer(*given)) or offered[-1])
    result = routing.solve(routing.Instance(**keywords), workers=2, iterations=12)
    assert offered and all(offered)
    assert fleets.plan_cost(keywords, result.solution.routes, result.solution.types) == pytest.approx(result.objective)
