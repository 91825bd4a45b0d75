"""One model in each library, and all that a program can see of it after a solve by matheur or by the library's own."""

import contextlib
import math
from typing import NamedTuple

import highspy
import numpy as np
import pulp
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from scipy import optimize

import matheur
from matheur.frontends.from_pulp import IS_PULP_4


class Task(NamedTuple):
    """Maximise `profit @ x` with `matrix @ x <= sides` and x from 0 to `most`."""

    profit: list
    matrix: list
    sides: list
    most: int
    is_whole: bool


def dot(numbers, variables):
    return sum(number * variable for number, variable in zip(numbers, variables, strict=True))


def known(numbers):
    """None if there are none, however the library says so."""
    numbers = [math.nan if number is None else float(number) for number in numbers]
    return None if np.isnan(numbers).all() else numbers


class Pulp:
    def __init__(self, task):
        self.problem = problem = pulp.LpProblem("task", pulp.LpMaximize)
        kind = "Integer" if task.is_whole else "Continuous"
        self.x = [problem.add_variable(f"x{place}", 0, task.most, cat=kind) for place in range(len(task.profit))]
        problem += dot(task.profit, self.x)
        for place, (row, side) in enumerate(zip(task.matrix, task.sides, strict=True)):
            problem += dot(row, self.x) <= side, f"row{place}"
        self.rows = [problem.get_constraint_by_name(f"row{place}") for place in range(len(task.sides))]

    def ask_too_much(self):
        self.problem += self.x[0] >= 1000

    def solve(self, is_ours, seconds):
        name = "matheur" if is_ours else "SCIP_PY" if IS_PULP_4 else "PULP_CBC_CMD"
        answer = self.problem.solve(pulp.getSolver(name, msg=False, timeLimit=seconds))
        return self.seen((answer.status, answer.has_solution) if IS_PULP_4 else answer)

    def seen(self, answer):
        return {
            "ending": answer if IS_PULP_4 else (answer, self.problem.status, self.problem.sol_status),
            "solved": answer[1] if IS_PULP_4 else answer == pulp.LpStatusOptimal,
            "objective": pulp.value(self.problem.objective),
            "values": known(each.varValue for each in self.x),
            "duals": known(each.pi for each in self.rows),
            "reduced costs": known(each.dj for each in self.x),
            "slacks": known(each.slack for each in self.rows),
        }


class PulpByFunction(Pulp):
    def solve(self, is_ours, seconds):
        if IS_PULP_4:
            pytest.skip("a problem of PuLP 4 holds no status")
        if not is_ours:
            return super().solve(is_ours, seconds)
        matheur.solve(self.problem, time_limit=seconds, duals=True)
        return self.seen(self.problem.status)


class Pyomo:
    """Beside CBC, which is the one that PuLP 3 brings."""

    def __init__(self, task):
        self.model = m = pyo.ConcreteModel()
        m.x = pyo.Var(
            range(len(task.profit)), bounds=(0, task.most), domain=pyo.Integers if task.is_whole else pyo.Reals
        )
        self.x = list(m.x.values())
        m.profit = pyo.Objective(expr=dot(task.profit, self.x), sense=pyo.maximize)
        m.rows = pyo.Constraint(range(len(task.sides)), rule=lambda _, i: dot(task.matrix[i], self.x) <= task.sides[i])
        if not task.is_whole:
            m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))

    def ask_too_much(self):
        self.model.more = pyo.Constraint(expr=self.x[0] >= 1000)

    def results(self, is_ours, seconds):
        if IS_PULP_4:
            pytest.skip("PuLP 4 brings no CBC")
        if is_ours:
            return pyo.SolverFactory("matheur").solve(self.model, options={"sec": seconds})
        cbc = pyo.SolverFactory("cbc", executable=pulp.PULP_CBC_CMD().path)
        return cbc.solve(self.model, options={"sec": seconds})

    def solve(self, is_ours, seconds):
        m, results = self.model, self.results(is_ours, seconds)
        is_solved = not any(each.stale for each in self.x)
        return {
            "ending": (results.solver.status, results.solver.termination_condition),
            "solved": is_solved,
            "objective": pyo.value(m.profit) if is_solved else None,
            "values": known(each.value for each in self.x if not each.stale),
            "duals": known(map(m.dual.get, m.rows.values()) if hasattr(m, "dual") else []),
            "reduced costs": known(map(m.rc.get, self.x) if hasattr(m, "rc") else []),
            "solutions returned": len(results.solution),
        } | self.stored(results)

    def stored(self, results):
        self.model.solutions.store_to(results)
        return {"stored": [(each.status, sorted(each.variable), sorted(each.objective)) for each in results.solution]}


class PyomoLoadedLater(Pyomo):
    """Beside HiGHS."""

    def results(self, is_ours, seconds):
        solver = pyo.SolverFactory("matheur" if is_ours else "highs")
        results = solver.solve(self.model, timelimit=seconds, load_solutions=False)
        if len(results.solution):
            self.model.solutions.load_from(results)
        return results


