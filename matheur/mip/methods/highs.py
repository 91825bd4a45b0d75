"""The baseline method: plain HiGHS on the whole model."""

from dataclasses import dataclass

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.user_start import use_hint
from matheur.mip.subsolvers.whole_model import solve_whole


@dataclass(frozen=True)
class PlainHighs:
    """HiGHS with its own defaults and a gap of 0. With `parallel`, its tree search uses all workers."""

    parallel: bool = False

    def run(self, lane: Lane[Program]) -> None:
        if lane.index == 0:
            use_hint(lane)
            with lane.turn("highs"):
                solve_whole(lane, "highs", as_it_is=True, threads=lane.count if self.parallel else 1)
