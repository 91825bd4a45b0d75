"""What `pyo.SolverFactory("matheur")` returns."""

import math
from typing import Any, Self

from pyomo.common.collections import Bunch
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.environ import maximize, minimize
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from matheur.api import solve
from matheur.core.errors import InputError
from matheur.core.result import Result, Status, Stop
from matheur.frontends.model import Model, Values
from matheur.version import __version__

# What scripts written for other solvers call our options.
_ALIASES = {
    **dict.fromkeys(["timelimit", "TimeLimit", "seconds", "sec", "tmlim"], "time_limit"),
    **dict.fromkeys(["mipgap", "MIPGap", "mip_rel_gap", "ratioGap", "ratio"], "gap"),
    **dict.fromkeys(["threads", "Threads"], "workers"),
    **dict.fromkeys(["random_seed", "Seed"], "seed"),
}
_ABOUT_FILES = ("keepfiles", "symbolic_solver_labels", "report_timing", "solver_io", "io_options")  # we write none
_PROVEN = {
    Status.OPTIMAL: (SolverStatus.ok, TerminationCondition.optimal),
    Status.INFEASIBLE: (SolverStatus.warning, TerminationCondition.infeasible),
    Status.UNBOUNDED: (SolverStatus.warning, TerminationCondition.unbounded),
}
_STOPPED = {
    Stop.TIME_LIMIT: (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    Stop.ITERATIONS: (SolverStatus.aborted, TerminationCondition.maxIterations),
    Stop.TARGET: (SolverStatus.aborted, TerminationCondition.minFunctionValue),
    Stop.INTERRUPT: (SolverStatus.aborted, TerminationCondition.userInterrupt),
    Stop.CALLBACK: (SolverStatus.aborted, TerminationCondition.userInterrupt),
    Stop.GAP: (SolverStatus.ok, TerminationCondition.optimal),  # within the gap asked for, as with Pyomo's solvers
}


class PyomoSolver:
    """`options` are those of `matheur.solve`. The last `Result` is kept in `result`."""

    name = "matheur"

    def __init__(self, options: dict[str, Any] | None = None, **settings: Any) -> None:
        self.options = Bunch(**(options or {}), **_without_file_settings(settings))
        self.result: Result[Values] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """There is no licence or file to give back."""

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def set_options(self, options: dict[str, Any]) -> None:
        self.options.update(options)

    def solve(
        self,
        model: Any,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        options: dict[str, Any] | None = None,
        solver_options: dict[str, Any] | None = None,
        **more: Any,
    ) -> Any:
        if more.pop("suffixes", None):
            raise InputError("matheur returns no duals or other suffixes")
        given = [self.options, options or {}, solver_options or {}, _without_file_settings(more)]
        settings = {_ALIASES.get(name, name): value for layer in given for name, value in layer.items()}
        settings = {"progress": tee, "start": model if warmstart else None, **settings}
        if timelimit is not None:
            settings["time_limit"] = timelimit
        self.result = result = solve(model, load=load_solutions, **settings)
        if tee:
            print(result)
        results = _results(result)
        if result.solution is not None:
            _add_solution(results, result, result.solution.model, as_symbols=not load_solutions)
        return results


def _without_file_settings(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in _ABOUT_FILES}


def _results(result: Result[Values]) -> Any:
    results = SolverResults()
    other = SolverStatus.aborted, TerminationCondition.other
    if result.solution is not None:
        other = SolverStatus.ok, TerminationCondition.feasible
    solver = results.solver
    solver.status, solver.termination_condition = _PROVEN.get(result.status) or _STOPPED.get(result.stopped_by, other)
    solver.name, solver.wallclock_time = "matheur", result.seconds
    solver.termination_message = "; ".join([f"{result.status}, stopped by {result.stopped_by}", *result.notes])
    lower, upper = (result.objective, result.bound) if result.maximize else (result.bound, result.objective)
    results.problem.lower_bound = -math.inf if lower is None else lower
    results.problem.upper_bound = math.inf if upper is None else upper
    results.problem.sense = maximize if result.maximize else minimize
    results._smap_id = None
    return results


def _add_solution(results: Any, result: Result[Values], model: Model, as_symbols: bool) -> None:
    """With `as_symbols`, in the form that `model.solutions.load_from(results)` reads."""
    results.problem.number_of_variables, results.problem.number_of_constraints = (
        model.program.size,
        model.program.height,
    )
    if not as_symbols or result.solution is None:
        return
    solution, symbols = Solution(), SymbolMap()
    solution.status = SolutionStatus.optimal if result.status is Status.OPTIMAL else SolutionStatus.feasible
    solution.gap = result.gap
    for column, (variable, value) in enumerate(zip(model.variables, result.solution.array.tolist(), strict=True)):
        if not variable.fixed:
            symbols.addSymbol(variable, f"x{column}")
            solution.variable[f"x{column}"] = {"Value": value}
    results.solution.insert(solution)
    results._smap, results._smap_id = symbols, id(symbols)
