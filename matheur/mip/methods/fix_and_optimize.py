"""Fix-and-optimise over the user's own groups of variables (Pochet and Wolsey 2006)."""

from dataclasses import dataclass

import numpy as np

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.mip.first.by_highs import first_solution
from matheur.mip.first.user_start import use_hint
from matheur.mip.methods.grouped import Grouped
from matheur.mip.methods.relax_and_fix import relax_and_fix
from matheur.mip.subsolvers.sub_mip import solve_part, with_continuous


@dataclass(frozen=True, eq=False)
class FixAndOptimize(Grouped):
    """Solve for each window of groups in turn with the others fixed. A round without gain widens the window.

    groups, window: as for `RelaxAndFix`.
    """

    def run(self, lane: Lane[Program]) -> None:
        search, groups, width = lane.search, self.columns(lane), self.window
        use_hint(lane)
        if search.best is None and lane.index == 0:
            relax_and_fix(lane, groups, self.window, min(search.clock.remaining / 4, 600))
        first_solution(lane)
        ungrouped = np.setdiff1d(lane.instance.integers, np.concatenate(groups))
        while not search.done and (best := search.best):
            starts = np.arange(max(1, len(groups) - width + 1))
            seconds = min(60.0, max(0.2, search.clock.remaining / (2 * len(starts))))
            closed = True
            for first in np.roll(starts, -lane.index * len(starts) // lane.count):
                free = with_continuous(lane.instance, np.concatenate([ungrouped, *groups[first : first + width]]))
                if not search.done:
                    with lane.turn("fix-and-optimize"):
                        base = (search.best or best).vector
                        closed &= solve_part(
                            lane, free, base, "fix-and-optimize", seconds=seconds, effort=Effort.LEAN
                        ).closed
            if search.cost >= best.cost:
                if width >= len(groups) and closed:
                    return
                width += 1
