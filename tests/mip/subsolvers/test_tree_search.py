"""The compiled tree search, and the reductions in front of it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import dijkstra

import matheur
from matheur.core.checker import is_feasible, rounded
from matheur.core.standard import standard_form
from matheur.frontends.translation import as_model
from matheur.mip.moves.structure import Structure
from matheur.mip.presolve.definitions import definitions
from matheur.mip.subsolvers.tree_search import TreeSearch
from tests.oracles import brute_force, built, random_model, small_integer_program

SEEDS = st.integers(0, 10_000)


def highs_optimum(program):
    rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
    bounds, exact = Bounds(program.lower, program.upper), {"mip_rel_gap": 0}
    answer = milp(program.cost, constraints=rows, bounds=bounds, integrality=program.integer, options=exact)
    return answer.x if answer.status == 0 else None


def searched(program, free=None, base=None, **more):
    """From a start that is no solution, as the search never returns its start."""
    free = np.arange(program.size) if free is None else free
    base = np.zeros(program.size) if base is None else base.copy()
    base[free] = 0.5
    explored = TreeSearch(program, np.random.default_rng(0)).solve(free, base, np.inf, 20, **more)
    assert explored.closed
    return explored.point


@given(SEEDS, st.sampled_from([(9, 1), (5, 3)]), st.booleans())
def test_it_finds_the_optimum_that_brute_force_does(seed, shape, diving):
    program = replace(small_integer_program(seed, *shape), maximize=False)
    point = rounded(program, searched(program, diving=diving))
    assert is_feasible(program, point) and program.objective(point) == brute_force(program)


@pytest.mark.parametrize("first", [0, 100])
def test_it_agrees_with_highs_on_mixed_models(first):
    for seed in range(first, first + 100):
        model = random_model(seed)
        program = replace(model, maximize=False, lower=model.lower.clip(-50), upper=model.upper.clip(max=50))
        expected, point = highs_optimum(program), searched(program)
        if expected is None:
            assert point is None or not is_feasible(program, rounded(program, point)), seed
        else:
            assert program.objective(point) == pytest.approx(program.objective(expected), abs=5e-3), seed


@pytest.mark.parametrize(
    ("name", "sizes"), [("set_covering", {"skills": 60, "crews": 200}), ("deliveries", {"customers": 5})]
)
def test_it_recovers_the_freed_part_of_an_optimum(name, sizes):
    program = standard_form(as_model(built(name, **sizes)).program)
    optimum = rounded(program, highs_optimum(program))
    free = np.flatnonzero(~program.integer | (np.random.default_rng(1).random(program.size) < 0.7))
    point = rounded(program, searched(program, free, optimum))
    assert is_feasible(program, point) and program.objective(point) == pytest.approx(program.objective(optimum))
    assert (np.delete(point, free) == np.delete(optimum, free)).all()


@given(SEEDS)
def test_substituting_definitions_keeps_every_cost_and_verdict(seed):
    program, rng = random_model(seed), np.random.default_rng(seed)
    defined = definitions(program)
    for _ in range(20):
        point = defined.completed(rounded(program, rng.integers(-2, 4, program.size).astype(float)))
        others = replace(defined.substituted, lower=program.lower.copy(), upper=program.upper.copy())
        others.lower[defined.columns], others.upper[defined.columns] = -np.inf, np.inf
        assert others.objective(point) == pytest.approx(program.objective(point))
        assert is_feasible(others, point) == is_feasible(program, point)


def test_a_chain_of_stock_levels_is_defined_by_what_is_made():
    made, stock = np.eye(6), np.eye(6) - np.eye(6, k=-1)
    settings = {"upper": [1] * 6 + [9] * 6, "integrality": [1] * 6 + [0] * 6}
    program = matheur.Program.from_arrays(np.ones(12), np.hstack([3 * made, -stock]), 1, 1, **settings)
    point = definitions(program).completed(np.array([1.0, 0, 0, 1, 1, 0] + [0] * 6))
    assert point[6:] == pytest.approx([2, 1, 0, 2, 4, 3])


def test_the_priced_neighbourhood_closes_what_need_not_be_open():
    sites, customers = 3, 4
    serve = np.hstack([np.zeros((customers, sites)), np.tile(np.eye(customers), sites)])
    room = np.hstack([-3 * np.eye(sites), np.repeat(np.eye(sites), customers, axis=1)])
    sides = [1] * customers + [-np.inf] * sites, [1] * customers + [0] * sites
    program = matheur.Program.from_arrays(
        [7, 5, 9] + [0] * 12, np.vstack([serve, room]), *sides, upper=1, integrality=1
    )
    start = [1, 1, 1] + [1, 0, 0, 0] + [0] * 4 + [0, 1, 1, 1]
    result = matheur.solve(program, method=matheur.LNS(["priced"]), start=start, iterations=8, workers=1)
    assert result.contributions["priced"].calls > 0 and result.objective < 21


@given(SEEDS)
def test_regions_grow_along_the_shortest_paths(seed):
    program, rng = random_model(seed), np.random.default_rng(seed)
    joined = program.matrix.toarray() != 0
    graph = np.block([[np.zeros((program.size,) * 2), joined.T], [joined, np.zeros((program.height,) * 2)]])
    tolls, seeds = rng.uniform(1, 9, len(graph)), rng.integers(program.size, size=2)
    expected = dijkstra(graph * tolls[:, None], indices=seeds, min_only=True)
    assert Structure(program, definitions(program)).distances(seeds, tolls) == pytest.approx(np.minimum(expected, 1e9))
