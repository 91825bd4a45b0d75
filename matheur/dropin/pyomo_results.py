"""The `SolverResults` of a solve, with the solution where Pyomo's own solvers leave it."""

import math
from typing import Any

from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.core.kernel.objective import IObjective
from pyomo.environ import Objective, maximize, minimize
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from matheur.core.result import Result, Status, Stop
from matheur.dropin.keywords import ending_text
from matheur.frontends.model import Values
from matheur.frontends.pyomo.answer import constraint_figures, variable_figures
from matheur.frontends.pyomo.parts import is_kernel, result_suffixes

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
    Stop.ERROR: (SolverStatus.aborted, TerminationCondition.internalSolverError),
    Stop.GAP: (SolverStatus.ok, TerminationCondition.optimal),  # within the gap asked for, as with Pyomo's solvers
}
_SOLUTION_STATUSES = {
    TerminationCondition.optimal: SolutionStatus.optimal,
    TerminationCondition.feasible: SolutionStatus.feasible,
}


def solver_results(source: Any, result: Result[Values], is_loaded: bool, by_name: bool) -> Any:
    """A solution that `is_loaded` moves on to `source.solutions`, except from a kernel model, which has none."""
    results = _ending(result)
    results.problem.name = source.name
    if result.solution is None:
        return results
    solution, symbols = _solution(source, result, result.solution, by_name)
    solution.status = _SOLUTION_STATUSES.get(results.solver.termination_condition, SolutionStatus.stoppedByLimit)
    problem, program = results.problem, result.solution.model.program
    solution.gap = problem.upper_bound - problem.lower_bound
    problem.number_of_variables, problem.number_of_constraints = program.size, program.height
    problem.number_of_objectives, problem.number_of_nonzeros = len(solution.objective), program.matrix.nnz
    if is_kernel(source):  # read by `model.load_solution(results.solution(0))`
        solution.symbol_map, solution.default_variable_value = symbols, None
        results.solution.insert(solution)
        return results
    if not hasattr(source, "solutions"):  # a plain Block
        source.solutions = ModelSolutions(source)
    if is_loaded:
        source.solutions.add_symbol_map(symbols)
        source.solutions.index = source.solutions.add_solution(solution, id(symbols))
    else:  # read by `model.solutions.load_from(results)`
        results.solution.insert(solution)
        results._smap, results._smap_id = symbols, id(symbols)
    return results


def _ending(result: Result[Values]) -> Any:
    results = SolverResults()
    other = SolverStatus.aborted, TerminationCondition.noSolution
    if result.solution is not None:
        other = SolverStatus.ok, TerminationCondition.feasible
    solver = results.solver
    solver.status, solver.termination_condition = _PROVEN.get(result.status) or _STOPPED.get(result.stopped_by, other)
    solver.name, solver.time, solver.wallclock_time = "matheur", result.seconds, result.seconds
    solver.message = solver.termination_message = ending_text(result)
    lower, upper = (result.objective, result.bound) if result.maximize else (result.bound, result.objective)
    results.problem.lower_bound = -math.inf if lower is None else lower
    results.problem.upper_bound = math.inf if upper is None else upper
    results.problem.sense = maximize if result.maximize else minimize
    results._smap_id = None
    return results


def _solution(source: Any, result: Result[Values], values: Values, by_name: bool) -> tuple[Any, Any]:
    """With the map from its symbols to the model's components."""
    solution, symbols = Solution(), SymbolMap()

    def enter(table: dict[str, Any], letter: str, components: list[Any], figures: dict[str, list[Any]]) -> None:
        labels = [each.name if by_name else f"{letter}{place}" for place, each in enumerate(components)]
        symbols.addSymbols(zip(components, labels, strict=True))
        keys = [kind.capitalize() for kind in figures]
        for label, *numbers in zip(labels, *figures.values(), strict=True):
            table[label] = dict(zip(keys, numbers, strict=True))

    enter(solution.variable, "x", *variable_figures(values, result.reduced_costs))
    if result.duals is not None or any(each.local_name == "slack" for each in result_suffixes(source)):
        enter(solution.constraint, "c", *constraint_figures(values, result.duals))
    objectives = list(source.component_data_objects(IObjective if is_kernel(source) else Objective, active=True))
    enter(solution.objective, "o", objectives, {"value": [result.objective] * len(objectives)})
    return solution, symbols
