import pulp
import pytest

import matheur
from matheur import InputError
from matheur.frontends.from_pulp import IS_PULP_4
from tests.library_toys import pulp_toy


@pytest.mark.parametrize("with_objsense", [False, True])
def test_pulps_mps_file_maximises(tmp_path, with_objsense):
    pulp_toy().writeMPS(str(tmp_path / "toy.mps"), with_objsense=with_objsense)
    assert matheur.solve(tmp_path / "toy.mps").objective == 11


@pytest.mark.parametrize(("cost", "one"), [("3.000000000000e+00", "1.000000000000e+00"), ("-3.000000000000e0", "1")])
def test_the_file_of_either_pulp_is_read_under_both(tmp_path, cost, one):
    columns = f" x z {cost}\n x a {one}\n"
    (tmp_path / "m.mps").write_text(
        f"*SENSE:Maximize\nNAME m\nROWS\n N z\n L a\nCOLUMNS\n{columns}RHS\n r a 2\nENDATA\n"
    )
    assert matheur.solve(tmp_path / "m.mps").objective == 6


def test_pulps_sos_is_refused():
    problem = pulp_toy()
    members = dict.fromkeys(problem.variables(), 1)
    if IS_PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", members)
    else:
        problem.sos1[1] = members
    with pytest.raises(InputError, match="SOS"):
        matheur.solve(problem)


def test_variables_whose_names_collide_are_solved():
    problem = pulp.LpProblem("signs")
    plus, minus, same = (problem.add_variable(name, 0) for name in ("x+", "x-", "x-"))
    problem += plus + 2 * minus + 3 * same
    problem += plus - minus == -3
    problem += same >= 1
    result = matheur.solve(problem, start={plus: 0, minus: 3, same: 2})
    assert (result.objective, plus.varValue, minus.varValue, same.varValue) == (9, 0, 3, 1)
    assert (result.solution[minus], result.solution[same], len(dict(result.solution))) == (3, 1, 3)
    assert matheur.check(problem, result.to_json()["solution"])
