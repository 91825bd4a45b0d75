"""The row-weighting tabu search as a method of its own."""

from __future__ import annotations

from dataclasses import dataclass

from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.user_start import use_hint
from matheur.mip.subsolvers.tabu_search import PATIENCE, SOURCE, TENURE, WeightingTabu


@dataclass(frozen=True)
class Tabu:
    """A compiled search with no LP, which sets one variable at a time and raises the weights of broken rows.

    It proves nothing.

    tenure: a move may not be undone for a random number of moves up to this.
    patience: slices of search, each some tens of milliseconds, without a gain before it restarts from the pool.
    """

    tenure: int = TENURE
    patience: int = PATIENCE

    def __post_init__(self) -> None:
        check_range("tenure", self.tenure, 1, whole=True)
        check_range("patience", self.patience, 1, whole=True)

    def run(self, lane: Lane[Program]) -> None:
        use_hint(lane)
        search = WeightingTabu(lane, self.tenure, self.patience)
        while not lane.search.done:
            with lane.turn(SOURCE):
                search.advance(1)
