import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import matheur
from matheur import Program, knapsack
from matheur.core.checker import is_feasible, row_excess
from matheur.core.standard import standard_form
from matheur.knapsack.formulation import to_program
from matheur.mip.moves.index_sets import index_axes
from matheur.mip.subsolvers.complement_search import ComplementSearch, Phase
from matheur.mip.subsolvers.kernels import weighting
from matheur.mip.subsolvers.root_lp import Relaxation
from matheur.mip.subsolvers.row_weighting import Walker
from tests.oracles import brute_force, built, small_integer_program

seeds = st.integers(0, 10**6)


@given(seeds)
def test_the_walks_running_totals_equal_the_recomputed_ones(seed):
    program = standard_form(small_integer_program(seed, top=3))
    walker = Walker(program, np.zeros(program.size), np.random.default_rng(seed))
    found, walk = walker.advance(20_000), walker.walk
    assert walk.activity == pytest.approx(program.matrix @ walk.x)
    assert walk.totals[weighting.COST] == pytest.approx(program.cost @ walk.x)
    assert set(walk.broken.items[: walk.broken.size[0]]) == set(np.flatnonzero(row_excess(program, walk.x)))
    assert found is None or is_feasible(program, found)


@pytest.mark.parametrize("seed", range(6))
def test_tabu_reaches_the_optimum_over_general_integers_without_an_lp(seed):
    program = small_integer_program(seed, size=6, top=4)
    result = matheur.solve(program, method=matheur.Tabu(patience=2), workers=1, iterations=10)
    assert result.objective == brute_force(program) and list(result.contributions) == ["tabu"]


@given(seeds)
def test_the_improvement_phase_ends_where_no_triple_improves(seed):
    program = to_program(knapsack.generate(10, 3, tightness=0.5, seed=seed))
    search = ComplementSearch(
        program, np.zeros(10), np.arange(10), np.ones(10), -np.inf, Phase(), np.random.default_rng(0)
    )
    while search.advance(0):
        pass
    best = search.best
    assert is_feasible(program, best)
    for columns in itertools.chain(*(itertools.combinations(range(10), size) for size in (1, 2, 3))):
        other = np.abs(best - np.isin(np.arange(10), columns))
        assert program.objective(other) >= program.objective(best) or not is_feasible(program, other)


@given(seeds)
def test_fixing_by_reduced_cost_keeps_every_solution_within_the_cutoff(seed):
    program = to_program(knapsack.generate(10, 2, tightness=0.5, seed=seed))
    lp = linprog(program.cost, program.matrix.toarray(), program.row_upper, bounds=(0, 1))
    root = Relaxation(lp.x, lp.lower.marginals + lp.upper.marginals, lp.ineqlin.marginals, lp.fun, None, 0.0)
    lower, upper = root.bounds_below(program, brute_force(program))
    assert brute_force(replace(program, lower=lower, upper=upper)) == brute_force(program)


def test_the_search_phase_makes_every_kind_of_pivot():
    counts = dict.fromkeys(["type 1 pivots", "type 2 pivots", "type 3 pivots", "restoring complements"], 0)
    for seed in range(12):
        for model in (to_program(knapsack.generate(40, 8, seed=seed)), small_integer_program(seed, 14)):
            result = matheur.solve(model, method="pivot-complement", workers=1)
            assert result.solution is not None
            counts = {name: count + result.details.get(name, 0) for name, count in counts.items()}
    assert all(counts.values()), counts


def test_where_pivoting_fails_it_says_so_and_falls_back():
    program = Program.from_arrays(
        -np.arange(1, 9), [[97, 89, 83, 79, 73, 71, 67, 61]], 338, 338, upper=1, integrality=1
    )
    result = matheur.solve(program, method="pivot-complement")
    assert result.solution is not None and "found no solution" in result.notes[0]


def test_repair_finds_a_solution_among_equations():
    result = matheur.solve(built("deliveries", customers=8), method="repair", workers=1, iterations=300)
    assert result.trace[0].source == "repair" and result.solution is not None


def test_index_sets_are_shared_between_families():
    indices = [("setup", (i, t)) for i in "abc" for t in range(4)] + [("open", (t,)) for t in range(4)]
    products, periods = index_axes(indices, np.ones(16, dtype=bool))
    assert products.tolist() == [0] * 4 + [1] * 4 + [2] * 4 + [-1] * 4
    assert periods.tolist() == [0, 1, 2, 3] * 4
