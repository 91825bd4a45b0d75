"""Shows progress on standard error: a live line on a terminal, and plain lines elsewhere."""

import math
from typing import Any

from matheur.core.display.messages import is_terminal, tell
from matheur.core.result import Result
from matheur.core.trace import TracePoint, show
from matheur.search.search import Search


def _line(point: TracePoint, gap: str = "") -> str:
    return f"{point.seconds:7.2f} s  {show(point.objective):>16}  {gap:<12}  {point.source}  {point.step}".rstrip()


def log_text(result: Result[Any]) -> str:
    """A finished run's improvements and summary."""
    return "\n".join([*map(_line, result.trace), "", str(result), ""]).lstrip("\n")


class Progress:
    def __init__(self, search: Search) -> None:
        self._search, self._shown = search, 0
        self._live: Any = None
        if is_terminal():
            from rich.console import Console
            from rich.live import Live

            self._live = Live(console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False)
            self._live.start()

    def update(self) -> None:
        points = self._search.trace[self._shown :]
        self._shown += len(points)
        # A compiled search can improve hundreds of times a second: steps all show, but only the last improvement.
        last = next((point for point in reversed(points) if not point.step), None)
        lines = [_line(point, self._gap()) for point in points if point.step or point is last]
        if self._live is None:
            tell(*lines)
            return
        for line in lines:
            self._live.console.print(line, markup=False, highlight=False, emoji=False)
        self._live.update(self._status(), refresh=True)

    def close(self) -> None:
        self.update()
        if self._live is not None:
            self._live.stop()

    def _gap(self) -> str:
        return f"gap {self._search.gap:.2%}" if math.isfinite(self._search.gap) else ""

    def _status(self) -> Any:
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        search, clock = self._search, self._search.clock
        best, bound = (
            show(search.space.objective(cost) if math.isfinite(cost) else None) for cost in (search.cost, search.bound)
        )
        row = Table.grid(padding=(0, 2))
        bar = ProgressBar(total=clock.limit if math.isfinite(clock.limit) else None, completed=clock.seconds, width=20)
        row.add_row(bar, f"{clock.seconds:.1f} s", f"best {best}", f"bound {bound}", self._gap())
        return row
