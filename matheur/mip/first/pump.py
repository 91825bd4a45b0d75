"""The objective feasibility pump (Achterberg and Berthold 2007).

It rounds by propagation (Fischetti and Salvagnin 2009).
"""

from collections.abc import Iterator

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.fixing_orders import Planner, surest_first
from matheur.mip.subsolvers.benders import completed
from matheur.mip.subsolvers.propagation.on_lane import new_propagator
from matheur.mip.subsolvers.root_lp import Relaxation, fractional
from matheur.mip.subsolvers.sub_mip import submit
from matheur.search.pool import fingerprint

SOURCE = "pump"
_COST_FADING = 0.7  # of the objective's weight in each round; the paper's 0.9 takes more rounds than a short run has
_FEWEST_FLIPS, _MOST_FLIPS = 10, 30  # that break a cycle, as in Fischetti, Glover and Lodi (2005)
_ROUNDING_SECONDS = 0.5
_LP_SECONDS = 0.2  # and the root's own time; a round that takes longer goes on in the next


def pump(lane: Lane[Program], root: Relaxation) -> Iterator[float]:
    """Each round takes the LP's point nearest to the last rounding, and yields how many integers it has fractional."""
    program, propagator, planner = lane.instance, new_propagator(lane), Planner(lane)
    cost = program.cost * np.sqrt(len(program.integers) / ((program.cost**2).sum() or 1.0))
    values, weight, seen = root.values, 1.0, set[bytes]()
    while True:
        with lane.turn(SOURCE):
            target, broken = propagator.fix_all(*surest_first(planner, values), 0, _ROUNDING_SECONDS)
            target, weight = rounded(program, target), weight * _COST_FADING
            key = fingerprint(target[program.integers])
            if key in seen:
                target = _flipped(lane, target, values)
            elif not broken:
                completed(lane, target, SOURCE)
            seen.add(key)
            nearest = _nearest(lane, target, values, weight, cost, _LP_SECONDS + root.seconds)
            values = values if nearest is None else nearest
            left = len(fractional(program, values))
            if not left:
                submit(lane, values, SOURCE)
        yield left


def _flipped(lane: Lane[Program], target: Array, values: Array) -> Array:
    """With the integers that are furthest from the LP's values, by a noisy measure, moved one step towards them."""
    program, rng = lane.instance, lane.rng
    away = np.abs(target - values)[program.integers] + 0.3 * rng.random(len(program.integers))
    chosen = program.integers[smallest(-away, int(rng.integers(_FEWEST_FLIPS, _MOST_FLIPS)))]
    moved = target.copy()
    moved[chosen] += np.where((values > target) | (target == program.lower), 1, -1)[chosen]
    return rounded(program, moved)


def _nearest(
    lane: Lane[Program], target: Array, values: Array, weight: float, cost: Array, seconds: float
) -> Array | None:
    """A general integer stays on its side of the target, which makes its distance linear and keeps the LP warm."""
    program = lane.instance
    above = program.integer & ((target == program.lower) | (values > target)) & (target < program.upper)
    below = program.integer & ~above
    lower = np.where(above, np.minimum(target, values), program.lower)
    upper = np.where(below, np.maximum(target, values), program.upper)
    blend = weight * cost + (1 - weight) * (above.astype(np.float64) - below)
    return lane.highs.relax(program, lower=lower, upper=upper, cost=blend, seconds=seconds, keep=True).values
