"""The package's entry points."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Unpack

from matheur.core.errors import require
from matheur.core.options import SolveOptions
from matheur.core.result import Result
from matheur.engine.lane import Method
from matheur.engine.run import solve_problem
from matheur.files.text import PathLike
from matheur.gap.formats import read
from matheur.gap.instance import Assignment, Instance
from matheur.gap.pareto.result import Front
from matheur.gap.pareto.run import find_front
from matheur.gap.problem import PROBLEM

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _source(instance: Any) -> Instance | Callable[[], Instance]:
    if isinstance(instance, Instance):
        return instance
    readable = isinstance(instance, str | os.PathLike) or hasattr(instance, "itertuples")
    require(readable, f"expected a gap.Instance, a path or a DataFrame, not {type(instance).__name__}")
    return lambda: read(instance)


def solve(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Result[Assignment]:
    """The best assignment that the method finds within the limits. A path is read on the clock."""
    return solve_problem(PROBLEM, _source(instance), method, start, options)


def front(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Front:
    """The assignments that trade cost against balance, with those that are proven marked."""
    return find_front(_source(instance), method, start, options)


def plot(instance: Instance, solution: Assignment, path: PathLike | None = None) -> Figure:
    """Each agent's load against its capacity. Saved if `path` is given."""
    from matheur.gap.plotting import plot_loads

    require(solution is not None, "there is no solution to plot")
    return plot_loads(instance, PROBLEM.decode(instance, PROBLEM.encode(instance, solution)), path)
