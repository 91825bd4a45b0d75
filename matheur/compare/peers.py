"""The MIP solvers that any problem can be compared with. Each builds its model, and returns the function to run it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from operator import eq, ge, le
from typing import Any

import numpy as np

from matheur.core.machine import usable_cores
from matheur.core.program import Program
from matheur.engine.command import PeerRun

Solve = Callable[[PeerRun], None]


@dataclass(frozen=True)
class MipPeer:
    build: Callable[[Program], Solve]
    module: str
    package: str
    traces: bool = True
    is_ready: Callable[[], object] = lambda: True  # whether it has all else that it needs


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _row(program: Program, row: int) -> Iterator[tuple[int, float]]:
    span = slice(*program.matrix.indptr[row : row + 2])
    return zip(program.matrix.indices[span].tolist(), program.matrix.data[span].tolist(), strict=True)


def scip_model(program: Program) -> tuple[Any, list[Any]]:
    """The model, less the objective's constant, and its variables."""
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    columns = zip(program.integer, program.lower, program.upper, program.cost, strict=True)
    x = [model.addVar("", "CI"[int(whole)], _finite(low), _finite(high), cost) for whole, low, high, cost in columns]
    for row in range(program.height):
        sides = _finite(program.row_lower[row]), _finite(program.row_upper[row])
        if sides != (None, None):
            body = pyscipopt.quicksum(value * x[column] for column, value in _row(program, row))
            model.addCons(pyscipopt.ExprCons(body, *sides))
    return model, x


def scip(program: Program) -> Solve:
    """SCIP's defaults. Its tree search has one thread."""
    import pyscipopt

    model, x = scip_model(program)

    def solve(run: PeerRun) -> None:
        def report(*_: Any) -> None:
            solution = model.getBestSol()
            run.found(np.array([model.getSolVal(solution, variable) for variable in x]))

        model.attachEventHandlerCallback(report, [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND])
        model.setParams({"limits/time": run.time_limit, "randomization/randomseedshift": run.seed % 2**31})
        model.optimize()
        if model.getNSols():
            report()
        if model.getStatus() == "infeasible":
            run.bounded(math.inf)
        elif abs(model.getDualbound()) < 1e19:
            run.bounded(model.getDualbound() + program.offset)

    return solve


def cp_sat(program: Program) -> Solve:
    """CP-SAT, which puts continuous variables on a grid: its bound counts only where there are none."""
    from ortools.math_opt import model_pb2
    from ortools.math_opt.python import mathopt

    proto, matrix = model_pb2.ModelProto(), program.matrix.sorted_indices()
    for part, lower, upper in (
        (proto.variables, program.lower, program.upper),
        (proto.linear_constraints, program.row_lower, program.row_upper),
    ):
        part.ids.extend(range(len(lower)))
        part.lower_bounds.extend(lower.tolist())
        part.upper_bounds.extend(upper.tolist())
    proto.variables.integers.extend(program.integer.tolist())
    proto.objective.linear_coefficients.ids.extend(np.flatnonzero(program.cost).tolist())
    proto.objective.linear_coefficients.values.extend(program.cost[program.cost != 0].tolist())
    proto.linear_constraint_matrix.row_ids.extend(program.entry_rows.tolist())
    proto.linear_constraint_matrix.column_ids.extend(matrix.indices.tolist())
    proto.linear_constraint_matrix.coefficients.extend(matrix.data.tolist())
    model = mathopt.Model.from_model_proto(proto)

    def solve(run: PeerRun) -> None:
        def report(solution: Any) -> None:
            values = np.zeros(program.size)
            values[[variable.id for variable in solution]] = list(solution.values())
            run.found(values)

        def on_solution(data: Any) -> Any:
            report(data.solution)
            return mathopt.CallbackResult()

        # Its portfolio needs eight threads, which is fair only while the process is held to its cores.
        threads = max(8, run.workers) if usable_cores() <= run.workers else run.workers
        parameters = mathopt.SolveParameters(
            time_limit=timedelta(seconds=run.time_limit),
            threads=threads,
            random_seed=run.seed % 2**31,
            relative_gap_tolerance=0.0,
        )
        nonzeros = mathopt.VariableFilter(skip_zero_values=True)
        wanted = mathopt.CallbackRegistration(events={mathopt.Event.MIP_SOLUTION}, mip_solution_filter=nonzeros)
        try:
            result = mathopt.solve(
                model, mathopt.SolverType.CP_SAT, params=parameters, callback_reg=wanted, cb=on_solution
            )
        except AttributeError as error:
            # OR-Tools 9.15 fails while it words its own error, which hides the reason.
            raise (error.__context__ or error) from None
        if result.has_primal_feasible_solution():
            report(result.variable_values())
        if program.integer.all() and np.isfinite(program.upper - program.lower).all():
            infeasible = result.termination.reason == mathopt.TerminationReason.INFEASIBLE
            run.bounded(math.inf if infeasible else result.termination.objective_bounds.dual_bound + program.offset)

    return solve


def _cbc_command() -> Any:
    """PuLP 3 brings a CBC. PuLP 4 finds one in the package cbcbox, or on the PATH."""
    import pulp

    return getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)


def cbc(program: Program) -> Solve:
    """CBC, through PuLP. It gives its solution only at the end."""
    import pulp

    problem = pulp.LpProblem("model")
    variable = getattr(problem, "add_variable", pulp.LpVariable)
    columns = enumerate(zip(program.lower, program.upper, program.integer, strict=True))
    kinds = pulp.LpContinuous, pulp.LpInteger
    x = [variable(f"x{j}", _finite(low), _finite(high), kinds[int(whole)]) for j, (low, high, whole) in columns]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    problem += expression(list(zip(x, program.cost.tolist(), strict=True)))
    for row in range(program.height):
        lower, upper = float(program.row_lower[row]), float(program.row_upper[row])
        terms = [(x[column], value) for column, value in _row(program, row)]
        for relation, side in [(eq, lower)] if lower == upper else [(ge, lower), (le, upper)]:
            if math.isfinite(side):
                problem += relation(expression(terms), side)

    def solve(run: PeerRun) -> None:
        options = [f"randomCbcSeed {run.seed % 2**30 + 1}"]
        ended = problem.solve(_cbc_command()(msg=False, timeLimit=run.time_limit, threads=run.workers, options=options))
        if isinstance(ended, int):
            is_proven = problem.sol_status == pulp.LpSolutionOptimal
            has_solution = is_proven or problem.sol_status == pulp.LpSolutionIntegerFeasible
        else:
            is_proven, has_solution = ended.status == pulp.LpSolveStatus.Optimal, ended.has_solution
        if has_solution:
            values = np.array([variable.varValue or 0.0 for variable in x])
            run.found(values)
            if is_proven:
                run.bounded(program.objective(values))

    return solve


MIP_PEERS = {
    "scip": MipPeer(scip, "pyscipopt", "pyscipopt"),
    "cp-sat": MipPeer(cp_sat, "ortools", "ortools"),
    "cbc": MipPeer(cbc, "pulp", "'pulp[cbc]'", traces=False, is_ready=lambda: _cbc_command()(msg=False).available()),
}
