import math
import subprocess
import sys
import threading

import pulp
import pytest

import matheur
from matheur.frontends import from_pulp
from matheur.frontends.from_pulp import IS_PULP_4
from tests.library_toys import pulp_toy
from tests.oracles import built


def ending(problem, solver):
    """All that a script can see of how a solve ended."""
    answer = problem.solve(solver)
    return (answer.status, answer.has_solution) if IS_PULP_4 else (answer, problem.status, problem.sol_status)


@pytest.mark.parametrize(("least", "mip"), [(1.5, True), (1.5, False), (9, True)])
def test_pulp_gets_what_its_own_solver_gives(least, mip):
    own = pulp.HiGHS if IS_PULP_4 else pulp.PULP_CBC_CMD
    answers = []
    for solver in (matheur.PulpSolver(mip=mip, msg=False, timeLimit=60), own(mip=mip, msg=False)):
        problem = pulp_toy(100)
        problem += problem.variables()[1] >= least, "least"
        status = ending(problem, solver)
        figures = status[0] == 1 and (pulp.value(problem.objective), problem.get_constraint_by_name("most").slack)
        answers.append((status, figures))
    assert answers[0] == answers[1]


def test_pulp_warm_starts_and_tells_a_time_out_from_a_proof(end_time_in):
    problem = built("rostering", nurses=40, days=28)
    for variable in problem.variables():
        variable.setInitialValue(40 if variable.name.startswith("short") else 0)
    solver = matheur.PulpSolver(msg=False, timeLimit=600, warmStart=True, callback=lambda _: end_time_in(0))
    expected = (pulp.LpSolveStatus.TimeLimit, True) if IS_PULP_4 else (1, 1, pulp.LpSolutionIntegerFeasible)
    assert ending(problem, solver) == expected
    assert solver.result.trace[0].source == "start"


@pytest.mark.skipif(not IS_PULP_4, reason="PuLP 3 returns only a status")
def test_pulp_4_gets_its_statistics():
    stats = pulp_toy(100).solve(matheur.PulpSolver(msg=False))
    assert (stats.solver, stats.objective, stats.best_bound, stats.gap_rel) == ("matheur", 111, 111, 0)


def test_the_keywords_of_pulps_own_solvers_are_taken_or_noted(tmp_path):
    usual = {"keepFiles": True, "gapAbs": 0.5, "gapRel": None, "maxNodes": 1000, "threads": 0, "path": None}
    solver = matheur.PulpSolver(msg=False, logPath=str(tmp_path / "log"), options=["sec 30", "cuts off"], **usual)
    problem = pulp_toy()
    assert ending(problem, solver.copy())[0] == ending(problem, solver)[0] == 1
    assert pulp.value(problem.objective) == 11
    assert "these options mean nothing here: cuts, keepFiles" in solver.result.notes
    assert "objective   11" in (tmp_path / "log").read_text()


@pytest.mark.parametrize("options", [["sec 0"], ["--tmlim", "0"], [("TimeLimit", 0)], ["time_limit=0"]])
def test_a_time_limit_among_the_options_holds(options):
    solver = matheur.PulpSolver(msg=False, options=options)
    pulp_toy().solve(solver)
    assert solver.result.stopped_by == "time_limit"


def test_another_solvers_duals_do_not_outlast_our_solution():
    problem = pulp_toy()
    total, x = problem.get_constraint_by_name("total"), problem.variables()[0]
    total.pi, total.slack, x.dj = 2.0, 7.0, 1.0
    matheur.solve(problem)
    assert total.slack == 0 and all(dual is None or math.isnan(dual) for dual in (total.pi, x.dj))


def test_a_problem_without_an_objective_is_solved_again_after_a_change():
    problem, solver = pulp.LpProblem("feasible"), matheur.PulpSolver(msg=False)
    x = problem.add_variable("x", 0, 9, cat="Integer")
    problem += 2 * x == 4, "twice"
    problem.solve(solver)
    problem.get_constraint_by_name("twice").changeRHS(6)
    problem.resolve()
    assert x.varValue == 3 and "no objective" in solver.result.notes[0]


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_pi_and_dj_are_filled_with_cbcs_signs(sense):
    problem = pulp.LpProblem("mix", sense)
    x, y = problem.add_variable("x", 0), problem.add_variable("y", 0)
    problem += 3 * x + 2 * y
    problem += x + y == 4, "all"
    problem.solve(matheur.PulpSolver(msg=False))
    prices = problem.get_constraint_by_name("all").pi, x.dj, y.dj
    assert prices == ((2, 1, 0) if sense == pulp.LpMinimize else (3, 0, -1))


@pytest.mark.parametrize("imports", ["matheur, pulp", "pulp, matheur"])
def test_pulp_knows_the_solver_in_either_order_of_imports(imports):
    code = f"import {imports}, sys; assert 'matheur.api' not in sys.modules; print(pulp.listSolvers(True))"
    assert "'matheur'" in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_a_stored_solver_comes_back():
    solver = pulp.getSolverFromDict(matheur.PulpSolver(msg=False, timeLimit=7, seed=3).toDict())
    assert isinstance(solver, matheur.PulpSolver) and (solver.timeLimit, solver.optionsDict["seed"]) == (7, 3)


def test_a_relative_gap_above_one_is_taken_as_cbc_takes_it_with_a_note():
    solver = matheur.PulpSolver(msg=False, gapRel=5)
    pulp_toy().solve(solver)
    assert solver.result.solution and "a relative gap of 5 is 500%; for 5%, give 0.05" in solver.result.notes


def test_no_old_answer_stays_when_time_ends_before_the_problem_is_read(monkeypatch):
    problem, has_ended = pulp_toy(), threading.Event()
    problem.solve(matheur.PulpSolver(msg=False))
    translate = from_pulp.translate
    monkeypatch.setattr(from_pulp, "translate", lambda *given: has_ended.wait() and translate(*given))
    result = matheur.solve(problem, time_limit=0)
    has_ended.set()
    assert result.status == "unknown" and pulp.value(problem.objective) is None
    assert IS_PULP_4 or problem.status == pulp.LpStatusNotSolved
