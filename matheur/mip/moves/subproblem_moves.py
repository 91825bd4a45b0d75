"""Moves for large models: cut out a part, and search it as a model of its own (Taillard and Voss 2002).

The part has its own LP, which is quick where the model's is not, and its own moves, whose cost follows the part's size.
"""

import numpy as np

from matheur.core.arrays import smallest
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.diving import dive_compiled
from matheur.mip.moves import neighbourhoods
from matheur.mip.moves.compiled_moves import COMPILED_MOVES, joined_to_rival
from matheur.mip.moves.improver import Family, Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import Ranking, View
from matheur.mip.subsolvers.part_lane import part_lane
from matheur.mip.subsolvers.root_lp import relaxation
from matheur.mip.subsolvers.sub_mip import submit

SOURCE = "subproblem"
_LP_SHARE = 0.4  # of the move's seconds, for the part's LP; the part's size follows how much of that it takes
_DIVE_SHARE = 0.2  # likewise for the dive from it
_MOVE_SECONDS = 0.02  # for each move inside the part
_PATIENCE = 4  # of those without a gain, after which another part promises more


def _move(ranking: Ranking) -> Move:
    """`ranking` must rank the continuous variables too."""

    def move(improver: Improver, name: str, view: View) -> Moved | None:
        from matheur.mip.presolve.sub_mip import reduced

        lane, incumbent, ranks = improver.lane, improver.lane.search.cost, ranking(view)
        if ranks is None:
            return None
        with lane.turn(SOURCE):
            free = np.sort(smallest(ranks, max(1, int(view.share * view.program.size))))
            reduction = reduced(view.program, free, view.x)
            part = part_lane(lane, reduction.program, reduction.columns)
            part.search.offer(rounded(part.instance, view.x[reduction.columns]), SOURCE)
            lp_seconds = _search(part, improver.seconds)
            best = part.search.best
            found = best and submit(lane, reduction.lifted(best.vector), SOURCE)
            found = found and joined_to_rival(improver, view, found, incumbent)
        return Moved(found, lp_seconds < _LP_SHARE * improver.seconds, lp_seconds / _LP_SHARE)

    return move


def _search(lane: Lane[Program], seconds: float) -> float:
    """The LP, a dive, and moves while they gain. Returns the seconds that the LP took."""
    began, search = lane.spent, lane.search
    root = relaxation(lane, _LP_SHARE * seconds)
    lp_seconds = lane.spent - began + 1e-6
    if root and not search.done:
        dive_compiled(lane, root, lane.instance.size, _DIVE_SHARE * seconds)
    if search.best and lane.instance.integer.any():
        improver = Improver(lane, {"compiled": Family(COMPILED_MOVES, _MOVE_SECONDS)})
        while not search.done and lane.spent < began + seconds and improver.idle < _PATIENCE and improver.step():
            pass
    return lp_seconds


SUBPROBLEM_MOVES: dict[str, Move] = {
    "ball": _move(neighbourhoods.ball),
    "region": _move(neighbourhoods.region),
    "costly": _move(neighbourhoods.costly),
}
