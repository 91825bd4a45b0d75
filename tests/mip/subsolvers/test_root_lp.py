import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from matheur import knapsack
from matheur.knapsack.formulation import to_program
from matheur.mip.subsolvers.root_lp import Relaxation, estimated_relaxation
from tests.mip.lanes import lane_on
from tests.oracles import brute_force, latin_square, unit_commitment


@given(st.integers(0, 10**6))
def test_fixing_by_reduced_cost_fixes_what_is_too_dear_and_keeps_every_solution_within_the_cutoff(seed):
    program = to_program(knapsack.generate(10, 2, tightness=0.5, seed=seed))
    lp = linprog(program.cost, program.matrix.toarray(), program.row_upper, bounds=(0, 1))
    root = Relaxation(lp.x, lp.lower.marginals + lp.upper.marginals, lp.ineqlin.marginals, lp.fun, None, 0.0)
    lower, upper = root.bounds_below(program, brute_force(program))
    assert (lower == upper)[abs(root.reduced_costs) > brute_force(program) - lp.fun + 0.01].all()
    assert brute_force(replace(program, lower=lower, upper=upper)) == brute_force(program)


@pytest.mark.parametrize("model", [latin_square(6), unit_commitment(5, 6)], ids=["puzzle", "unit commitment"])
def test_an_estimate_never_bounds_above_the_lp_however_far_it_is_refined(model):
    model = replace(model, upper=model.upper.clip(max=1000))  # with an unbounded variable it gives no bound
    with lane_on(model, iterations=None) as lane:
        bounds = [estimated_relaxation(lane).bound for _ in range(3)]
        assert math.isfinite(bounds[-1]) and math.isfinite(lane.search.bound)
        assert max(*bounds, lane.search.bound) <= lane.highs.relax(lane.instance).bound + 1e-9
