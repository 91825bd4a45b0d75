"""What a solve returns."""

from __future__ import annotations

import json
import os
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from matheur.core.display import summary
from matheur.core.trace import Contribution, TracePoint, relative_gap, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1


class Status(StrEnum):
    """What is known about the model.

    `optimal`, `infeasible` and `unbounded` are proven. `feasible` is a solution with no proof, and `unknown` is neither
    a solution nor a proof. Each equals its name as text.
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"


class Stop(StrEnum):
    """Why the solve ended. Each equals its name as text.

    `time_limit`, `gap`, `target`, `iterations`, `stall` and `callback` are the options of those names. The others are a
    `proof`, an `interrupt` by Ctrl-C, a method that has `finished` by itself, and an `error`, such as lack of memory.
    """

    PROOF = "proof"
    TIME_LIMIT = "time_limit"
    GAP = "gap"
    TARGET = "target"
    ITERATIONS = "iterations"
    STALL = "stall"
    INTERRUPT = "interrupt"
    CALLBACK = "callback"
    FINISHED = "finished"
    ERROR = "error"


class Storable(Protocol):
    def to_json(self) -> dict[str, Any]: ...


S = TypeVar("S", bound=Storable)


class PoolEntry(NamedTuple):
    objective: float
    solution: Any


@dataclass(frozen=True)
class Improvement:
    """What a callback is given: a new best `solution`, found by the method `source` after so many `seconds`.

    `objective`, `bound` and `gap` are as in a `Result`.
    """

    seconds: float
    objective: float
    bound: float | None
    gap: float | None
    source: str
    solution: Any


@dataclass(frozen=True, repr=False)
class Result(Generic[S]):
    """What a solve found, and why it ended. Print it for a summary. Objectives and bounds are in the model's own sense.

    status: a `Status`, which says what is known.
    stopped_by: a `Stop`, which says why the solve ended.
    seconds: the time taken, reading included.
    objective, solution: the best found, or None. A model's solution maps each variable or its name to a value, and its
        `array` has them in order. Each of the four problems has a type of its own.
    bound: a value that no solution beats, or None.
    maximize: whether a higher objective is better.
    trace: (seconds, objective, source, step) for each improvement, where `source` is the method. A point with a `step`
        is no improvement, but a step of local branching.
    bound_trace: (seconds, bound) for each better bound.
    pool: (objective, solution) for the best distinct solutions, best first.
    contributions: by method, its `calls`, `seconds`, `improvements`, and their sum as `gain`.
    notes: remarks for you to read, such as what became of the start.
    details: counts and facts by name, such as the "conflict" of an infeasible model.
    duals, reduced_costs: by constraint and by variable, the objective's change for each unit by which that row's side
        or that variable rises. None unless they were asked for.
    """

    status: Status
    stopped_by: Stop
    seconds: float
    objective: float | None = None
    bound: float | None = None
    solution: S | None = None
    maximize: bool = False
    trace: tuple[TracePoint, ...] = ()
    bound_trace: tuple[tuple[float, float], ...] = ()
    pool: tuple[PoolEntry, ...] = ()
    contributions: dict[str, Contribution] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)
    duals: S | None = None
    reduced_costs: S | None = None

    @property
    def gap(self) -> float | None:
        """|objective - bound| over the larger of the two in size, as a fraction. None if either is missing."""
        return relative_gap(self.objective, self.bound)

    def to_json(self) -> dict[str, Any]:
        """The result as plain data, as `--json` writes it."""
        return {
            "format_version": FORMAT_VERSION,
            "status": str(self.status),
            "stopped_by": str(self.stopped_by),
            "objective": self.objective,
            "bound": self.bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "maximize": self.maximize,
            "trace": [{key: value for key, value in point._asdict().items() if value != ""} for point in self.trace],
            "solution": None if self.solution is None else self.solution.to_json(),
            "contributions": {source: asdict(share) for source, share in self.contributions.items()},
            "notes": list(self.notes),
            "details": self.details,
        } | {
            name: prices.to_json() for name in ("duals", "reduced_costs") if (prices := getattr(self, name)) is not None
        }

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the best objective and the bound over time, and return the figure. It is saved if `path` is given."""
        from matheur.core.display.plotting import plot_run

        return plot_run(self.trace, self.bound_trace, self.seconds, path)

    def __repr__(self) -> str:
        return f"Result({self.status}, objective={self.objective}, bound={self.bound}, stopped_by={self.stopped_by})"

    def __str__(self) -> str:
        return summary.as_text(self._facts(), summary.shares(self.trace, self.contributions), self.notes)

    def _repr_html_(self) -> str:
        return summary.as_html(self._facts(), summary.shares(self.trace, self.contributions), self.notes)

    def _facts(self) -> list[tuple[str, str]]:
        facts = [
            ("status", f"{self.status} (stopped by {self.stopped_by} after {self.seconds:.2f} s)"),
            ("objective", show(self.objective)),
            ("bound", show(self.bound) + ("" if self.gap is None else f" (gap {self.gap:.3%})")),
            *summary.first_and_best(self.trace),
        ]
        if self.status in (Status.FEASIBLE, Status.UNKNOWN):
            if self.stopped_by is Stop.FINISHED:
                facts.append(("more time", "was left over: the method came to its own end"))
            elif self.stopped_by is Stop.ERROR:
                facts.append(("more time", "was left over: the search failed, as the notes say"))
            elif self.stopped_by in (Stop.ITERATIONS, Stop.STALL):
                facts.append(("more time", f"was left over: to use it, raise the option {self.stopped_by}"))
            elif self.stopped_by in (Stop.TIME_LIMIT, Stop.INTERRUPT):
                facts.append(("more time", summary.outlook(self.trace, self.seconds, self.gap)))
        return facts


def strict_json(document: object) -> str:
    return json.dumps(document, allow_nan=False)
