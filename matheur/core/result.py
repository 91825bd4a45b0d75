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
    """What is known about the model."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNKNOWN = "unknown"


class Stop(StrEnum):
    """Why the solve ended."""

    PROOF = "proof"
    TIME_LIMIT = "time_limit"
    GAP = "gap"
    TARGET = "target"
    ITERATIONS = "iterations"
    STALL = "stall"
    INTERRUPT = "interrupt"
    CALLBACK = "callback"
    FINISHED = "finished"  # the method came to its own end
    ERROR = "error"  # it could not go on after a crash, such as for lack of memory


class Storable(Protocol):
    def to_json(self) -> dict[str, Any]: ...


S = TypeVar("S", bound=Storable)


class PoolEntry(NamedTuple):
    objective: float
    solution: Any


@dataclass(frozen=True)
class Improvement:
    """What a callback is given."""

    seconds: float
    objective: float
    bound: float | None
    gap: float | None
    source: str
    solution: Any


@dataclass(frozen=True, repr=False)
class Result(Generic[S]):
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
        return relative_gap(self.objective, self.bound)

    def to_json(self) -> dict[str, Any]:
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
        """The incumbent and the bound over time, marked by method. Saved if `path` is given."""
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