class PyomoKernel(Pyomo):
    def __init__(self, task):
        self.model = m = pmo.block()
        kind = pmo.IntegerSet if task.is_whole else pmo.RealSet
        self.x = m.x = pmo.variable_list(pmo.variable(kind, lb=0, ub=task.most) for _ in task.profit)
        m.profit = pmo.objective(dot(task.profit, m.x), sense=pmo.maximize)
        rows = (pmo.constraint(dot(row, m.x) <= side) for row, side in zip(task.matrix, task.sides, strict=True))
        m.rows = pmo.constraint_dict(enumerate(rows))
        if not task.is_whole:
            m.dual, m.rc = (pmo.suffix(direction=pmo.suffix.IMPORT) for _ in range(2))

    def ask_too_much(self):
        self.model.more = pmo.constraint(self.x[0] >= 1000)

    def stored(self, results):
        for solution in results.solution:
            self.model.load_solution(solution)
        return {"stored": [solution.status for solution in results.solution]}


class Scipy:
    def __init__(self, task):
        self.task, self.least = task, np.zeros(len(task.profit))

    def ask_too_much(self):
        self.least[0] = 1000

    def solve(self, is_ours, seconds):
        task = self.task
        answer = (matheur if is_ours else optimize).milp(
            np.negative(task.profit),
            integrality=int(task.is_whole),
            bounds=(0, task.most),
            constraints=[(task.matrix, -np.inf, task.sides), (np.eye(len(self.least)), self.least, np.inf)],
            options={"time_limit": seconds},
        )
        is_solved = answer.x is not None
        return {
            "ending": (answer.status, answer.success),
            "solved": is_solved,
            "objective": -answer.fun if is_solved else answer.fun,
            "values": known(answer.x) if is_solved else None,
        }


class Highspy:
    def __init__(self, task):
        self.highs = h = highspy.Highs()
        h.silent()
        self.x = [(h.addIntegral if task.is_whole else h.addVariable)(0, task.most) for _ in task.profit]
        h.addConstrs(dot(row, self.x) <= side for row, side in zip(task.matrix, task.sides, strict=True))
        h.setObjective(dot(task.profit, self.x), highspy.ObjSense.kMaximize)

    def ask_too_much(self):
        self.highs.addConstr(self.x[0] >= 1000)

    def solve(self, is_ours, seconds):
        """It cannot be told a status, an objective or duals."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        matheur.solve(self.highs, time_limit=seconds) if is_ours else self.highs.run()
        solution = self.highs.getSolution()
        return {"solved": solution.value_valid, "values": list(solution.col_value) if solution.value_valid else None}


class Linopy:
    def __init__(self, task):
        self.model = m = pytest.importorskip("linopy").Model()
        array = pytest.importorskip("xarray").DataArray
        items, rows = {"item": range(len(task.profit))}, {"row": range(len(task.sides))}
        self.x = m.add_variables(0, array([task.most] * len(task.profit), items), name="x", integer=task.is_whole)
        m.add_constraints(
            (array(task.matrix, rows | items) * self.x).sum("item") <= array(task.sides, rows), name="rows"
        )
        m.add_objective((array(task.profit, items) * self.x).sum(), sense="max")

    def ask_too_much(self):
        self.model.add_constraints(self.x.loc[0] >= 1000)

    def solve(self, is_ours, seconds):
        m = self.model
        matheur.solve(m, time_limit=seconds) if is_ours else m.solve("highs", output_flag=False, time_limit=seconds)
        values = known(np.ravel(m.variables["x"].data.get("solution", math.nan)))
        return {
            "ending": (m.status, m.termination_condition),
            "solved": values is not None and math.isfinite(m.objective.value),
            "objective": known([m.objective.value]) and m.objective.value,
            "values": values,
            "duals": known(np.ravel(m.constraints["rows"].data.get("dual", math.nan))),
        }


class Cvxpy:
    def __init__(self, task):
        self.cp = cp = pytest.importorskip("cvxpy")
        self.x = x = cp.Variable(len(task.profit), integer=task.is_whole, bounds=[0, task.most])
        self.rows, self.least = np.array(task.matrix) @ x <= task.sides, cp.Parameter(value=0)
        self.problem = cp.Problem(cp.Maximize(np.array(task.profit) @ x), [self.rows, x[0] >= self.least])

    def ask_too_much(self):
        self.least.value = 1000

    def solve(self, is_ours, seconds):
        with contextlib.suppress(self.cp.SolverError):  # no solution in time
            self.problem.solve(solver=matheur.CvxpySolver() if is_ours else "HIGHS", time_limit=seconds)
        is_solved = self.x.value is not None
        return {
            "ending": self.problem.status,
            "solved": is_solved,
            "objective": self.problem.value,
            "values": known(self.x.value) if is_solved else None,
            "duals": None if self.rows.dual_value is None else known(self.rows.dual_value),
        }


CALLERS = [Pulp, PulpByFunction, Pyomo, PyomoLoadedLater, PyomoKernel, Scipy, Highspy, Linopy, Cvxpy]
