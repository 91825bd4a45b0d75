"""Writing down the routes that a search meets, and pricing them as columns of a set partitioning problem."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import Rows


class Log(NamedTuple):
    stops: Array  # routes, each followed by a 0; with no room here, nothing is written
    used: Array
    seen_keys: Array  # a hash table that forgets on collision. Lanes share it unlocked: a race costs one route at most
    seen_lengths: Array


class Columns(NamedTuple):
    """Routes that stand in one vector."""

    stops: Array
    first: Array
    last: Array  # where the closing 0 stands
    cost: Array


@part
def record(net: Network, rows: Rows, route: int, log: Log) -> None:
    """Write a route down, unless its customers have been seen in as short an order."""
    size, used = rows.size[route], log.used[0]
    if not size or used + size >= len(log.stops) or rows.load[route] > net.capacity:
        return
    key = 0
    for place in range(1, size + 1):
        key += net.keys[rows.stops[route, place]]
    slot = key & (len(log.seen_keys) - 1)
    if log.seen_keys[slot] == key and log.seen_lengths[slot] <= rows.length[route] * (1 + 1e-9):
        return
    log.seen_keys[slot], log.seen_lengths[slot] = key, rows.length[route]
    for place in range(size + 1):
        log.stops[used + place] = rows.stops[route, place + 1]
    log.used[0] += size + 1


@kernel
def gather(net: Network, stops: Array, wanted: Array, found: Columns, keys: Array) -> int:
    """List the routes in `stops` that have only wanted customers. Returns how many there are."""
    count, first, inside = 0, 0, True
    for last in range(len(stops)):
        if stops[last]:
            inside &= wanted[stops[last]]
            continue
        if inside:
            key, cost, before = 0, net.vehicle_cost, stops[last]
            for place in range(first, last + 1):
                key += net.keys[stops[place]]
                cost += net.out[before, stops[place]]
                before = stops[place]
            found.first[count], found.last[count], found.cost[count], keys[count] = first, last, cost, key
            count += 1
        first, inside = last + 1, True
    return count


@inline
def _reduced(columns: Columns, duals: Array, column: int) -> float:
    cost = columns.cost[column]
    for place in range(np.uint64(columns.first[column]), np.uint64(columns.last[column] + 1)):
        cost -= duals[columns.stops[place]]
    return cost


@kernel
def reduce_costs(columns: Columns, duals: Array, reduced: Array) -> None:
    for column in range(len(reduced)):
        reduced[column] = _reduced(columns, duals, column)


@kernel
def ascend(columns: Columns, wanted: Array, duals: Array, scratch: Array, ceiling: float, steps: int) -> None:
    """Raise the Lagrangian bound of covering each stop `wanted` times: the volume method (Barahona and Anbil 2000)."""
    trial, slope, direction = scratch[0], scratch[1], scratch[2]
    best, pace, size = -np.inf, 0.1, 0.0
    for step in range(steps):
        bound = 0.0
        for stop in range(len(duals)):
            trial[stop], slope[stop] = duals[stop] + size * direction[stop], wanted[stop]
            bound += trial[stop] * wanted[stop]
        for column in range(len(columns.cost)):
            cost = _reduced(columns, trial, column)
            if cost < 0:
                bound += cost
                for place in range(columns.first[column], columns.last[column] + 1):
                    slope[columns.stops[place]] -= 1
        better, weight, norm = bound > best, 0.07 if step else 1.0, 1e-9
        best, pace = max(best, bound), min(2.0, pace * 1.15) if better else pace * 0.97
        for stop in range(len(duals)):
            duals[stop] = trial[stop] if better else duals[stop]
            direction[stop] += weight * (slope[stop] - direction[stop])
            norm += direction[stop] ** 2
        size = pace * max(0.0, ceiling - best) / norm
