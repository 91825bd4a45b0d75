import subprocess
import sys

import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from scipy import optimize

import matheur
from tests.frontends.test_from_pyomo import pulp_toy, pyomo_toy
from tests.oracles import built, random_model, scip_answer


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


def test_pyomo_warm_starts_and_never_calls_a_time_out_optimal(capsys):
    model = built("set_covering", skills=400, crews=2000)
    model.hire.set_values(dict.fromkeys(model.hire, 1))
    with pyo.SolverFactory("matheur", options={"threads": 1}) as solver:
        results = solver.solve(model, tee=True, timelimit=1, warmstart=True)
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


@pytest.mark.parametrize(("least", "mip"), [(1.5, True), (1.5, False), (9, True)])
def test_pulp_gets_what_its_own_solver_gives(least, mip):
    answers = []
    for solver in (matheur.PulpSolver(mip=mip, msg=False, timeLimit=60), pulp.PULP_CBC_CMD(mip=mip, msg=False)):
        problem = pulp_toy(100)
        problem += problem.variables()[1] >= least, "least"
        status = problem.solve(solver)
        figures = status == 1 and (pulp.value(problem.objective), problem.constraints["most"].slack)
        answers.append((status, problem.status, problem.sol_status, figures))
    assert answers[0] == answers[1]


def test_pulp_warm_starts_and_never_calls_a_time_out_optimal():
    problem = built("rostering", nurses=40, days=28)
    for variable in problem.variables():
        variable.setInitialValue(40 if variable.name.startswith("short") else 0)
    solver = matheur.PulpSolver(msg=False, timeLimit=0.8, warmStart=True)
    assert problem.solve(solver) == pulp.LpStatusNotSolved and problem.sol_status == pulp.LpSolutionIntegerFeasible
    assert solver.result.trace[0].source == "start"


@pytest.mark.parametrize("seed", range(12))
def test_milp_takes_scipys_arguments(seed):
    program = random_model(seed)
    sign, (status, optimum) = -1 if program.maximize else 1, scip_answer(program)
    rows = program.matrix, program.row_lower, program.row_upper
    answer = matheur.milp(
        sign * program.cost,
        integrality=program.integer,
        bounds=optimize.Bounds(program.lower, program.upper),
        constraints=[rows, optimize.LinearConstraint(*rows), [rows]][seed % 3],
        options={"time_limit": 30, "disp": False},
    )
    assert answer.status == {"optimal": 0, "infeasible": 2, "unbounded": 3}[status]
    assert answer.x is None if optimum is None else np.isclose(sign * answer.fun + program.offset, optimum)
