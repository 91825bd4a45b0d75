"""Coordinate ascent on the rows' prices, with the cost perturbation of Wedelin (1995).

The variables are 0 or 1, and one is 1 while its reduced cost is negative. Each row in turn takes the price at which it
is just met, and then pushes the reduced costs on both sides of that price apart. Rows with any coefficients, and
pushes that fade, follow Bastert, Hummel and de Vries (2010).
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import shuffle
from matheur.core.kernels.sparse import Compressed, signed

_SLACK = 1e-7  # of a row
_MOST_STEPS = 30  # terms that one visit moves a row's price past, since each step reads the whole row
# The places in `Ascent.totals`. STRENGTH rises by STEP in each sweep that breaks a row, and falls by the factor RELAPSE
# in any other. MEMORY is the share of a push that outlasts a sweep, and FLOOR the push between terms that tie.
STRENGTH, STEP, RELAPSE, MEMORY, FLOOR, BEST_COST, FEWEST_BROKEN = range(7)


class CountingModel(NamedTuple):
    """A row counts each positive term at 1, and each negative one at 0, by size. A slack brings that to `need`."""

    rows: Compressed
    columns: Compressed
    cost: Array
    need: Array
    room: Array  # the range of that slack
    count_at_zero: Array
    outside: Array  # the part of that from columns that the kernel does not see


class DualAscent(NamedTuple):
    reduced: Array
    price: Array
    push: Array  # of each entry
    steady_push: Array  # of each row: the size of the push on a term that has never changed sides
    order: Array  # of the rows
    ratio: Array  # of each term of the row in hand: the price above which it counts
    weight: Array  # and for how much
    counted: Array  # by each row
    best: Array  # the cheapest solution, or until there is one, the point that broke the fewest rows
    totals: Array
    random: Array


@part
def _split(ratio: Array, weight: Array, length: int, price: float) -> tuple[float, float, float, float]:
    """The weight of the terms below `price`; the ratio and the weight of the last of those; and the next ratio."""
    total, last, last_weight, following = 0.0, -np.inf, 0.0, np.inf
    for term in range(length):
        is_below = ratio[term] < price
        total += weight[term] if is_below else 0.0
        following = min(following, np.inf if is_below else ratio[term])
        if (ratio[term] if is_below else -np.inf) > last:
            last, last_weight = ratio[term], weight[term]
    return total, last, last_weight, following


@inline
def _price_range(ascent: DualAscent, length: int, price: float, need: float, has_slack: bool) -> tuple[float, float]:
    """The prices between which the row is met, searched from `price`."""
    total, last, last_weight, following = _split(ascent.ratio, ascent.weight, length, price)
    for _ in range(_MOST_STEPS):
        if total < need - _SLACK and following < np.inf:
            price = np.nextafter(following, np.inf)
        elif total - last_weight >= need - _SLACK and last > -np.inf:
            price = last
        else:
            break
        total, last, last_weight, following = _split(ascent.ratio, ascent.weight, length, price)
    if total > need + _SLACK:
        if has_slack and last == 0:
            return 0.0, 0.0
        if last < 0 if has_slack else total - need > last_weight / 2:  # the last term does not fit
            _, last, _, following = _split(ascent.ratio, ascent.weight, length, last)
    if total < need - _SLACK and following == np.inf:  # only a column from outside can meet the row
        return max(last, price), max(last, price) + 1
    return last if last > -np.inf else min(following, price) - 1, following if following < np.inf else last + 1


@part
def _visit(model: CountingModel, ascent: DualAscent, row: int) -> None:
    columns, sizes, reduced, push = model.rows.indices, model.rows.value, ascent.reduced, ascent.push
    begin, end, old = model.rows.start[row], model.rows.start[row + 1], ascent.price[row]
    memory, strength, has_slack = ascent.totals[MEMORY], ascent.totals[STRENGTH], model.room[row] > 0
    for entry in range(begin, end):
        own = reduced[columns[entry]] = reduced[columns[entry]] + sizes[entry] * (old + (1 - memory) * push[entry])
        ascent.ratio[entry - begin], ascent.weight[entry - begin] = own / sizes[entry], abs(sizes[entry])
    ascent.ratio[end - begin], ascent.weight[end - begin] = 0.0, model.room[row]
    need = model.need[row] - model.outside[row]
    low, high = _price_range(ascent, signed(end - begin) + has_slack, old, need, has_slack)
    price = ascent.price[row] = (low + high) / 2
    apart = strength * ((high - low) / (1 - strength) + ascent.totals[FLOOR]) if high > low else 0.0
    ascent.steady_push[row] = memory * ascent.steady_push[row] + apart
    for entry in range(begin, end):
        new = apart if ascent.ratio[entry - begin] < price else -apart
        push[entry] = memory * push[entry] + new
        reduced[columns[entry]] -= sizes[entry] * (price + new)


@inline
def _judge(model: CountingModel, ascent: DualAscent) -> tuple[int, float]:
    """The rows that the point breaks, and its cost."""
    count, broken, cost = ascent.counted, 0, 0.0
    for row in range(len(count)):
        count[row] = model.count_at_zero[row]
    for column in range(len(model.cost)):
        if ascent.reduced[column] < 0:
            cost += model.cost[column]
            for entry in range(model.columns.start[column], model.columns.start[column + 1]):
                count[model.columns.indices[entry]] += model.columns.value[entry]
    for row in range(len(count)):
        broken += not -_SLACK <= model.need[row] - count[row] <= model.room[row] + _SLACK
    return broken, cost


@kernel
def sweep(model: CountingModel, ascent: DualAscent, sweeps: int) -> None:
    """Visit all rows so many times."""
    totals = ascent.totals
    for _ in range(sweeps):
        shuffle(ascent.random, ascent.order, len(ascent.order))
        for row in ascent.order:
            _visit(model, ascent, row)
        broken, cost = _judge(model, ascent)
        if broken < totals[FEWEST_BROKEN] or (not broken and cost < totals[BEST_COST]):
            totals[FEWEST_BROKEN], totals[BEST_COST] = broken, cost
            for column in range(len(model.cost)):
                ascent.best[column] = ascent.reduced[column] < 0
        totals[STRENGTH] = totals[STRENGTH] + totals[STEP] if broken else totals[STRENGTH] * totals[RELAPSE]
