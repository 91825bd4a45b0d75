"""`matheur.milp`, with the arguments and the result of `scipy.optimize.milp`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult

from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.core.result import Status, Stop
from matheur.dropin.keywords import Keywords, ending_text, gap_to_objective

_CODES = {Status.OPTIMAL: 0, Status.INFEASIBLE: 2, Status.UNBOUNDED: 3}


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: dict[str, Any] | None = None,
) -> Any:
    """Minimise `c @ x`, as `scipy.optimize.milp` does. Returns its `OptimizeResult`, with our `Result` in `result`.

    integrality: for each variable, 0 continuous, 1 integer, 2 semi-continuous or 3 semi-integer.
    bounds: a `Bounds`, or (lower, upper). By default no variable is negative.
    constraints: a `LinearConstraint` or (matrix, lower, upper), or a list of them.
    options: a dictionary of SciPy's, or of any that `matheur.solve` takes.
    """
    try:
        bounds = Bounds(0, np.inf) if bounds is None else bounds if isinstance(bounds, Bounds) else Bounds(*bounds)
        rows = _constraints(constraints)
        matrix = _stacked([row.A for row in rows])
    except (TypeError, ValueError) as error:
        raise InputError(f"the bounds or constraints are not in a form that SciPy takes: {error}") from None
    sides = [np.concatenate([getattr(row, side) for row in rows]) for side in ("lb", "ub")] if rows else []
    kinds = 0 if integrality is None else integrality
    program = Program.from_arrays(np.atleast_1d(c), matrix, *sides, lower=bounds.lb, upper=bounds.ub, integrality=kinds)
    given = {name: value for name, value in (options or {}).items() if value is not None and name != "presolve"}
    result = Keywords(given).solve(program, shows=False)
    is_mip = program.integer.any() or program.semi is not None
    limited = result.stopped_by in (Stop.TIME_LIMIT, Stop.ITERATIONS)
    status = _CODES.get(result.status, 0 if result.stopped_by is Stop.GAP else 1 if limited else 4)
    return OptimizeResult(
        status=status,
        success=status == 0,
        message=ending_text(result),
        x=None if result.solution is None else result.solution.array,
        fun=result.objective,
        mip_dual_bound=result.bound,
        mip_gap=gap_to_objective(result),
        mip_node_count=sum(share.calls for share in result.contributions.values()) if is_mip else None,
        result=result,
    )


def _stacked(matrices: list[Any]) -> Any:
    if any(map(sparse.issparse, matrices)):
        return sparse.vstack([sparse.csr_array(matrix) for matrix in matrices])
    return np.vstack(matrices) if matrices else None


def _constraints(given: Any) -> list[Any]:
    if given is None or isinstance(given, LinearConstraint):
        return [] if given is None else [given]
    if len(given) == 3 and not any(isinstance(each, LinearConstraint) for each in given):
        try:
            return [LinearConstraint(*given)]
        except (TypeError, ValueError):
            pass  # three constraints, each a tuple
    elif len(given) == 1 and not isinstance(given[0], LinearConstraint | tuple | list):
        return [LinearConstraint(*given)]
    return [each if isinstance(each, LinearConstraint) else LinearConstraint(*each) for each in given]
