"""Local branching (Fischetti and Lodi 2003) over a core, on the compiled tree search.

The default leaves it out. The ablation adds it, to show what it would earn.
"""

import numpy as np

from matheur.core.arrays import placed
from matheur.core.program import Program
from matheur.mip.moves import neighbourhoods
from matheur.mip.moves.compiled_moves import cutoff_below
from matheur.mip.moves.improver import Improver, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.subsolvers.compiled_sub_mip import solve_compiled
from matheur.mip.subsolvers.distance import distance
from matheur.mip.subsolvers.part_lane import part_lane
from matheur.mip.subsolvers.sub_mip import submit

SOURCE = "local-branching"
_RADIUS = 12  # well under the paper's 20, since a sub-MIP here has a twentieth of a second
_SHRINK, _WIDEN = 0.5, 1.5
_MOST_STEPS = 4  # on one core, since each leaves a dense row
_ESCAPE_SHARE = 0.5  # of a move's seconds, since an escape needs a solution and not the best one


class _Core:
    """The columns that are free, and their program less what the cuts have removed."""

    def __init__(self, improver: Improver, view: View) -> None:
        ranks = neighbourhoods.core(view)
        ranks = neighbourhoods.region(view) if ranks is None or view.rng.random() < 0.5 else ranks
        self.free = view.analysis.with_followers(improver.freed(ranks, view))
        self.centre, self.remaining = view.x, view.program.restricted(self.free, view.x)
        self.binaries = np.flatnonzero(self.remaining.binary & view.analysis.decisions[self.free])

    def between(self, least: float, most: float) -> Program:
        return distance(self.remaining, self.centre[self.free], self.binaries).between(least, most)

    def solve(self, improver: Improver, ring: Program, cutoff: float, seconds: float) -> Moved:
        start = self.centre[self.free]
        part = part_lane(improver.lane, ring, self.free)
        found, closed, spent = solve_compiled(part, np.arange(ring.size), start, SOURCE, cutoff, seconds)
        return Moved(
            found and submit(improver.lane, placed(self.centre, self.free, found.vector), SOURCE), closed, spent
        )


def branch_locally(improver: Improver, name: str, view: View) -> Moved | None:
    """Steps on one core, until a wider or a narrower radius has failed too. The first step sizes the next core."""
    lane, radius, steps, has_failed = improver.lane, float(_RADIUS), list[Moved](), False
    core, best = _Core(improver, view), None
    if not core.binaries.size:
        return None
    with lane.turn(SOURCE):
        while len(steps) < _MOST_STEPS and not lane.search.done:
            cutoff = cutoff_below(lane, view.program.objective(core.centre))
            step = core.solve(improver, core.between(-np.inf, radius), cutoff, improver.seconds)
            steps.append(step)
            if step.closed or step.found:
                core.remaining = core.between(radius + 1 if step.closed else 1, np.inf)  # reversed, or tabu
            if step.found:
                best, core.centre, radius, has_failed = step.found, step.found.vector, _RADIUS, False
            elif has_failed:
                break
            else:
                radius, has_failed = round(radius * (_WIDEN if step.closed else _SHRINK)), True
    return steps[0]._replace(found=best) if steps else None


def diversify(improver: Improver, name: str, view: View) -> Moved:
    """Leave a local optimum: the best solution found in a ring about it, even a worse one."""
    core = _Core(improver, view)
    with improver.lane.turn("ring"):
        ring = core.between(_RADIUS / 2, _RADIUS * _WIDEN**2)
        return Moved(core.solve(improver, ring, np.inf, _ESCAPE_SHARE * improver.seconds).found)
