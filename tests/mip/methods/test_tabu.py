import pytest

import matheur
from tests.oracles import brute_force, small_integer_program


@pytest.mark.parametrize("seed", range(6))
def test_tabu_reaches_the_optimum_over_general_integers_without_an_lp(seed):
    program = small_integer_program(seed, size=6, top=4)
    result = matheur.solve(program, method=matheur.Tabu(patience=2), workers=1, iterations=10)
    assert result.objective == brute_force(program) and list(result.contributions) == ["tabu"]
