import pytest

import matheur
from matheur import InputError
from tests.library_toys import pulp_toy


def test_pulps_mps_file_maximises_by_its_comment(tmp_path):
    pulp_toy().writeMPS(tmp_path / "toy.mps")
    assert matheur.solve(tmp_path / "toy.mps").objective == 11


def test_pulps_sos_is_refused():
    problem = pulp_toy()
    problem.sos1[1] = dict.fromkeys(problem.variables(), 1)
    with pytest.raises(InputError, match="SOS"):
        matheur.solve(problem)
