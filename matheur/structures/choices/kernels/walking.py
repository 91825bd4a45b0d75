"""Tries moves and accepts them as in annealing. A row that stays broken gains weight (Morris 1993)."""

import numpy as np

from matheur.core.kernels import in_place_kernel, inline
from matheur.core.kernels.random import below, uniform
from matheur.core.kernels.references import by_reference
from matheur.evaluation.kernels.staging import commit, mark, raise_weight, undo
from matheur.structures.choices.kernels.exchanges import exchange
from matheur.structures.choices.kernels.repairs import Walk, chain, helper_in, random_step, repair, score, take_step

CHANGE, CHAIN = -2, -1  # in the place of an exchange's decomposition
KIND = np.dtype(
    [("way", "i8"), ("opening", "i8"), ("links", "i8"), ("odds", "f8"), ("tried", "f8"), ("work", "f8"), ("gain", "f8")]
)
_MOVE_WORK = 30  # what drawing and judging a move counts for, in entries read
_FEASIBLE_SHARE = 0.3  # of the moves, that the price aims to start at a solution; rosters like more, leagues less


@inline
def _drawn_kind(walk: Walk) -> int:
    left, kind = uniform(walk.random), 0
    while kind < len(walk.kinds) - 1 and left > walk.kinds[kind].odds:
        left, kind = left - walk.kinds[kind].odds, kind + 1
    return kind


@inline
def _keep_if_best(walk: Walk) -> None:
    e, dials = walk.evaluator, walk.dials[0]
    cost = e.totals[0].cost
    if e.broken.size[0] == 0 and cost < dials.best_cost:
        for column in range(len(e.x)):
            walk.best[column] = e.x[column]
        e.totals[0].work += len(e.x) // 16
        dials.best_cost = cost - 1e-9 * (1 + abs(cost))
        dials.solutions += 1


@in_place_kernel
def advance(whole: Walk, work: int, stops_at_a_solution: bool) -> None:
    """Try moves until so many entries have been read."""
    walk = by_reference(whole)
    e, dials = walk.evaluator, walk.dials[0]
    totals, end = e.totals[0], e.totals[0].work + work
    _keep_if_best(walk)
    while totals.work < end and not (stops_at_a_solution and dials.solutions):
        dials.move += 1
        began, before, broken = totals.work, score(walk), e.broken.size[0]
        dials.price *= 1 + dials.price_drift * (_FEASIBLE_SHARE - (broken == 0))
        kind, wanted = walk.kinds[_drawn_kind(walk)], before - dials.temperature * np.log(1.0 - uniform(walk.random))
        row = e.broken.items[below(walk.random, broken)] if broken and uniform(walk.random) < dials.focus else -1
        if kind.way == CHAIN and row >= 0:
            repair(walk, row)
        else:
            column, step = helper_in(walk, row) if row >= 0 else random_step(walk)
            if kind.way >= 0:
                exchange(walk, kind.way, kind.opening, column if row >= 0 else -1, kind.links)
            elif column >= 0:
                take_step(walk, column, step, 1)
        if kind.way == CHAIN:
            chain(walk, kind.links, wanted)
        rise = score(walk) - before
        if mark(e) and score(walk) <= wanted:
            commit(e)
            kind.gain += max(0.0, -rise)
            _keep_if_best(walk)
        else:
            undo(e, 0)
        if row >= 0 and rise >= 0:
            raise_weight(e, row, dials.weight_gain)
        totals.work += _MOVE_WORK
        kind.tried += 1
        kind.work += totals.work - began
