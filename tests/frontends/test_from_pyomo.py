"""Pyomo and PuLP models."""

import pickle

import pulp
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import matheur
from matheur import InputError
from tests.oracles import toy


def pyomo_toy(constant=0):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(domain=pyo.NonNegativeIntegers), pyo.Var(domain=pyo.NonNegativeIntegers)
    m.cap = pyo.Param(initialize=4, mutable=True)
    m.profit = pyo.Objective(expr=3 * m.x + 2 * m.y + constant, sense=pyo.maximize)
    m.total = pyo.Constraint(expr=m.x + m.y <= m.cap)
    m.part = pyo.Block()
    m.part.most = pyo.Constraint(expr=m.x <= 3)
    return m


def pulp_toy(constant=0):
    problem = pulp.LpProblem("toy", pulp.LpMaximize)
    x, y = (pulp.LpVariable(name, 0, cat="Integer") for name in "xy")
    problem += 3 * x + 2 * y + constant
    problem += x + y <= 4, "total"
    problem += x <= 3, "most"
    return problem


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


def test_pulps_mps_file_maximises_by_its_comment(tmp_path):
    pulp_toy().writeMPS(tmp_path / "toy.mps")
    assert matheur.solve(tmp_path / "toy.mps").objective == 11


def test_pyomo_parameters_fixings_and_deactivations_count():
    m = pyomo_toy()
    m.cap = 6
    assert matheur.solve(m).objective == 15
    m.part.deactivate()
    assert matheur.solve(m).objective == 18
    m.x.fix(1)
    assert matheur.solve(m).objective == 13
    assert (m.x.value, m.y.value, m.x.fixed) == (1, 5, True)
    m.y.fix(9)
    assert matheur.solve(m).details["conflict"] == ["total"]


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


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 2), "odd is quadratic"),
        (lambda m: pyo.Constraint(expr=pyo.exp(m.x) <= 2), "odd is nonlinear"),
        (lambda m: pyo.SOSConstraint(var=m.z, sos=1), "odd is a SOSConstraint"),
        (lambda m: Disjunction(expr=[[m.x == 0], [m.y == 0]]), "odd.* is a Disjunct"),
        (lambda m: pyo.Objective(expr=m.x), "several active objectives"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(add, message):
    m = pyomo_toy()
    m.z = pyo.Var([1, 2], bounds=(0, 1))
    m.odd = add(m)
    with pytest.raises(InputError, match=message):
        matheur.solve(m)


def test_pulps_sos_is_refused():
    problem = pulp_toy()
    problem.sos1[1] = dict.fromkeys(problem.variables(), 1)
    with pytest.raises(InputError, match="SOS"):
        matheur.solve(problem)
