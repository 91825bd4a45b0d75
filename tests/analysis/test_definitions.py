from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import matheur
from matheur.analysis.definitions import definitions
from matheur.core.checker import is_feasible, rounded
from tests.oracles import highs_optimum, random_model


@given(st.integers(0, 10_000))
def test_substituting_definitions_keeps_every_cost_and_verdict(seed):
    program, rng = random_model(seed), np.random.default_rng(seed)
    defined = definitions(program)
    assume(len(defined.columns))
    solution = highs_optimum(replace(program, cost=0 * program.cost))  # hardly any random point is one
    assume(solution is not None)
    assert is_feasible(program, defined.completed(rounded(program, solution)))
    for values in [solution, *rng.integers(-2, 4, (20, program.size)).astype(float)]:
        point = defined.completed(rounded(program, values))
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
