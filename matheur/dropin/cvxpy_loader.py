"""`problem.solve(solver=matheur.CvxpySolver())`. It stands apart, so that `from matheur import *` needs no CVXPY."""

from importlib.util import find_spec
from typing import Any

from matheur.core.errors import MatheurError


def CvxpySolver(**options: Any) -> Any:
    """Return a solver for CVXPY's linear and mixed-integer linear problems: `problem.solve(solver=CvxpySolver())`.

    The `options` of `matheur.solve` may be given here, or to `problem.solve`.
    """
    if find_spec("cvxpy") is None:
        raise MatheurError("CvxpySolver needs CVXPY: pip install cvxpy")
    from matheur.dropin.for_cvxpy import Solver

    return Solver(options)
