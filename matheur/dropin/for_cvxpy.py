"""The solver that `matheur.CvxpySolver()` returns."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from cvxpy import Problem, settings
from cvxpy.error import SolverError
from cvxpy.reductions.flip_objective import FlipObjective
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from matheur.core.checker import is_feasible
from matheur.core.program import Program
from matheur.core.result import Result, Status, Stop
from matheur.dropin.keywords import Keywords, ending_text
from matheur.frontends.model import Model, Values

_PROVEN = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
}
_CVXPYS_OWN = ("use_quad_obj",)
_METHOD = "matheur_method"  # the name under which `method` gets past CVXPY


class Solver(ConicSolver):
    """For linear problems, with or without integers. The last `Result` is kept in `result`."""

    MIP_CAPABLE = BOUNDED_VARIABLES = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, options: dict[str, Any]) -> None:
        super().__init__()
        self.options = options
        self.result: Result[Values] | None = None

    def name(self) -> str:
        return "MATHEUR"

    def import_solver(self) -> None:
        """It is here already."""

    def cite(self, data: Any) -> str:
        return "@misc{matheur, title = {matheur: MIP-backed matheuristics}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        data[settings.OFFSET] = inverse[settings.OFFSET]
        return data, inverse

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> Result[Values]:
        """With `warm_start`, as by default, this problem's last solution is the start if it is still one."""
        # CVXPY negates a maximised objective, and only the calling chain of reductions knows that it did.
        reductions = getattr(sys._getframe(1).f_locals.get("self"), "reductions", ())
        program = _program(data, maximize=any(isinstance(each, FlipObjective) for each in reductions))
        earlier = (solver_cache or {}).get(self.name())
        fits = warm_start and earlier is not None and len(earlier) == program.size and is_feasible(program, earlier)
        start = earlier if fits else None
        given = {name: value for name, value in solver_opts.items() if name not in _CVXPYS_OWN}
        given["method"] = given.pop(_METHOD, None)
        model = Model(program, wants_duals=not program.integer.any())
        self.result = result = Keywords(self.options, given).solve(model, bool(verbose), start=start)
        if solver_cache is not None and result.solution is not None and program.integer.any():
            solver_cache[self.name()] = result.solution.array
        return result

    def invert(self, result: Result[Values], inverse: Any) -> Any:
        facts = {settings.SOLVE_TIME: result.seconds, settings.EXTRA_STATS: result}
        if result.solution is None or result.objective is None:
            if result.status not in _PROVEN:
                raise SolverError(f"matheur found no solution: {ending_text(result)}")
            return failure_solution(_PROVEN[result.status], facts)
        duals, sign = None, -1.0 if result.maximize else 1.0
        if result.duals is not None:
            constraints = inverse[self.EQ_CONSTR] + inverse[self.NEQ_CONSTR]
            duals = utilities.get_dual_values(
                0.0 - sign * result.duals.array, utilities.extract_dual_value, constraints
            )
        status = _PROVEN.get(result.status, settings.OPTIMAL if result.stopped_by is Stop.GAP else settings.USER_LIMIT)
        return Solution(status, sign * result.objective, {inverse[self.VAR_ID]: result.solution.array}, duals, facts)


class _SolveMethods(dict[Any, Callable[..., Any]]):
    """`Problem.solve` keeps the keyword `method` for itself, and looks it up here. With our solver, it is ours."""

    def __getitem__(self, method: Any) -> Callable[..., Any]:
        if isinstance(method, str) and method in self:
            return super().__getitem__(method)

        def solve(problem: Any, solver: Any = None, *more: Any, **options: Any) -> Any:
            if not isinstance(solver, Solver):
                raise KeyError(method)
            return problem.solve(solver, *more, **options, **{_METHOD: method})

        return solve


Problem.REGISTERED_SOLVE_METHODS = _SolveMethods(Problem.REGISTERED_SOLVE_METHODS)


def _program(data: Any, maximize: bool) -> Program:
    """In the user's own sense. CVXPY's rows are equations, and then "at most"."""
    size, sides, sign = len(data[settings.C]), data[settings.B], -1.0 if maximize else 1.0
    lower, upper = (
        np.full(size, default) if data.get(key) is None else data[key].astype(float)
        for key, default in ((settings.LOWER_BOUNDS, -np.inf), (settings.UPPER_BOUNDS, np.inf))
    )
    booleans = data[settings.BOOL_IDX]
    lower[booleans], upper[booleans] = np.maximum(lower[booleans], 0), np.minimum(upper[booleans], 1)
    return Program.from_arrays(
        sign * data[settings.C],
        data[settings.A],
        np.where(np.arange(len(sides)) < data[settings.DIMS].zero, sides, -np.inf),
        sides,
        lower=lower,
        upper=upper,
        integrality=np.isin(np.arange(size), booleans + data[settings.INT_IDX]).astype(int),
        offset=sign * float(data[settings.OFFSET]),
        maximize=maximize,
    )
