from dataclasses import replace

import pytest

import matheur
from matheur import LocalBranching
from tests.oracles import brute_force, market_split, small_integer_program


def worst_start(program):
    return matheur.solve(replace(program, maximize=not program.maximize), method="highs").solution.array


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("size", "top", "asymmetric"), [(12, 1, False), (12, 1, True), (6, 4, False)])
def test_exact_mode_agrees_with_brute_force(seed, size, top, asymmetric):
    program = small_integer_program(seed, size, top)
    method = LocalBranching(radius=2, nodes=1, restarts=2, exact=True, asymmetric=asymmetric)
    result = matheur.solve(program, method=method, start=worst_start(program), workers=1)
    assert (result.status, result.objective) == ("optimal", brute_force(program))


def test_the_trace_shows_all_four_outcomes_and_both_diversifications():
    steps = ""
    for method in (LocalBranching(radius=2, nodes=5000), LocalBranching(radius=16, nodes=1)):
        result = matheur.solve(market_split(3), method=method, workers=1, iterations=30)
        steps += "\n".join(point.step for point in result.trace)
    for step in (
        "optimal; cut reversed",
        "nothing better; cut reversed",
        "made tabu",
        "radius shrunk",
        "weak",
        "strong",
    ):
        assert step in steps
    assert "new reference" in steps
