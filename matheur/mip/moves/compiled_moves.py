"""The moves whose sub-MIPs the compiled tree search solves, in some hundredths of a second each."""

import numpy as np

from matheur.core.arrays import Array, placed, smallest
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.moves import neighbourhoods
from matheur.mip.moves.improver import Improver, Move, Moved, fixing
from matheur.mip.moves.neighbourhoods import RANKINGS, View
from matheur.mip.subsolvers.compiled_sub_mip import solve_compiled
from matheur.search.pool import Member

_PLATEAU_IDLE, _PLATEAU_CHANCE = 5, 0.5  # after so many moves without a gain, this many accept an equal cost
_PATCH_REACH = 2  # the share of the followers that a patch frees, over the integers': they need room to adapt
_JOIN_SHARE = 0.5  # of a move's seconds, to mix two solutions: they differ in few integers
_MOST_BARRED = 3  # choices that a kick undoes; more would lose what is good about the region
_KICK_SHARE = 0.5  # of a move's seconds, since a kick needs a solution and not the best one


def _improve_over(improver: Improver, name: str, view: View, free: Array) -> Moved:
    """Solve for the columns `free`, and join the gain to any that another lane has made meanwhile."""
    lane, step, cost = improver.lane, view.program.step, view.program.objective(view.x)
    cutoff, incumbent = cutoff_below(lane, cost), lane.search.cost
    if improver.idle > _PLATEAU_IDLE and lane.rng.random() < _PLATEAU_CHANCE:
        cutoff = cost + max(0.1 * step, 1e-6 * abs(cost))  # any other solution of the same cost will do
    with lane.turn(name):
        found, closed, seconds = solve_compiled(lane, free, view.x, name, cutoff, improver.seconds)
        return Moved(found and _joined_to_rival(improver, view, found, incumbent), closed, seconds)


def _joined_to_rival(improver: Improver, view: View, found: Member, incumbent: float) -> Member:
    """`found`, with any gain that another lane has made since the incumbent had this cost."""
    rival = next((member for member in improver.lane.search.pool.members if member is not found), None)
    if rival and max(found.cost, rival.cost) < incumbent:
        return _joined(improver.lane, view, found, rival, improver.seconds * _JOIN_SHARE) or found
    return found


def cutoff_below(lane: Lane[Program], cost: float) -> float:
    return lane.search.cutoff_below(cost) - (0.0 if lane.instance.step else 1e-6 * abs(cost))


def _joined(lane: Lane[Program], view: View, own: Member, rival: Member, seconds: float) -> Member | None:
    """Both changes to `view.x` at once; or, if they clash, the best mixture of the two solutions."""
    if both := lane.search.offer(rival.vector + own.vector - view.x, own.source):
        return both if both.cost < own.cost else None
    better = min(own, rival, key=lambda member: member.cost)
    free = view.analysis.with_followers(view.analysis.differing(own.vector, rival.vector))
    mixed = solve_compiled(lane, free, better.vector, own.source, cutoff_below(lane, better.cost), seconds)[0]
    return mixed if mixed and mixed.cost < own.cost else None


def patch(improver: Improver, name: str, view: View) -> Moved | None:
    """A region in which the continuous variables are free only nearby, so that its LP is small."""
    decisions = view.analysis.decisions
    if decisions.sum() > view.program.size / 2:
        return None
    ranks = neighbourhoods.costly(view) if view.rng.random() < 0.5 else None
    ranks = neighbourhoods.region(view) if ranks is None else ranks
    followers = np.flatnonzero(~decisions)
    near = followers[smallest(ranks[followers], int(len(followers) * min(1.0, _PATCH_REACH * view.share)))]
    return _improve_over(improver, name, view, np.union1d(improver.freed(ranks, view), near))


def kick(improver: Improver, name: str, view: View) -> Moved:
    """Leave a local optimum: undo a few choices of a region, and let the rest of it make up for them."""
    lane = improver.lane
    with lane.turn(name):
        region = improver.freed(neighbourhoods.region(view), view)
        chosen = view.rng.permutation(region[view.x[region] > view.program.lower[region]])
        barred = chosen[: view.rng.integers(1, _MOST_BARRED + 1)]
        free = view.analysis.with_followers(np.setdiff1d(region, barred))
        base = placed(view.x, barred, view.x[barred] - 1)
        return Moved(solve_compiled(lane, free, base, name, np.inf, improver.seconds * _KICK_SHARE)[0])


COMPILED_MOVES: dict[str, Move] = {
    **{name: fixing(ranking, _improve_over) for name, ranking in RANKINGS.items() if name != "rens"},
    "patch": patch,
}
