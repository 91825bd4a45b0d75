import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import matheur
from matheur import InputError, Program
from matheur.core.arrays import common_step
from matheur.core.checker import is_feasible
from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.core.search import Search
from matheur.core.space import Space
from matheur.core.standard import standard_form
from tests.oracles import small_integer_program


def search(**space):
    return Search(Space(lambda vector: float(vector[0]), **space), Options(), Clock(None))


@given(st.integers(0, 10**6))
def test_a_restricted_program_agrees_with_the_whole(seed):
    rng, program = np.random.default_rng(seed), standard_form(small_integer_program(seed))
    base, free = rng.integers(2, size=9).astype(float), np.flatnonzero(rng.random(9) < 0.6)
    part = program.restricted(free, base)
    for _ in range(20):
        base[free] = rng.integers(2, size=len(free))
        assert is_feasible(part, base[free]) == is_feasible(program, base)
        assert part.objective(base[free]) == pytest.approx(program.objective(base))


@pytest.mark.parametrize(("costs", "step"), [([4, -6, 0], 2), ([0.5, 0.2], 0.1), ([1 / 3], 0), ([1e-7, 1], 0)])
def test_the_step_divides_all_costs(costs, step):
    assert common_step(np.array(costs, dtype=float)) == step


def test_a_gap_of_one_whole_step_proves_nothing():
    state = search(step=1.0)
    state.offer(np.array([10.0]), "test")
    state.raise_bound(9.0000001)
    assert not state.done
    state.raise_bound(9.2)
    assert state.done and state.bound == 10


def test_a_solution_that_beats_the_bound_withdraws_it():
    state = search()
    state.raise_bound(5)
    state.offer(np.array([3.0]), "test")
    result = state.result(list)
    assert (result.status, result.bound) == ("feasible", None) and "disproved" in result.notes[0]


def test_the_pool_is_distinct_and_sorted():
    state = search()
    for value in (3, 1, 3, 2, 1):
        state.offer(np.array([value]), "test")
    assert [entry.objective for entry in state.result(list).pool] == [1, 2, 3]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cost": [1, np.nan]}, "cost at variable 1 is not a number"),
        ({"cost": [1], "matrix": [[1, 2]]}, "shape"),
        ({"cost": [1], "matrix": [[1e16]]}, "constraint r0: the coefficient of x0"),
        ({"cost": [1, 2], "upper": [1, 2, 3]}, "upper has 3 entries"),
        ({"cost": [1], "lower": np.inf}, "a bound of x0"),
        ({"cost": [1, 2], "names": "aa"}, "'a' more than once"),
    ],
)
def test_bad_arrays_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Program.from_arrays(**arguments)


@pytest.mark.parametrize(("need", "upper", "answer"), [(0, 9, 0), (1, 9, 4), (6, 9, 6), (1, np.inf, 4)])
def test_a_semi_continuous_variable_is_zero_or_within_its_bounds(need, upper, answer):
    program = Program.from_arrays([1], [[1]], need, 50, lower=4, upper=upper, integrality=2)
    assert matheur.solve(program).objective == pytest.approx(answer)


def test_a_semi_continuous_variable_without_any_bound_is_refused():
    with pytest.raises(InputError, match="x0 needs finite bounds"):
        matheur.solve(Program.from_arrays([1], lower=4, integrality=2))
