import subprocess
import sys

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest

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
    assert solver.result.trace[0].source == "start" and "feasible" in capsys.readouterr().out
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
