"""Dives on a first-order estimate of the LP, for models on which the simplex method is too slow to dive."""

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.propagation.on_lane import new_propagator
from matheur.mip.subsolvers.root_lp import Relaxation, advance_for, new_first_order_lp
from matheur.mip.subsolvers.sub_mip import bounded

SOURCE = "first-order dive"
_STEPS = 25  # each rebuilds the LP, which costs as much as a hundred iterations
_WHOLE = 0.005  # the distance from a whole number that is only the estimate's noise
_NOISE = 0.1  # as a share of each fraction, so that no two dives are the same
_BACKTRACKS = 100  # in one step, after which a row is given up and left to the repair


def dive_by_estimates(lane: Lane[Program], root: Relaxation, seconds: float) -> tuple[Array, Array]:
    """Returns the integers that it fixed, and the last estimate. They are meant for fix-and-propagate to complete."""
    program, propagator = lane.instance, new_propagator(lane)
    values, duals, weight, deadline = root.values, root.duals, root.primal_weight, lane.spent + seconds
    decided = [np.empty(0, np.int64)]
    with lane.turn(SOURCE):
        for steps_left in range(_STEPS, 0, -1):
            is_open = program.integer & (propagator.lower < propagator.upper)
            columns = _next_to_raise(lane, values, is_open, steps_left)
            if not columns.size or lane.search.done:
                break
            decided.append(columns)
            propagator.fix_anyway(columns, np.ceil(values - _WHOLE), _BACKTRACKS, seconds)
            lower = np.where(program.integer, propagator.lower, program.lower)
            upper = np.where(program.integer, propagator.upper, program.upper)
            values, free = np.clip(values, lower, upper), np.flatnonzero(lower < upper)
            part, rows = bounded(program, lower, upper).restriction(free, values)
            lp = new_first_order_lp(lane, part, values[free], duals[rows], weight)
            advance_for(lane, lp, (deadline - lane.spent) / steps_left)
            values, duals, weight = placed(values, free, lp.values), placed(0 * duals, rows, lp.duals), lp.weight
    return np.concatenate(decided), values


def _next_to_raise(lane: Lane[Program], values: Array, is_open: Array, steps_left: int) -> Array:
    """The largest fractions: as many as would use up the sum of all in the steps that are left."""
    fractions = values - np.floor(values + _WHOLE)
    columns = np.flatnonzero(is_open & (fractions > _WHOLE))
    order = np.argsort(-fractions[columns] * (1 + _NOISE * lane.rng.random(len(columns))))
    return columns[order[: int(np.ceil(fractions[columns].sum() / steps_left))]]
