"""Keeps every bin within its capacities, and trades up to two of its items for up to two of the unpacked rest.

The moves and their tabu are those of Buljubašić and Vasquez (2016). An item's worth grows while it stays unpacked.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, in_place_kernel, inline
from matheur.core.kernels.random import below, shuffle, uniform
from matheur.core.kernels.references import by_reference

_MOST_INCOMING, _MOST_OUTGOING, _MOST_BINS = 8, 24, 200  # that one move looks at
_LAST_TRADES = 2  # with the spared bins, beyond one for each item


class Packing(NamedTuple):
    """The last item is "none": it has no size, no worth and no conflict. The last bin is the rest."""

    sizes: Array
    weights: Array
    worths: Array
    is_conflict: Array  # by two items; empty if there are none
    clashes: Array  # by bin and item: its conflicts there, and many more if it is barred
    room: Array  # left in each bin; the rest has less than none
    members: Array
    counts: Array
    bin_of: Array
    stays_until: Array
    order: Array  # of the bins
    moves: Array  # one number
    random: Array


@apart
def _move(p: Packing, item: int, target: int) -> None:
    if item == len(p.bin_of):
        return
    source, place = p.bin_of[item], 0
    while p.members[source, place] != item:
        place += 1
    p.counts[source] -= 1
    p.members[source, place] = p.members[source, p.counts[source]]
    p.members[target, p.counts[target]], p.bin_of[item] = item, target
    p.counts[target] += 1
    for k in range(p.sizes.shape[1]):
        p.room[source, k] += p.sizes[item, k]
        p.room[target, k] -= p.sizes[item, k]
    for other in range(len(p.is_conflict)):
        p.clashes[source, other] -= p.is_conflict[item, other]
        p.clashes[target, other] += p.is_conflict[item, other]


@inline
def _fits(p: Packing, target: int, a: int, b: int, x: int, y: int) -> bool:
    """Whether `a` and `b` may take the place of `x` and `y`, and that changes anything."""
    differs = len(p.is_conflict) > 0
    for k in range(p.sizes.shape[1]):
        if p.sizes[a, k] + p.sizes[b, k] - p.sizes[x, k] - p.sizes[y, k] > p.room[target, k]:
            return False
        differs |= p.sizes[a, k] + p.sizes[b, k] != p.sizes[x, k] + p.sizes[y, k] or p.sizes[a, k] not in (
            p.sizes[x, k],
            p.sizes[y, k],
        )
    clashes = p.clashes[target, a] + p.clashes[target, b]
    if len(p.is_conflict):
        clashes += (
            p.is_conflict[a, b] - p.is_conflict[a, x] - p.is_conflict[a, y] - p.is_conflict[b, x] - p.is_conflict[b, y]
        )
    return clashes == 0 and (differs or x == len(p.bin_of))


@apart
def _trade_once(p: Packing, begin: int, end: int, tenure: int) -> int:
    """The trade that packs most worth, with one of the bins between these places of the order. Returns the work."""
    none, rest, work = len(p.bin_of), len(p.counts) - 1, 30 + len(p.is_conflict)
    p.moves[0] += 1
    shuffle(p.random, p.members[rest], p.counts[rest])
    incoming, most, best = min(p.counts[rest], _MOST_INCOMING), -np.inf, (-1, none, none, none, none)
    place = begin + below(p.random, end - begin)
    for _ in range(min(end - begin, _MOST_BINS)):
        place = place + 1 if place + 1 < end else begin
        target = p.order[place]
        outgoing = min(p.counts[target], _MOST_OUTGOING)
        if outgoing < p.counts[target]:
            shuffle(p.random, p.members[target], p.counts[target])
        for first in range(-1, outgoing):
            x = none if first < 0 else p.members[target, first]
            for second in range(-1, max(0, first) if p.stays_until[x] < p.moves[0] else -1):
                y = none if second < 0 else p.members[target, second]
                for one in range(incoming if p.stays_until[y] < p.moves[0] else 0):
                    a = p.members[rest, one]
                    for other in range(-1, one):
                        b = none if other < 0 else p.members[rest, other]
                        gain = p.worths[a] + p.worths[b] - p.worths[x] - p.worths[y]
                        if gain > most and _fits(p, target, a, b, x, y):
                            most, best = gain, (target, a, b, x, y)
        work += (outgoing * (outgoing + 1) // 2 + 2) * (incoming * (incoming + 1) // 2 + 1)
    target, a, b, x, y = best
    for item in (x, y):
        _move(p, item, rest)
    for item in (a, b):
        _move(p, item, target)
        p.stays_until[item] = (p.moves[0] + 1 + below(p.random, tenure)) * (item != none)
    return work


@in_place_kernel
def trade(packing: Packing, spared: int, work: int, growth: float, tenure: int) -> None:
    """Until no item is left, or the work is done. The first bins of the order are `spared` until they may take all."""
    p = by_reference(packing)
    rest = len(p.counts) - 1
    while work > 0 and p.counts[rest]:
        for place in range(spared):
            while p.counts[p.order[place]]:
                p.stays_until[p.members[p.order[place], 0]] = 0
                _move(p, p.members[p.order[place], 0], rest)
        work -= _trade_once(p, spared, rest, tenure)
        for place in range(p.counts[rest]):
            item = p.members[rest, place]
            p.worths[item] += growth * p.weights[item] * uniform(p.random)
        may_fit = spared > 0
        for k in range(p.sizes.shape[1]):
            room = p.room[rest, k]
            for place in range(spared):
                room += p.room[p.order[place], k]
            may_fit &= room >= 0
        for _ in range(p.counts[rest] + _LAST_TRADES if may_fit else 0):
            if p.counts[rest]:
                work -= _trade_once(p, 0, spared, 1)
