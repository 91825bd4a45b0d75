"""The options that every `solve` takes."""

from __future__ import annotations

import functools
import inspect
import math
import os
from collections.abc import Callable
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, NamedTuple, ParamSpec, TypedDict, TypeVar

from matheur.core import limits
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.machine import usable_cores
from matheur.core.result import Improvement

A = ParamSpec("A")
T = TypeVar("T")


class SolveOptions(TypedDict, total=False):
    time_limit: float | None
    workers: int | None
    seed: int
    gap: float
    target: float | None
    stall: float | None
    iterations: int | None
    callback: Callable[[Improvement], object] | None
    progress: bool
    solution_file: str | os.PathLike[str] | None
    pool_size: int


class LibraryGap(NamedTuple):
    """A gap to stop at, as Pyomo's, PuLP's and SciPy's solvers measure it: against the objective alone."""

    relative: float = 0.0
    absolute: float = 0.0

    def is_reached(self, cost: float, bound: float) -> bool:
        return cost - bound <= max(self.absolute, self.relative * abs(cost))


@dataclass(frozen=True)
class Options:
    """
    time_limit: in seconds, reading included; None for no limit.
    workers: how many searches run side by side, each on a core. By default the usable cores, and at most 8.
    seed: of all random choices. With `workers=1` and `iterations`, the same seed gives the same result.
    gap: stop when the result's gap is at most this fraction; 0.01 is 1%.
    target: stop at this objective, or a better one.
    stall: stop after so many seconds without an improvement on a solution.
    iterations: stop after so many sub-MIPs or slices of compiled search, which take some tens of milliseconds.
    callback: called on your thread with each improvement, which has `seconds`, `objective`, `bound`, `gap`, `source`
        and `solution`. If it returns true, the solve stops.
    progress: show progress on standard error.
    solution_file: a path that is rewritten at each improvement, so that a killed run can start again from it.
    pool_size: how many distinct solutions to return in the result's `pool`.
    """

    time_limit: float | None = 60.0
    workers: int | None = None
    seed: int = 0
    gap: float = 0.0
    target: float | None = None
    stall: float | None = None
    iterations: int | None = None
    callback: Callable[[Improvement], object] | None = None
    progress: bool = False
    solution_file: str | os.PathLike[str] | None = None
    pool_size: int = 10
    library_gap: LibraryGap | None = None  # for the drop-ins alone

    def __post_init__(self) -> None:
        check_range("gap", self.gap, 0)
        require(self.gap < 1, f"gap must be a fraction below 1, such as 0.01 for 1%, not {self.gap!r}")
        check_range("seed", self.seed, 0, whole=True)
        check_range("pool_size", self.pool_size, 1, whole=True)
        for name, least, most, whole in (
            ("time_limit", 0, math.inf, False),
            ("stall", 0, math.inf, False),
            ("target", -math.inf, math.inf, False),
            ("workers", 1, limits.WORKERS, True),
            ("iterations", 1, math.inf, True),
        ):
            if getattr(self, name) is not None:
                check_range(name, getattr(self, name), least, most, whole=whole)
        require(self.callback is None or callable(self.callback), "callback must be a function")

    @property
    def lanes(self) -> int:
        return self.workers or min(usable_cores(), 8)

    @property
    def repeatable(self) -> bool:
        """Whether methods must measure their effort in work done, never in seconds."""
        return self.iterations is not None and self.lanes == 1


def with_options(solve: Callable[A, T]) -> Callable[A, T]:
    """Spells out the `**options` of a `solve` in its signature and its docstring, and refuses any other."""
    *own, _ = inspect.signature(solve).parameters.values()
    shared = inspect.signature(Options).parameters
    shown = [
        *own,
        *(shared[name].replace(kind=inspect.Parameter.KEYWORD_ONLY) for name in SolveOptions.__annotations__),
    ]
    known = {*shared, *(each.name for each in own)}

    @functools.wraps(solve)
    def checked(*arguments: A.args, **keywords: A.kwargs) -> T:
        for name in sorted(keywords.keys() - known):
            raise unknown_name("option", name, [each.name for each in shown[1:]])
        return solve(*arguments, **keywords)

    vars(checked)["__signature__"] = inspect.Signature([each.replace(annotation=each.empty) for each in shown])
    return with_text(Options.__doc__, checked)


def with_text(text: str | None, function: Callable[A, T]) -> Callable[A, T]:
    """Ends a function's docstring with the text on options that it shares with others."""
    function.__doc__ = "\n".join(inspect.cleandoc(part or "") for part in (function.__doc__, text))
    return function


def check_range(name: str, value: Any, least: float, most: float = math.inf, *, whole: bool = False) -> None:
    right_kind = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not right_kind or not least <= value <= most:
        span = f" from {least:g} to {most:g}" if most < math.inf else f" of at least {least:g}"
        raise InputError(f"{name} must be a {'whole ' * whole}number{span if least > -math.inf else ''}, not {value!r}")


def check_switches(settings: object, *names: str) -> None:
    for name in names:
        value = getattr(settings, name)
        require(isinstance(value, bool), f"{name} must be True or False, not {value!r}")


def keywords(settings: Any, kind: type) -> dict[str, Any]:
    """The settings that `kind` declares, by name. Any that a user's subclass adds are left out."""
    return {field.name: getattr(settings, field.name) for field in fields(kind)}
