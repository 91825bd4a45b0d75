"""The record of a run: its improvements and who made them, and how objectives are compared and shown."""

from dataclasses import dataclass
from typing import NamedTuple


class TracePoint(NamedTuple):
    """The incumbent's objective at one moment: an improvement, or a `step` that a method reports."""

    seconds: float
    objective: float
    source: str
    step: str = ""


@dataclass
class Contribution:
    calls: int = 0
    seconds: float = 0.0
    improvements: int = 0
    gain: float = 0.0


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """|objective - bound| over the larger of the two in size, so that it is defined at 0."""
    if objective is None or bound is None:
        return None
    return 0.0 if objective == bound else abs(objective - bound) / max(abs(objective), abs(bound))


def show(value: float | None) -> str:
    return "none" if value is None else f"{value:.12g}"
