"""Row-weighting tabu search on a sparse model, after Luteberget and Sartor (2023) and Lin, Zou and Cai (2024).

A move sets one variable so that a broken row just holds. It is scored by the weighted violation that it removes. Rows
that stay broken gain weight, and the objective is one more row, which asks for less than the best cost so far.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.index_set import IndexSet, set_member
from matheur.core.kernels.random import below, uniform

_SLACK = 1e-7
_ROWS_SAMPLED, _MOVES_PER_ROW, _CHEAPENERS_SAMPLED = 3, 60, 60


class Sparse(NamedTuple):
    row_start: Array
    row_column: Array
    row_value: Array
    column_start: Array
    column_row: Array
    column_value: Array
    row_lower: Array
    row_upper: Array
    row_scale: Array  # one over the row's typical coefficient
    lower: Array
    upper: Array
    integer: Array
    cost: Array


class WeightedPoint(NamedTuple):
    x: Array
    activity: Array
    weight: Array
    broken: IndexSet
    cheapeners: IndexSet  # variables that have room to lower the cost
    no_rise_until: Array
    no_fall_until: Array
    best: Array  # the cheapest solution; before the first, the point with the fewest broken rows
    totals: Array
    random: Array


COST, CUTOFF, COST_WEIGHT, COST_SCALE, STEP, MOVES, FEWEST_BROKEN, SOLUTIONS = range(8)


@inline
def _violation(model: Sparse, row: int, activity: float) -> float:
    return max(model.row_lower[row] - activity, activity - model.row_upper[row], 0.0)


@inline
def _can_cheapen(model: Sparse, column: int, value: float) -> bool:
    cost = model.cost[column]
    return (cost > 0 and value > model.lower[column]) or (cost < 0 and value < model.upper[column])


@inline
def _repair_score(model: Sparse, walk: WeightedPoint, column: int, change: float) -> float:
    """The weighted violation that a move removes."""
    score = 0.0
    for entry in range(model.column_start[column], model.column_start[column + 1]):
        row = model.column_row[entry]
        before = _violation(model, row, walk.activity[row])
        after = _violation(model, row, walk.activity[row] + change * model.column_value[entry])
        # Half for the amount and half for the fact: big-M rows would otherwise break almost for free.
        fact = (1.0 if before > _SLACK else 0.0) - (1.0 if after > _SLACK else 0.0)
        score += walk.weight[row] * ((before - after) * model.row_scale[row] + fact)
    return score


@part
def _move(model: Sparse, walk: WeightedPoint, column: int, change: float) -> None:
    walk.x[column] += change
    walk.totals[COST] += change * model.cost[column]
    set_member(walk.cheapeners, column, _can_cheapen(model, column, walk.x[column]))
    for entry in range(model.column_start[column], model.column_start[column + 1]):
        row = model.column_row[entry]
        walk.activity[row] += change * model.column_value[entry]
        set_member(walk.broken, row, _violation(model, row, walk.activity[row]) > _SLACK)


@inline
def _allowed_change(model: Sparse, walk: WeightedPoint, column: int, wanted: float) -> float:
    """The change that covers `wanted`, as far as bounds and the tabu lists let it."""
    if walk.totals[MOVES] < (walk.no_rise_until[column] if wanted > 0 else walk.no_fall_until[column]):
        return 0.0
    if model.integer[column]:
        wanted = max(1.0, np.ceil(wanted - 1e-9)) if wanted > 0 else min(-1.0, np.floor(wanted + 1e-9))
    value = walk.x[column]
    return min(max(wanted, model.lower[column] - value, -1e9), model.upper[column] - value, 1e9)


@part
def _best_move(model: Sparse, walk: WeightedPoint, row: int) -> tuple[int, float, float, int]:
    """The best sampled move that helps `row`, or the objective if that is -1: column, change, score and work."""
    if row < 0:
        first, count, most = 0, walk.cheapeners.size[0], _CHEAPENERS_SAMPLED
        need = walk.totals[CUTOFF] - walk.totals[COST]
    else:
        first, count, most = model.row_start[row], model.row_start[row + 1] - model.row_start[row], _MOVES_PER_ROW
        need = min(max(walk.activity[row], model.row_lower[row]), model.row_upper[row]) - walk.activity[row]
    best_column, best_change, best_score, work, tried = -1, 0.0, -np.inf, 5, 0
    cost_weight = walk.totals[COST_WEIGHT] * walk.totals[COST_SCALE]
    place = below(walk.random, count)
    stride = 1 if count <= most or count % 7919 == 0 else 7919 % count  # a prime, so every entry can come up
    for _ in range(count):
        place = place + stride - (count if place + stride >= count else 0)
        column = walk.cheapeners.items[place] if row < 0 else model.row_column[first + place]
        coefficient = model.cost[column] if row < 0 else model.row_value[first + place]
        change = _allowed_change(model, walk, column, need / coefficient)
        work += 1
        if change == 0.0:
            continue
        score = _repair_score(model, walk, column, change) - cost_weight * change * model.cost[column]
        # Among equals, the variable that has rested longest.
        score -= 1e-9 * max(walk.no_rise_until[column], walk.no_fall_until[column]) - 1e-10 * uniform(walk.random)
        work += model.column_start[column + 1] - model.column_start[column]
        if score > best_score:
            best_column, best_change, best_score = column, change, score
        tried += 1
        if tried == most:
            break
    return best_column, best_change, best_score, work


@kernel
def reset(model: Sparse, walk: WeightedPoint) -> None:
    """Work out everything that follows from `walk.x`."""
    walk.totals[COST] = 0.0
    for row in range(len(walk.activity)):
        activity = 0.0
        for entry in range(model.row_start[row], model.row_start[row + 1]):
            activity += model.row_value[entry] * walk.x[model.row_column[entry]]
        walk.activity[row] = activity
        set_member(walk.broken, row, _violation(model, row, activity) > _SLACK)
    for column in range(len(walk.x)):
        walk.totals[COST] += model.cost[column] * walk.x[column]
        set_member(walk.cheapeners, column, _can_cheapen(model, column, walk.x[column]))


@kernel
def advance(model: Sparse, walk: WeightedPoint, budget: int, tenure: int) -> None:
    """Make moves until `budget` matrix entries have been read."""
    totals = walk.totals
    while budget > 0:
        broken, too_dear = walk.broken.size[0], totals[COST] > totals[CUTOFF]
        if (broken == 0 and not too_dear) or (totals[SOLUTIONS] == 0 and 0 < broken < totals[FEWEST_BROKEN]):
            for column in range(len(walk.x)):
                walk.best[column] = walk.x[column]
            budget -= len(walk.x) // 4
            totals[FEWEST_BROKEN] = broken
            if broken == 0:
                totals[SOLUTIONS] += 1
                totals[CUTOFF] = totals[COST] - max(totals[STEP], 1e-5 * abs(totals[COST]) * (totals[STEP] == 0), 1e-6)
                too_dear = True
        column, change, score = -1, 0.0, -np.inf
        for sample in range(-1 if too_dear else 0, min(broken, _ROWS_SAMPLED)):
            row = -1 if sample < 0 else walk.broken.items[below(walk.random, broken)]
            candidate, its_change, its_score, work = _best_move(model, walk, row)
            budget -= work
            if its_score > score:
                column, change, score = candidate, its_change, its_score
        if score <= 1e-6:
            for place in range(broken):
                walk.weight[walk.broken.items[place]] += 1.0
            if too_dear:
                totals[COST_WEIGHT] += 1.0
            budget -= broken
        totals[MOVES] += 1
        budget -= 10
        if column >= 0:
            _move(model, walk, column, change)
            until = walk.no_fall_until if change > 0 else walk.no_rise_until
            until[column] = totals[MOVES] + 1 + below(walk.random, tenure)


@kernel
def flip_towards(model: Sparse, walk: WeightedPoint, guide: Array, columns: Array, budget: int) -> None:
    """Give `columns` the guide's values one by one, best first. `best` gets the cheapest solution on the way."""
    left = len(columns)
    while left > 1 and budget > 0:
        chosen, chosen_score = 0, -np.inf
        for place in range(left):
            column = columns[place]
            change = guide[column] - walk.x[column]
            cost = 0.5 * walk.totals[COST_SCALE] * change * model.cost[column]
            score = _repair_score(model, walk, column, change) - cost
            budget -= model.column_start[column + 1] - model.column_start[column] + 1
            if score > chosen_score:
                chosen, chosen_score = place, score
        _move(model, walk, columns[chosen], guide[columns[chosen]] - walk.x[columns[chosen]])
        left -= 1
        columns[chosen] = columns[left]
        if walk.broken.size[0] == 0 and walk.totals[COST] < walk.totals[CUTOFF]:
            walk.totals[CUTOFF] = walk.totals[COST]
            walk.totals[SOLUTIONS] += 1
            for column in range(len(walk.x)):
                walk.best[column] = walk.x[column]
