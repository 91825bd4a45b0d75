import numpy as np

import matheur
from matheur import Program
from tests.oracles import toy


def test_an_infeasible_model_names_its_conflict():
    program = toy().with_rows([[0, 1], [1, -1]], [-np.inf, 3.5], [50, np.inf])
    result = matheur.solve(program)
    assert (result.status, result.solution, result.details["conflict"]) == ("infeasible", None, ["r1", "r3"])


def test_a_conflict_only_among_integers_shows_the_nearest_miss():
    result = matheur.solve(Program.from_arrays([1], [[4]], 5, 5, integrality=1, row_names=["odd"]))
    assert result.status == "infeasible" and result.details["least_violated"] == {"x0": 1}
    assert "odd is broken by 1" in result.notes[0]
