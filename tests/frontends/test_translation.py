import pickle

import pulp
import pyomo.environ as pyo
import pytest

import matheur
from tests.library_toys import pulp_toy, pyomo_toy
from tests.oracles import toy


def toy_file(kind, constant, folder):
    lp = f"Maximize\n 3 x + 2 y {constant:+}\nSubject To\n x + y <= 4\n x <= 3\nGenerals\n x y\nEnd\n"
    mps = (
        "NAME\nOBJSENSE\n MAX\nROWS\n N z\n L a\n L b\nCOLUMNS\n x z 3 a 1\n x b 1\n y z 2 a 1\n"
        f"RHS\n r a 4 b 3\n r z {-constant}\nBOUNDS\n UI b x 9\n UI b y 9\nENDATA\n"
    )
    (folder / f"toy.{kind}").write_text(lp if kind == "lp" else mps)
    return folder / f"toy.{kind}"


@pytest.mark.parametrize("constant", [0, 100, -100])
@pytest.mark.parametrize("front_end", ["pyomo", "pulp", "arrays", "lp", "mps"])
def test_sense_and_constant_reach_the_objective_the_bound_and_the_trace(front_end, constant, tmp_path):
    build = {"pyomo": pyomo_toy, "pulp": pulp_toy, "arrays": toy}.get(front_end)
    result = matheur.solve(build(constant) if build else toy_file(front_end, constant, tmp_path))
    assert result.status == "optimal" and result.solution == {"x": 3, "y": 1}
    assert result.objective == result.bound == result.trace[-1].objective == 11 + constant


def test_the_answer_is_loaded_and_the_structure_left_alone():
    m, problem = pyomo_toy(), pulp_toy()
    m.spare = pyo.Var(initialize=7)
    before = [c.name for c in m.component_objects()], str(problem)
    result = matheur.solve(m)
    matheur.solve(problem)
    assert pyo.value(m.profit) == pulp.value(problem.objective) == 11
    assert result.solution[m.x] == 3 and m.spare.value == 7
    assert ([c.name for c in m.component_objects()], str(problem)) == before
    assert pickle.loads(pickle.dumps(result)).solution == result.solution
