import numpy as np

import matheur
from matheur import Program, knapsack
from matheur.knapsack.formulation import to_program
from tests.oracles import small_integer_program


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
