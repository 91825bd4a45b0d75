"""Where a local search starts, and its descent by compiled shifts and swaps."""

from __future__ import annotations

import numpy as np

from matheur.assignment.data import Data, chosen
from matheur.assignment.walker import MOVE_SECONDS, SLICE, AssignmentSearch
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance, data_of
from matheur.gap.kernels import moves


def random_vector(data: Data, rng: np.random.Generator) -> Array:
    return np.where(np.isfinite(data.cost), rng.random(data.cost.shape, dtype=np.float32), -1).argmax(axis=0)


def given_start(lane: Lane[Instance]) -> Array | None:
    """The user's start, with any task that is on a forbidden agent moved to its cheapest."""
    best, cost = lane.search.best, data_of(lane.instance).cost
    vector = best.vector if best is not None and best.source == "start" else lane.hint
    if vector is None or vector.shape != cost.shape[1:] or not np.isfinite(vector).all():
        return None
    vector = vector.astype(np.int64)
    return np.where(np.isfinite(chosen(cost, vector)), vector, cost.argmin(axis=0))


def descend(walker: AssignmentSearch) -> None:
    """Shift and swap down to a local optimum."""
    lane, data, cursor, settled = walker.lane, walker.data, np.zeros(2, dtype=np.int64), False
    options, tasks = sum(data.cost.shape), len(walker.walk.agent)
    while not settled and not lane.search.done:
        with lane.turn(walker.source, work=min(SLICE, 3 * tasks * options) * MOVE_SECONDS):
            settled = moves.descend(data, walker.walk, cursor, max(1, SLICE // options))
            walker.offer()
