"""What `pyo.SolverFactory("matheur")` returns."""

import math
import shlex
from collections.abc import Mapping
from typing import Any, Self

from pyomo.common.collections import Bunch
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.environ import maximize, minimize
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from matheur.core.errors import InputError, require
from matheur.core.result import Result, Status, Stop
from matheur.dropin.keywords import Keywords, ending_text
from matheur.frontends.model import Model, Values
from matheur.frontends.pyomo_parts import is_kernel
from matheur.frontends.pyomo_terms import is_boolean
from matheur.version import __version__

_CAPABILITIES = ("linear", "integer", "sos1", "sos2")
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
    """`options` are those of `matheur.solve`, by any solver's name. The last `Result` is kept in `result`."""

    name = "matheur"

    def __init__(self, options: dict[str, Any] | None = None, **settings: Any) -> None:
        self.options, self.config = Bunch(), Bunch()
        self.set_options({**_as_mapping(options), **_as_mapping(settings.pop("solver_options", None)), **settings})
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

    def has_capability(self, capability: str) -> bool:
        return capability in _CAPABILITIES

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        for name, value in _as_mapping(options).items():
            self.options[name] = value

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
        text = _as_mapping(more.pop("options_string", None))
        given = [self.config, self.options, *map(_as_mapping, (options, solver_options)), text, more]
        given.append({"timelimit": timelimit})
        loads = load_solutions is None or bool(load_solutions)
        self.result = result = Keywords(*given).solve(model, bool(tee), start=model if warmstart else None, load=loads)
        results = _results(result)
        if result.solution is not None:
            _add_solution(results, result, result.solution.model, as_symbols=not loads)
        return results


def _as_mapping(options: Any) -> Mapping[str, Any]:
    """Pyomo also takes options as text, such as "mipgap=0.01 threads=2"."""
    if not isinstance(options, str):
        return dict(options or {})
    try:
        words = shlex.split(options)
        words = shlex.split(words[0]) if len(words) == 1 and options.strip()[0] in "'\"" else words
    except ValueError as error:
        raise InputError(f"the options {options!r} cannot be read: {error}") from None
    require(all("=" in word for word in words), f"options in text must have the form name=value, unlike {options!r}")
    return dict(word.split("=", 1) for word in words)


def _results(result: Result[Values]) -> Any:
    results = SolverResults()
    other = SolverStatus.aborted, TerminationCondition.other
    if result.solution is not None:
        other = SolverStatus.ok, TerminationCondition.feasible
    solver = results.solver
    solver.status, solver.termination_condition = _PROVEN.get(result.status) or _STOPPED.get(result.stopped_by, other)
    solver.name, solver.time, solver.wallclock_time = "matheur", result.seconds, result.seconds
    solver.termination_message = ending_text(result)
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
    solution.gap = results.problem.upper_bound - results.problem.lower_bound
    for column, (variable, value) in enumerate(zip(model.variables, result.solution.array.tolist(), strict=True)):
        if not variable.fixed and not (model.left_alone is not None and model.left_alone[column]):
            symbols.addSymbol(variable, f"x{column}")
            solution.variable[f"x{column}"] = {"Value": value > 0.5 if is_boolean(variable) else value}
            if result.reduced_costs is not None:
                solution.variable[f"x{column}"]["Rc"] = result.reduced_costs[column]
    for row, constraint in enumerate(model.constraints):
        if result.duals is not None and hasattr(constraint, "to_bounded_expression"):
            symbols.addSymbol(constraint, f"c{row}")
            solution.constraint[f"c{row}"] = {"Dual": result.duals[row]}
    if is_kernel(model.source):  # read by `model.load_solution(results.solution(0))`
        solution.symbol_map, solution.default_variable_value = symbols, None
    results.solution.insert(solution)
    results._smap, results._smap_id = symbols, id(symbols)
