"""Filling one site's capacity with the customers that pay most for it, when any part of one may be taken."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part


class Items(NamedTuple):
    """Customers that a site would gain by. `fill` reorders them."""

    name: Array  # whatever number the caller knows each by
    profit: Array
    size: Array
    ratio: Array


def new_items(most: int) -> Items:
    return Items(np.zeros(most, np.int64), np.zeros(most), np.zeros(most), np.zeros(most))


@inline
def put(items: Items, place: int, name: int, profit: float, size: float) -> None:
    items.name[place], items.profit[place], items.size[place] = name, profit, size
    items.ratio[place] = profit / size if size > 0 else np.inf


@inline
def _exchange(items: Items, one: int, other: int) -> None:
    items.name[one], items.name[other] = items.name[other], items.name[one]
    items.profit[one], items.profit[other] = items.profit[other], items.profit[one]
    items.size[one], items.size[other] = items.size[other], items.size[one]
    items.ratio[one], items.ratio[other] = items.ratio[other], items.ratio[one]


@part
def fill(items: Items, count: int, room: float) -> tuple[float, float, int, float]:
    """Bring the items that fit whole to the front, in linear time (Balas and Zemel 1980).

    Returns the profit, the price of a unit of room, how many fit whole, and the share taken of the next.
    """
    profit = total = 0.0
    for item in range(count):
        profit += items.profit[item]
        total += items.size[item]
    if total <= room:
        return profit, 0.0, count, 0.0
    low, high, profit = 0, count, 0.0
    while low < high:
        _exchange(items, (low + high) // 2, high - 1)
        pivot, better, size, gain = items.ratio[high - 1], low, 0.0, 0.0
        for item in range(low, high - 1):
            # Half of the ties go each way, or equal items would take quadratic time.
            if items.ratio[item] > pivot or (items.ratio[item] == pivot and item % 2):
                size += items.size[item]
                gain += items.profit[item]
                _exchange(items, item, better)
                better += 1
        _exchange(items, better, high - 1)
        if size > room:
            high = better
            continue
        room, profit = room - size, profit + gain
        if items.size[better] > room:
            return profit + pivot * room, pivot, better, room / items.size[better]
        room, profit, low = room - items.size[better], profit + items.profit[better], better + 1
    return profit, items.ratio[low] if low < count else 0.0, low, 0.0  # only rounding ends here
