"""What `front` returns."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from matheur.core.result import FORMAT_VERSION, Status, Stop
from matheur.core.trace import show
from matheur.gap.solution import Assignment

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FrontPoint(NamedTuple):
    objective: float
    balance: float
    proven: bool  # that no assignment is better in one objective and as good in the other
    solution: Assignment


@dataclass(frozen=True, repr=False)
class Front:
    """The assignments that no other beats in both objective and balance. Print it for a table.

    points: (objective, balance, proven, solution), from the best objective to the best balance. A point is proven if it
        is known that no assignment is better in one and as good in the other.
    status: `optimal` if the points are proven to be the whole front.
    stopped_by, seconds, maximize, notes: as in a `Result`.
    """

    status: Status
    stopped_by: Stop
    seconds: float
    points: tuple[FrontPoint, ...] = ()
    maximize: bool = False
    notes: tuple[str, ...] = ()

    def hypervolume(self, reference: tuple[float, float]) -> float:
        """The area that the points dominate, up to a reference (objective, balance)."""
        import moocore

        points = [(point.objective, point.balance) for point in self.points]
        return float(moocore.hypervolume(points, ref=reference, maximise=[self.maximize, False])) if points else 0.0

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the points, and return the figure. It is saved if `path` is given."""
        from matheur.gap.pareto.plotting import plot_front

        return plot_front([point[:3] for point in self.points], self.maximize, path)

    def to_json(self) -> dict[str, Any]:
        """The front as plain data, as `--json` writes it."""
        return {
            "format_version": FORMAT_VERSION,
            "status": str(self.status),
            "stopped_by": str(self.stopped_by),
            "seconds": self.seconds,
            "maximize": self.maximize,
            "front": [point._asdict() | {"solution": point.solution.to_json()} for point in self.points],
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        return f"Front({self.status}, {len(self.points)} points, stopped_by={self.stopped_by})"

    def __str__(self) -> str:
        lines = [f"status      {self.status} (stopped by {self.stopped_by} after {self.seconds:.2f} s)"]
        if self.points:
            whole = "this is the whole front" if self.status is Status.OPTIMAL else "the front may hold others"
            lines += [f"points      {len(self.points)}, {sum(p.proven for p in self.points)} proven; {whole}", ""]
            lines.append(f"point  {'profit' if self.maximize else 'cost':>14}  {'balance':>14}  proven")
        for number, (objective, balance, proven, _) in enumerate(self.points):
            lines.append(f"{number:>5}  {show(objective):>14}  {show(balance):>14}  {'yes' if proven else 'no'}")
        if self.notes:
            lines += ["", *(f"note: {note}" for note in self.notes)]
        return "\n".join(lines)
