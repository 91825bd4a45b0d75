import subprocess
import sys

import pyomo.environ as pyo
import pytest

import matheur
from tests.library_toys import pyomo_toy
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
