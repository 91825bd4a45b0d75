import pulp
import pytest

import matheur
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


def test_an_sos_set_holds():
    problem = pulp_toy()
    members = dict.fromkeys(problem.variables(), 1)
    if IS_PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", members)
    else:
        problem.sos1[1] = members
    assert matheur.solve(problem).solution == {"x": 3, "y": 0}


def test_duals_and_lazy_relations():
    problem = pulp.LpProblem("mix", pulp.LpMaximize)
    x, y, z = problem.add_variable("x", 0, cat="Integer"), problem.add_variable("y", 0), problem.add_variable("z", 0)
    problem += 3 * x + 2 * y + z
    problem += x + y + z <= 4.5, "room"
    result = matheur.solve(problem, duals=True, lazy=lambda solution: x <= 2 if solution[x] > 2 else None)
    room = problem.get_constraint_by_name("room")
    assert (result.objective, result.duals[room], room.pi, y.dj, z.dj) == (11, 2, 2, 0, -1)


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
