import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matheur import InputError, Program
from matheur.core.checker import is_feasible
from matheur.frontends.standard_form import standardised
from tests.oracles import small_integer_program


@given(st.integers(0, 10**6))
def test_a_restricted_program_agrees_with_the_whole(seed):
    rng, program = np.random.default_rng(seed), standardised(small_integer_program(seed)).program
    base, free = rng.integers(2, size=9).astype(float), np.flatnonzero(rng.random(9) < 0.6)
    part = program.restricted(free, base)
    for _ in range(20):
        base[free] = rng.integers(2, size=len(free))
        assert is_feasible(part, base[free]) == is_feasible(program, base)
        assert part.objective(base[free]) == pytest.approx(program.objective(base))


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
