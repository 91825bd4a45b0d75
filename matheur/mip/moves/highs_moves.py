"""The moves whose sub-MIPs HiGHS solves."""

from dataclasses import replace

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.highs.handle import Effort
from matheur.mip.moves import neighbourhoods
from matheur.mip.moves.improver import Improver, Move, Moved, fixing
from matheur.mip.moves.neighbourhoods import RANKINGS, View
from matheur.mip.subsolvers.distance import distance
from matheur.mip.subsolvers.lp_dive import dive
from matheur.mip.subsolvers.sub_mip import Attempt, polish, solve_derived, solve_part

_PLATEAU_IDLE, _PLATEAU_CHANCE = 2, 0.3  # after so many moves without a gain, this many get no start
_NEAR_INTEGERS = 5000  # the most that a move by distance frees, so that its LP stays quick


def solve_freed(improver: Improver, name: str, view: View, free: Array, base: Array | None = None) -> Moved:
    lane = improver.lane
    # Given its start, HiGHS returns that among equals; without, the search drifts along plateaus.
    warm = base is None and (improver.idle < _PLATEAU_IDLE or lane.rng.random() > _PLATEAU_CHANCE)
    with lane.turn(name):
        held = view.x if base is None else base
        attempt = solve_part(lane, free, held, name, warm=warm, seconds=improver.seconds, nodes=improver.nodes)
    return Moved(attempt.found, attempt.closed)


def _solve_fixing(improver: Improver, name: str, view: View, free: Array) -> Moved:
    """RENS holds the other integers at the LP's values."""
    base = rounded(view.program, view.root.values) if name == "rens" and view.root else None
    return solve_freed(improver, name, view, free, base)


def _near(improver: Improver, view: View) -> tuple[Array, Program]:
    """The model less what is fixed for good and, if it is large, less its least promising columns."""
    ranks = neighbourhoods.core(view) if view.root else neighbourhoods.region(view)
    assert ranks is not None
    wide = replace(view, share=min(1.0, _NEAR_INTEGERS / len(view.program.integers)))
    free = view.analysis.with_followers(improver.freed(np.where(view.x != 0, -1.0, ranks), wide))
    return free, view.program.restricted(free, view.x)


def _solve_near(improver: Improver, name: str, view: View, free: Array, derived: Program, **more: object) -> Attempt:
    limits = {"seconds": 2 * improver.seconds, "nodes": improver.nodes, **more}
    return solve_derived(improver.lane, derived, name, lambda values: placed(view.x, free, values), **limits)


def _radius(view: View) -> int:
    return max(2, round(50 * view.share))


def local_branching(improver: Improver, name: str, view: View) -> Moved:
    with improver.lane.turn(name):
        free, part = _near(improver, view)
        ball = distance(part, view.x[free], part.integers).between(-np.inf, _radius(view))
        start = placed(np.zeros(ball.size), np.arange(part.size), view.x[free])
        attempt = _solve_near(improver, name, view, free, ball, start=start)
    return Moved(attempt.found, attempt.closed)


def relaxed_branching(improver: Improver, name: str, view: View) -> Moved:
    """Huang, Ferber, Tian, Dilkina and Steiner (2023): free what the LP changes under the local-branching cut."""
    free, part = _near(improver, view)
    radius = max(4.0, view.rng.uniform(0.1, 0.8) * min(len(view.nonzeros), view.share * len(view.program.integers)))
    ball = distance(part, view.x[free], part.integers).between(-np.inf, radius)
    outcome = improver.lane.highs.relax(ball, seconds=2 * improver.seconds)
    if outcome.values is None or not outcome.closed or not view.root:
        return Moved(None)
    prices = placed(np.full(view.program.size, np.inf), free, outcome.reduced_costs)
    guided = replace(view, root=replace(view.root, values=placed(view.x, free, outcome.values), reduced_costs=prices))
    ranks = neighbourhoods.rins(guided)
    assert ranks is not None
    return solve_freed(improver, name, view, view.analysis.with_followers(improver.freed(ranks, view)))


def proximity(improver: Improver, name: str, view: View) -> Moved:
    """Fischetti and Monaci (2014): the nearest solution that is better by a set amount."""
    lane, search = improver.lane, improver.lane.search
    with lane.turn(name):
        free, part = _near(improver, view)
        cost = view.program.objective(view.x)
        room = cost - search.bound if np.isfinite(search.bound) else abs(cost)
        better = part.with_cutoff(min(search.cutoff_below(cost), cost - 0.02 * room * view.rng.random()))
        delta = distance(better, view.x[free], part.integers)
        nearest = replace(delta.program, cost=delta.weights, offset=delta.constant)
        found = _solve_near(improver, name, view, free, nearest, solutions=1, effort=Effort.LEAN).found
        return Moved(found and (polish(lane, found.vector, name) or found))


def redive(improver: Improver, name: str, view: View) -> Moved | None:
    """Dive again over a part of the solution far larger than a sub-MIP could close."""
    lane = improver.lane
    ranks = neighbourhoods.reinsert(view) if view.rng.random() < 0.7 else None
    ranks = neighbourhoods.region(view) if ranks is None else ranks
    began, seconds = lane.spent, 2 * improver.seconds
    with lane.turn(name):
        free = view.analysis.with_followers(improver.freed(ranks, view))
        found = dive(lane, free, view.x, name, seconds, view.program.objective(view.x))
    return Moved(found, lane.spent - began < seconds)


def escape(improver: Improver, name: str, view: View) -> Moved:
    """Leave a local optimum: bar a few of its choices, and take the best solution nearby without them."""
    lane = improver.lane
    with lane.turn(name):
        free = view.analysis.with_followers(improver.freed(neighbourhoods.region(view), view))

        def without_some(part: Program) -> Program:
            x = view.x[free]
            chosen = np.flatnonzero(part.integer & (x > part.lower))
            count = min(len(chosen), int(view.rng.integers(1, 6)))
            some = view.rng.choice(chosen, min(len(chosen), 2 * count), replace=False)
            return part.with_rows(np.isin(np.arange(part.size), some).astype(float), -np.inf, x[some].sum() - count)

        limits = {"seconds": improver.seconds, "nodes": improver.nodes}
        return Moved(solve_part(lane, free, view.x, name, warm=False, reshape=without_some, **limits).found)


HIGHS_MOVES: dict[str, Move] = {
    **{name: fixing(ranking, _solve_fixing) for name, ranking in RANKINGS.items()},
    "local-branching": local_branching,
    "relaxed-branching": relaxed_branching,
    "proximity": proximity,
    "dive": redive,
}
