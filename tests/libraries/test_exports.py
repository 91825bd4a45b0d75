import subprocess
import sys
from importlib.util import find_spec

import pytest

BUILDS = {
    "ortools": """
from ortools.linear_solver import pywraplp
model = solver = pywraplp.Solver.CreateSolver("SCIP")
x = solver.IntVar(0, solver.infinity(), "x")
solver.Add(2 * x <= 7)
solver.Maximize(3 * x + 100)
""",
    "mip": """
import mip
model = mip.Model(solver_name="CBC")
x = model.add_var("x", var_type=mip.INTEGER)
model += 2 * x <= 7
model.objective = mip.maximize(3 * x + 100)
""",
    "gurobipy": """
import gurobipy
model = gurobipy.Model()
x = model.addVar(name="x", vtype="I")
model.addConstr(2 * x <= 7)
model.setObjective(3 * x + 100, gurobipy.GRB.MAXIMIZE)
""",
    "pyscipopt": """
import pyscipopt
model = pyscipopt.Model()
x = model.addVar("x", vtype="I")
model.addCons(2 * x <= 7)
model.setObjective(3 * x + 100, "maximize")
""",
}
FOLLOW_THE_ERROR = """
import matheur
try:
    matheur.solve(model)
except matheur.InputError as error:
    exec(str(error).partition(": ")[2])
print(result.objective, result.solution["x"])
"""


@pytest.mark.parametrize("library", BUILDS)
def test_the_error_for_a_foreign_model_shows_lines_that_solve_it(library, tmp_path):
    if not find_spec(library):  # not imported here, since these libraries bring their own builds of HiGHS
        pytest.skip(f"{library} is not installed")
    command = [sys.executable, "-c", BUILDS[library] + FOLLOW_THE_ERROR]
    expected = "-9.0 3.0" if library == "mip" else "109.0 3.0"  # as the error says
    assert subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()[-1] == expected
