"""Tabu search on a hyperplane "k items", near its LP optimum (Vasquez and Hao 2001).

Every point visited is worth more than the best solution. Swaps drive its overload down, and at zero it is the new best.
"""

from typing import NamedTuple

import numba
import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part

SEEN_BITS = 24
PROFIT, NEEDED, STRAY, MOST_STRAY, STEP, FOUND = range(6)


class CoreItems(NamedTuple):
    weights: Array  # items by resources, scaled, in single precision and padded for vector instructions
    profits: Array
    prices: Array  # reduced costs: what taking each item loses against the LP optimum
    codes: Array  # for hashing
    inside: Array
    outside: Array  # by falling profit
    excess: Array  # load less capacity
    exact_weights: Array
    without: Array  # `excess` less one item
    best: Array  # `inside` at the best solution
    seen: Array  # a bit for each hash of a point visited
    hash: Array
    totals: Array


@numba.njit(fastmath=True, forceinline=True, _nrt=False)
def _overload(without: Array, weights: Array, item: int) -> float:
    total = np.float32(0.0)
    for row in range(len(without)):
        total += max(without[row] + weights[item, row], np.float32(0.0))
    return total  # type: ignore[return-value]


@inline
def _was_seen(core: CoreItems, code: int) -> bool:
    code &= (1 << SEEN_BITS) - 1
    return bool(core.seen[code >> 3] >> (code & 7) & 1)


@part
def _best_swap(core: CoreItems) -> tuple[int, int]:
    """The places in `inside` and `outside` of the unvisited swap that leaves the least overload."""
    totals, best, least = core.totals, (-1, -1), np.inf
    for place_out in range(len(core.inside)):
        leaving = core.inside[place_out]
        least_profit = totals[NEEDED] - totals[PROFIT] + core.profits[leaving]
        most_price = totals[MOST_STRAY] - totals[STRAY] + core.prices[leaving]
        for row in range(len(core.excess)):
            core.without[row] = core.excess[row] - core.exact_weights[leaving, row]
        for place_in in range(len(core.outside)):
            entering = core.outside[place_in]
            if core.profits[entering] < least_profit:
                break
            if core.prices[entering] <= most_price:
                overload = _overload(core.without, core.weights, entering) - 1e-12 * (
                    core.profits[entering] - least_profit
                )
                if overload < least and not _was_seen(core, core.hash[0] ^ core.codes[leaving] ^ core.codes[entering]):
                    best, least = (place_out, place_in), overload
    return best


@part
def _swap(core: CoreItems, place_out: int, place_in: int) -> float:
    """Returns the overload."""
    leaving, entering, outside = core.inside[place_out], core.outside[place_in], core.outside
    core.inside[place_out] = entering
    while place_in > 0 and core.profits[outside[place_in - 1]] < core.profits[leaving]:
        outside[place_in] = outside[place_in - 1]
        place_in -= 1
    while place_in + 1 < len(outside) and core.profits[outside[place_in + 1]] > core.profits[leaving]:
        outside[place_in] = outside[place_in + 1]
        place_in += 1
    outside[place_in] = leaving
    core.totals[PROFIT] += core.profits[entering] - core.profits[leaving]
    core.totals[STRAY] += core.prices[entering] - core.prices[leaving]
    core.hash[0] ^= core.codes[leaving] ^ core.codes[entering]
    code = core.hash[0] & ((1 << SEEN_BITS) - 1)
    core.seen[code >> 3] |= 1 << (code & 7)
    overload = 0.0
    for row in range(len(core.excess)):
        core.excess[row] += core.exact_weights[entering, row] - core.exact_weights[leaving, row]
        overload += max(core.excess[row], 0.0)
    return overload


@kernel
def advance(core: CoreItems, moves: int) -> bool:
    """False once no swap is left."""
    totals = core.totals
    for _ in range(moves):
        place_out, place_in = _best_swap(core)
        if place_out < 0:
            return False
        if _swap(core, place_out, place_in) <= 1e-10:
            for place in range(len(core.inside)):
                core.best[place] = core.inside[place]
            totals[FOUND] += 1
            totals[MOST_STRAY] -= totals[PROFIT] + totals[STEP] - totals[NEEDED]
            totals[NEEDED] = totals[PROFIT] + totals[STEP]
    return True
