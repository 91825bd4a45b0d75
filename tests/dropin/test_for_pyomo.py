import json
import subprocess
import sys

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.gdp import Disjunction

import matheur
from tests.library_toys import kernel_toy, pyomo_toy
from tests.oracles import built


@pytest.mark.parametrize("imports", ["matheur, pyomo.environ as pyo", "pyomo.environ as pyo, matheur"])
def test_pyomo_knows_the_solver_in_either_order_of_imports(imports):
    code = f"import {imports}; print(type(pyo.SolverFactory('matheur')).__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "PyomoSolver"


def test_pyomo_loads_values_now_or_later():
    model = pyomo_toy()
    results = pyo.SolverFactory("matheur").solve(model, load_solutions=False)
    assert pyo.check_optimal_termination(results) and model.x.value is None
    assert results.problem.lower_bound == results.problem.upper_bound == 11
    model.solutions.load_from(results)
    assert pyo.value(model.profit) == 11


def test_pyomo_warm_starts_and_never_calls_a_time_out_optimal(capsys, end_time_in):
    model = built("set_covering", skills=400, crews=2000)
    model.hire.set_values(dict.fromkeys(model.hire, 1))
    with pyo.SolverFactory("matheur", options={"threads": 1}) as solver:
        results = solver.solve(model, tee=True, timelimit=600, warmstart=True, callback=lambda _: end_time_in(0))
    assert results.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit
    shown = capsys.readouterr()
    assert solver.result.trace[0].source == "start" and "feasible" in shown.out and not shown.err
    assert pyo.value(model.wages) == results.problem.upper_bound


def test_pyomo_reports_infeasibility_and_misspelt_options():
    model, solver = pyomo_toy(), pyo.SolverFactory("matheur")
    model.cap = -1
    assert solver.solve(model).solver.termination_condition == pyo.TerminationCondition.infeasible
    solver.options["time_limt"] = 3
    with pytest.raises(matheur.InputError, match="time_limit"):
        solver.solve(model)


def test_the_keywords_of_pyomos_own_solvers_are_taken_or_noted(tmp_path):
    model, solver = pyomo_toy(), pyo.SolverFactory("matheur", executable=None, solver_io="lp")
    solver.set_options("threads=0 MIPFocus=1")
    solver.options.update({"mipgap": "0.01", "Method": 2, "seed": "3", "TimeLimit": None})
    usual = {"logfile": tmp_path / "log", "keepfiles": False, "solnfile": None, "options_string": "sec=30.5"}
    results = solver.solve(model, timelimit="60", **usual)
    assert pyo.check_optimal_termination(results) and pyo.value(model.profit) == 11
    assert results.solver.time == solver.result.seconds and "objective   11" in (tmp_path / "log").read_text()
    assert "mean nothing here: solver_io, MIPFocus, Method" in results.solver.termination_message


@pytest.mark.parametrize("build", [pyomo_toy, kernel_toy])
def test_a_later_load_leaves_unused_variables_alone(build):
    model = build()
    model.spare = pyo.Var() if build is pyomo_toy else pmo.variable()
    results = pyo.SolverFactory("matheur").solve(model, load_solutions=False)
    assert results.solution(0).gap == 0
    if build is pyomo_toy:
        model.solutions.load_from(results)
    else:
        model.load_solution(results.solution(0))
    assert pyo.value(model.profit) == 11 and model.spare.value is None


def test_other_solvers_ways_to_give_a_limit_or_none():
    solver = pyo.SolverFactory("matheur")
    solver.solve(pyomo_toy(), options={"method": 2, "NodeLimit": float("inf"), "seed": -1, "mip_limits_nodes": -1})
    assert solver.result.objective == 11 and solver.result.notes == ("these options mean nothing here: method",)
    solver.config.time_limit = -5
    with pytest.raises(matheur.InputError, match="time_limit"):
        solver.solve(pyomo_toy())


def test_duals_come_with_a_later_load_too():
    m = pyomo_toy()
    m.y.domain, m.dual, m.rc = (
        pyo.Reals,
        pyo.Suffix(direction=pyo.Suffix.IMPORT),
        pyo.Suffix(direction=pyo.Suffix.IMPORT),
    )
    m.solutions.load_from(pyo.SolverFactory("matheur").solve(m, load_solutions=False))
    assert (m.dual[m.total], m.rc[m.x]) == (2, 1)


@pytest.mark.parametrize("loads", [True, False])
def test_a_slack_is_the_side_less_the_body(loads):
    m = pyomo_toy()
    m.slack = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.more = pyo.Constraint(range(4), rule=lambda m, i: [m.y <= 6, m.x + 1 >= 2, (0, m.x, 9), (-4, m.x, 4)][i])
    results = pyo.SolverFactory("matheur").solve(m, load_solutions=loads)
    if not loads:
        m.solutions.load_from(results)
    assert [m.slack[each] for each in (m.total, *m.more.values())] == [0, 5, -2, 6, -7]


@pytest.mark.parametrize("value", [0.2, "0.2", "off"])
def test_another_solvers_heuristics_are_not_taken_for_ours(value):
    solver = pyo.SolverFactory("matheur")
    solver.solve(pyomo_toy(), options={"heuristics": value})
    assert solver.result.notes == ("these options mean nothing here: heuristics",)
    with pytest.raises(matheur.InputError, match="heuristics must be a list of your own functions"):
        matheur.solve(pyomo_toy(), heuristics=value)


def test_mbigm_finds_its_big_ms_and_an_impossible_disjunct_with_us():
    m = pyomo_toy()
    m.x.setub(9), m.y.setub(9)
    m.choice = Disjunction(expr=[[m.x + m.y <= 2], [m.x - m.y <= -1], [m.x + m.y >= 99]])
    pyo.TransformationFactory("gdp.mbigm").apply_to(m, solver=pyo.SolverFactory("matheur"), threads=1)
    assert matheur.solve(m).objective == 9


def test_the_pyomo_command_solves_with_us(tmp_path):
    (tmp_path / "toy.py").write_text(
        "import pyomo.environ as pyo\nmodel = pyo.ConcreteModel()\n"
        "model.x = pyo.Var(bounds=(2.5, 9), domain=pyo.Integers)\nmodel.cost = pyo.Objective(expr=2 * model.x)\n"
    )
    command = "-m pyomo.scripting.pyomo_main solve --solver=matheur --results-format=json toy.py"
    subprocess.run([sys.executable, *command.split()], cwd=tmp_path, check=True)
    solution = json.loads((tmp_path / "results.json").read_text())["Solution"][1]
    assert (solution["Objective"], solution["Variable"]) == ({"cost": {"Value": 6}}, {"x": {"Value": 3}})
