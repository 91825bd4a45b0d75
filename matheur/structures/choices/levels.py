"""For a cost that few moves change, such as a count of bins or a greatest distance: fix a better value, and mend."""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.analysis.choice_model import ChoiceModel
from matheur.analysis.parts import unfixed_part
from matheur.core.arrays import Array, weighted_pick
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Steps
from matheur.evaluation.evaluator import move_to, new_evaluator
from matheur.structures.choices.covers import as_covers
from matheur.structures.choices.walker import SLICE_SECONDS, Walker

LEVELS = "levels"
_FIRST_SLICES, _PATIENCE_GROWTH = 3.0, 1.4  # for one level; more after each failure
_FIRST_STRIDE, _STRIDE_GROWTH = 0.1, 2.0  # of the way to a maximum's bound; it shrinks likewise after a failure
_LEAST_STRIDE = 1e-5  # of a maximum that lies on no grid


def has_plateaus(model: ChoiceModel) -> bool:
    """Whether the cost is that of one dependent, or a count of several."""
    costs = model.program.cost * model.dependents.direction
    is_own = (costs > 0).sum() == np.count_nonzero(model.program.cost)
    is_count = len(np.unique(costs[costs > 0])) == 1 and (
        model.program.integer[costs > 0].all() or (costs > 0).sum() == 1
    )
    return bool(is_own and is_count and not model.soft.is_soft.any())


def descend(lane: Lane[ChoiceModel]) -> Steps:
    model, evaluator = lane.instance, new_evaluator(lane.instance)
    program, costly = model.program, np.flatnonzero(model.program.cost)
    way = model.dependents.direction[costly]
    rest = np.where(way > 0, program.lower[costly], program.upper[costly])
    slices, stride = _FIRST_SLICES, _FIRST_STRIDE
    while best := lane.search.best:
        move_to(evaluator, best.vector[model.columns])
        level = evaluator.x[costly]
        room = way * (level - rest)
        if not (room > 0).any():
            return
        lowered = weighted_pick(lane.rng, (room > 0) / (1 + _support(model, evaluator.x)[costly]) ** 2, 1)[0]
        size = 1 + abs(level[lowered])
        fall = max(_LEAST_STRIDE * size, stride * (room[lowered] if room[lowered] < np.inf else size))
        level[lowered] -= way[lowered] * (math.ceil(fall) if program.integer[costly[lowered]] else fall)
        found = yield from _reach(lane, evaluator.x, costly, level, slices)
        if found is not None:
            move_to(evaluator, found)
            lane.search.offer(model.lifted(evaluator.x), LEVELS)
        if lane.search.cost < best.cost:
            stride = min(0.5, stride * _STRIDE_GROWTH)
        else:
            slices, stride = slices * _PATIENCE_GROWTH, stride / _STRIDE_GROWTH**2
        yield None


def _support(model: ChoiceModel, values: Array) -> Array:
    """For each dependent, how many nonzeros stand in its rows. The fewer, the less there is to move."""
    defined, counts = model.dependents.defined, model.rows.count((values != 0) & model.is_decision)
    return np.bincount(defined[defined >= 0], counts[defined >= 0], model.program.size)


def _reach(
    lane: Lane[ChoiceModel], start: Array, costly: Array, level: Array, slices: float
) -> Generator[None, None, Array | None]:
    """A solution with the `costly` variables at this level, unless another search improves the incumbent first."""
    program, cost = lane.instance.program, lane.search.cost
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[costly] = upper[costly] = level
    with lane.turn(LEVELS, SLICE_SECONDS):
        if (part := unfixed_part(replace(program, cost=0 * program.cost, lower=lower, upper=upper))) is None:
            return None
        covers = as_covers(part.program)
        if (model := Analysis(covers.program).choice_model) is None:
            return None
        walker = Walker(model, lane.rng)
        walker.go_to(start[part.columns][model.columns])
    for _ in range(int(min(slices, 1e9))):
        yield None
        with lane.turn(LEVELS, SLICE_SECONDS):
            if (found := walker.mend()) is not None:
                return part.lifted(covers.completed(model.lifted(found)))
        if lane.search.cost < cost:
            break
    return None
