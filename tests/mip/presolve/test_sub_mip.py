"""The presolve of a sub-MIP."""

from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur.core.checker import is_feasible, rounded
from matheur.core.program import Program
from matheur.mip.presolve.sub_mip import reduced
from tests.oracles import highs_optimum


def whole(program):
    return reduced(program, np.arange(program.size), np.zeros(program.size))


def with_pairs(seed):
    """A feasible mixed model in which most equations have two terms, and one of its solutions."""
    rng, size = np.random.default_rng(seed), 12
    integer = rng.random(size) < 0.6
    point = np.where(integer, rng.integers(-3, 6, size), rng.integers(-12, 24, size) / 4)
    pairs = np.zeros((6, size))
    for row in pairs:
        terms = rng.choice(size, rng.choice([2, 2, 3]), replace=False)
        row[terms] = rng.choice([-3, -2, -1, -1, 0.5, 1, 1, 2], len(terms))
    others = rng.integers(-4, 5, (4, size)) * (rng.random((4, size)) < 0.4)
    lower, upper = np.append(pairs @ point, np.full(4, -np.inf)), np.append(pairs @ point, others @ point + 2)
    cost, matrix = rng.integers(-5, 6, size), np.vstack([pairs, others])
    return Program.from_arrays(cost, matrix, lower, upper, lower=-3, upper=6, integrality=integer), point


@given(st.integers(0, 10_000))
def test_the_optimum_of_what_is_left_lifts_to_that_of_the_sub_mip(seed):
    program, base = with_pairs(seed)
    is_free = np.random.default_rng(seed).random(program.size) < 0.9
    held = replace(program, lower=np.where(is_free, program.lower, base), upper=np.where(is_free, program.upper, base))
    reduction = reduced(program, np.flatnonzero(is_free), base)
    values = highs_optimum(reduction.program) if reduction.program.size else np.zeros(0)
    point, expected = rounded(program, reduction.lifted(values)), program.objective(highs_optimum(held))
    assert is_feasible(held, point)
    assert np.allclose([program.objective(point), reduction.program.objective(values)], expected, atol=1e-4)


def test_a_chain_of_equations_leaves_one_variable():
    stocks = [[1, -1, 0, 0, 0], [0, 1, -1, 0, 0], [0, 0, 1, -1, 0], [1, 0, 0, 1, -2]]
    program = Program.from_arrays([1, 1, 1, 1, -3], stocks, [1, 2, 3, 0], [1, 2, 3, np.inf], upper=20)
    reduction = whole(program)
    assert reduction.columns.tolist() == [0, 4] and reduction.rows.tolist() == [3]
    assert reduction.lifted(np.array([10.0, 2.0])).tolist() == [10, 9, 7, 4, 2]


def test_an_integer_is_not_tied_to_half_of_another():
    program = Program.from_arrays([1, -1], [[2, -3]], 0, 0, upper=12, integrality=1)
    assert whole(program).program.size == 2


def test_a_variable_that_no_row_holds_back_takes_its_cheaper_bound():
    program = Program.from_arrays([1, -1, -2], [[1, 2, 3]], row_upper=4, lower=[-0.5, 0, 0], upper=1)
    reduction = whole(program)
    assert reduction.columns.tolist() == [1, 2] and reduction.point[0] == -0.5
    assert not reduction.holds(np.zeros(3)) and reduction.holds(np.array([-0.5, 0, 1]))
