"""The moves whose sub-MIPs the compiled tree search solves, in some hundredths of a second each."""

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.mip.moves import neighbourhoods
from matheur.mip.moves.improver import Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import RANKINGS, Ranking, View
from matheur.mip.subsolvers.compiled_sub_mip import solve_compiled
from matheur.mip.subsolvers.sub_mip import placed

_PLATEAU_IDLE, _PLATEAU_CHANCE = 5, 0.5  # after so many moves without a gain, this many accept an equal cost
_PATCH_REACH = (
    2  # the share of the followers that a patch frees, over that of the integers: they must have room to adapt
)
_MOST_BARRED = 3  # choices that a kick undoes; more would lose what is good about the region
_KICK_SHARE = 0.5  # of a move's seconds, since a kick needs a solution and not the best one


def _improve_over(improver: Improver, name: str, view: View, free: Array) -> Moved:
    lane, step, cost = improver.lane, view.program.step, view.program.objective(view.x)
    cutoff = lane.search.cutoff_below(cost) - (0.0 if step else 1e-6 * abs(cost))
    if (
        improver.idle > _PLATEAU_IDLE and lane.rng.random() < _PLATEAU_CHANCE
    ):  # any other solution of the same cost will do
        cutoff = cost + max(0.1 * step, 1e-6 * abs(cost))
    with lane.turn(name):
        return Moved(*solve_compiled(lane, free, view.x, name, cutoff, improver.seconds))


def _fixing(ranking: Ranking) -> Move:
    def move(improver: Improver, name: str, view: View) -> Moved | None:
        ranks = ranking(view)
        if ranks is None:
            return None
        return _improve_over(improver, name, view, view.structure.with_followers(improver.freed(ranks, view)))

    return move


def patch(improver: Improver, name: str, view: View) -> Moved | None:
    """A region in which the continuous variables are free only nearby, so that its LP is small."""
    decisions = view.structure.decisions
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
        free = view.structure.with_followers(np.setdiff1d(region, barred))
        base = placed(view.x, barred, view.x[barred] - 1)
        return Moved(solve_compiled(lane, free, base, name, np.inf, improver.seconds * _KICK_SHARE)[0])


COMPILED_MOVES: dict[str, Move] = {
    **{name: _fixing(ranking) for name, ranking in RANKINGS.items() if ranking is not neighbourhoods.rens},
    "patch": patch,
}
