"""What a solve returns."""

from __future__ import annotations

import json
import os
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from html import escape
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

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


class Storable(Protocol):
    def to_json(self) -> dict[str, Any]: ...


S = TypeVar("S", bound=Storable)


class TracePoint(NamedTuple):
    """The incumbent's objective at one moment: an improvement, or a `step` that a method reports."""

    seconds: float
    objective: float
    source: str
    step: str = ""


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


@dataclass
class Contribution:
    calls: int = 0
    seconds: float = 0.0
    improvements: int = 0
    gain: float = 0.0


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
        from matheur.core.plotting import plot_run

        return plot_run(self.trace, self.bound_trace, self.seconds, path)

    def __repr__(self) -> str:
        return f"Result({self.status}, objective={self.objective}, bound={self.bound}, stopped_by={self.stopped_by})"

    def _facts(self) -> list[tuple[str, str]]:
        return [
            ("status", f"{self.status} (stopped by {self.stopped_by} after {self.seconds:.2f} s)"),
            ("objective", show(self.objective)),
            ("bound", show(self.bound) + ("" if self.gap is None else f" (gap {self.gap:.3%})")),
        ]

    def _shares(self) -> list[tuple[str, ...]]:
        """A header and a row for each method, or nothing."""
        rows = [
            (source, str(share.calls), f"{share.seconds:.2f}", str(share.improvements), f"{share.gain:.6g}")
            for source, share in sorted(self.contributions.items(), key=lambda item: -item[1].gain)
        ]
        return [("method", "calls", "seconds", "improved", "gain"), *rows] if rows else []

    def __str__(self) -> str:
        lines = [f"{name:<12}{text}" for name, text in self._facts()]
        if shares := self._shares():
            width = max(len(row[0]) for row in shares)
            lines += ["", *("{:<{}}  {:>6}  {:>8}  {:>8}  {:>12}".format(row[0], width, *row[1:]) for row in shares)]
        if self.notes:
            lines += ["", *(f"note: {note}" for note in self.notes)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        """What a notebook shows. The classes keep it from reading a dollar sign in a name as mathematics."""
        facts = [*self._facts(), *(("note", note) for note in self.notes)]
        shares = self._shares()
        tables = [
            "".join(
                f'<tr><th>{name}</th><td style="text-align: left">{escape(text)}</td></tr>' for name, text in facts
            ),
            "".join(_html_row("td" if place else "th", row) for place, row in enumerate(shares)),
        ]
        return "".join(f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>' for rows in tables if rows)


def _html_row(tag: str, cells: tuple[str, ...]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """|objective - bound| over the larger of the two in size, so that it is defined at 0."""
    if objective is None or bound is None:
        return None
    return 0.0 if objective == bound else abs(objective - bound) / max(abs(objective), abs(bound))


def show(value: float | None) -> str:
    return "none" if value is None else f"{value:.12g}"


def strict_json(document: object) -> str:
    return json.dumps(document, allow_nan=False)
