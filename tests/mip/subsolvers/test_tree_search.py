"""The compiled tree search, and the reductions in front of it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matheur.core.checker import is_feasible, rounded
from matheur.core.program import Program
from matheur.frontends.standard_form import standardised
from matheur.frontends.translation import as_model
from matheur.mip.subsolvers.tree_search import TreeSearch
from tests.oracles import brute_force, built, highs_optimum, random_model, small_integer_program, unit_commitment


def searched(program, free=None, base=None, **more):
    """From a start that is no solution, as the search never returns its start."""
    free = np.arange(program.size) if free is None else free
    base = np.zeros(program.size) if base is None else base.copy()
    base[free] = 0.5
    explored = TreeSearch(program, np.random.default_rng(0)).solve(free, base, np.inf, 20, **more)
    assert explored.closed
    return explored.point


@given(st.integers(0, 10_000), st.sampled_from([(9, 1), (5, 3)]), st.booleans())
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
    program = standardised(as_model(built(name, **sizes)).program).program
    optimum = rounded(program, highs_optimum(program))
    free = np.flatnonzero(~program.integer | (np.random.default_rng(1).random(program.size) < 0.7))
    point = rounded(program, searched(program, free, optimum))
    assert is_feasible(program, point) and program.objective(point) == pytest.approx(program.objective(optimum))
    assert (np.delete(point, free) == np.delete(optimum, free)).all()


def test_a_dive_leaves_later_sub_mips_as_they_would_have_been():
    program = standardised(as_model(built("set_covering", skills=60, crews=200)).program).program
    free, base, answers = np.arange(program.size), np.ones(program.size), []
    for dives in (0, 1):
        rng = np.random.default_rng(0)
        search, state = TreeSearch(program, rng), rng.bit_generator.state
        for _ in range(dives):
            assert search.solve(free, base, np.inf, 1, diving=True).point is not None
        rng.bit_generator.state = state
        answers.append(search.solve(free, base, np.inf, 1))
    assert answers[0].seconds == answers[1].seconds and (answers[0].point == answers[1].point).all()


def test_it_returns_a_start_that_presolve_has_improved():
    program = Program.from_arrays([1, -3, -2], [[1, 2, 2]], row_upper=3, upper=1, integrality=1)
    explored = TreeSearch(program, np.random.default_rng(0)).solve(np.arange(3), np.array([1.0, 1, 0]), -2.5, 1)
    assert explored.point.round().tolist() == [0, 1, 0]


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_with_highs_on_an_lp_large_enough_for_sparse_solves(seed):
    program = replace(unit_commitment(units=12, hours=24, seed=seed), maximize=False)
    program = replace(program, integer=np.zeros(program.size, dtype=bool))
    point = searched(program)
    assert is_feasible(program, rounded(program, point))
    assert program.objective(point) == pytest.approx(program.objective(highs_optimum(program)), rel=1e-5)
