import pulp
import pytest

import matheur
from tests.library_toys import pulp_toy
from tests.oracles import built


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


def test_pulp_warm_starts_and_never_calls_a_time_out_optimal(end_time_in):
    problem = built("rostering", nurses=40, days=28)
    for variable in problem.variables():
        variable.setInitialValue(40 if variable.name.startswith("short") else 0)
    solver = matheur.PulpSolver(msg=False, timeLimit=600, warmStart=True, callback=lambda _: end_time_in(0))
    assert problem.solve(solver) == pulp.LpStatusNotSolved and problem.sol_status == pulp.LpSolutionIntegerFeasible
    assert solver.result.trace[0].source == "start"
