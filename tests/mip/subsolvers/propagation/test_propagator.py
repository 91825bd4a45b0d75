from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur import Program
from matheur.mip.subsolvers.propagation.propagator import Propagator, one_sided
from tests.oracles import all_solutions, small_integer_program

SEEDS = st.integers(0, 10**6)


def propagator_on(program):
    return Propagator(one_sided(program, program.integer))


@given(SEEDS, st.integers(1, 4))
def test_propagation_cuts_off_no_solution_and_is_undone_exactly(seed, count):
    program, rng = small_integer_program(seed, size=7, top=3), np.random.default_rng(seed)
    solutions, propagator = all_solutions(program), propagator_on(program)
    bounds, slack = propagator.domains.bound.copy(), propagator.domains.slack.copy()
    columns, wanted = rng.permutation(program.size)[:count], rng.choice(solutions)
    assert propagator.fix(columns, wanted, 0, 1.0)
    left = solutions[(solutions[:, columns] == wanted[columns]).all(axis=1)]
    assert (propagator.lower <= left).all() and (left <= propagator.upper).all()
    propagator.go_to_level(0)
    assert np.array_equal(propagator.domains.bound, bounds) and np.allclose(propagator.domains.slack, slack)


@given(SEEDS, st.sampled_from([0, 3]))
def test_fixing_reports_a_broken_row_just_when_there_is_one(seed, backtracks):
    program, rng = small_integer_program(seed, size=7, top=3), np.random.default_rng(seed)
    point, broken = propagator_on(program).fix_all(rng.permutation(7), rng.integers(4, size=7), backtracks, 1.0)
    assert (all_solutions(program) == point).all(axis=1).any() == (not broken)


@given(SEEDS, st.integers(-3, 3))
def test_fixing_with_backtracks_enough_finds_a_solution_if_there_is_one(seed, shift):
    program = small_integer_program(seed, size=7, top=2)
    program = replace(program, row_lower=program.row_lower + shift, row_upper=program.row_upper + shift)
    _, broken = propagator_on(program).fix_all(np.arange(7), np.zeros(7), 10**6, 1.0)
    assert (not broken) == bool(len(all_solutions(program)))


def test_a_demand_opens_the_switch_of_an_unbounded_flow():
    program = Program.from_arrays([1, 0], [[-100, 1], [0, 1]], [-np.inf, 3], [0, np.inf], integrality=[1, 0])
    assert propagator_on(program).lower[0] == 1
