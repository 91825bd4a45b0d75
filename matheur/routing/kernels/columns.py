"""Writing down the routes that a search meets, and pricing them as columns of a set partitioning problem.

A column's entries are those of a plan's vector. Its mark, being negative, reads the end of an array by row: so such
an array has an entry for each stop, and then one for each kind of vehicle, the last kind first.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline, part
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import RouteArrays, is_bent

STOPS, ROUTES = range(2)


class Log(NamedTuple):
    stops: Array  # a vector of routes; with no room here, nothing is written
    costs: Array
    used: Array  # by STOPS and ROUTES
    seen_keys: Array  # a hash table that forgets on collision. Lanes share it unlocked: a race costs one route at most
    seen_costs: Array


class Columns(NamedTuple):
    """Routes that stand in one vector."""

    stops: Array
    first: Array
    last: Array  # where the mark stands
    cost: Array  # less the prizes that the route collects


@part
def record(net: Network, rows: RouteArrays, row: int, log: Log) -> None:
    """Write a route down, unless its kind and customers have been seen as cheaply."""
    route, used = rows.routes[row], log.used[STOPS]
    if not route.size or used + route.size >= len(log.stops) or is_bent(route):
        return
    key = net.kinds[route.kind].key
    for place in range(1, route.size + 1):
        key += net.stops[rows.stops[row, place]].key
    slot = key & (len(log.seen_keys) - 1)
    if log.seen_keys[slot] == key and log.seen_costs[slot] <= route.cost * (1 + 1e-9):
        return
    log.seen_keys[slot], log.seen_costs[slot] = key, route.cost
    for place in range(route.size):
        log.stops[used + place] = rows.stops[row, place + 1]
    log.stops[used + route.size], log.costs[log.used[ROUTES]] = ~route.kind, route.cost
    log.used[STOPS] += route.size + 1
    log.used[ROUTES] += 1


@in_place_kernel
def gather(net: Network, costs: Array, wanted: Array, found: Columns, keys: Array) -> int:
    """List the routes in `found.stops`, which have these `costs`, that hold only wanted entries. Returns how many."""
    stops, count, route, first, inside = found.stops, 0, 0, 0, True
    for last in range(len(stops)):
        inside &= wanted[stops[last]]
        if stops[last] >= 0:
            continue
        if inside:
            key, cost = net.kinds[~stops[last]].key, costs[route]
            for place in range(first, last):
                stop = net.stops[stops[place]]
                key += stop.key
                cost -= stop.prize if stop.prize < np.inf else 0.0
            found.first[count], found.last[count], found.cost[count], keys[count] = first, last, cost, key
            count += 1
        route, first, inside = route + 1, last + 1, True
    return count


@inline
def _reduced(columns: Columns, duals: Array, column: int) -> float:
    cost = columns.cost[column] - duals[columns.stops[columns.last[column]]]
    for place in range(np.uint64(columns.first[column]), np.uint64(columns.last[column])):
        cost -= duals[np.uint32(columns.stops[place])]
    return cost


@in_place_kernel
def reduce_costs(columns: Columns, duals: Array, reduced: Array) -> None:
    for column in range(len(reduced)):
        reduced[column] = _reduced(columns, duals, column)


@in_place_kernel
def ascend(columns: Columns, sides: Array, duals: Array, scratch: Array, ceiling: float, steps: int) -> None:
    """Raise the Lagrangian bound by the volume method (Barahona and Anbil 2000).

    Each row is to be covered `sides[1]` times, or if `sides[0]` is 0, at most that often.
    """
    trial, slope, direction = scratch[0], scratch[1], scratch[2]
    best, pace, size = -np.inf, 0.1, 0.0
    for step in range(steps):
        bound = 0.0
        for row in range(len(duals)):
            trial[row], slope[row] = duals[row] + size * direction[row], sides[1, row]
            trial[row] = trial[row] if sides[0, row] else min(trial[row], 0.0)
            bound += trial[row] * sides[1, row]
        for column in range(len(columns.cost)):
            cost = _reduced(columns, trial, column)
            if cost < 0:
                bound += cost
                for place in range(columns.first[column], columns.last[column] + 1):
                    slope[columns.stops[place]] -= 1
        better, weight, norm = bound > best, 0.07 if step else 1.0, 1e-9
        best, pace = max(best, bound), min(2.0, pace * 1.15) if better else pace * 0.97
        for row in range(len(duals)):
            duals[row] = trial[row] if better else duals[row]
            direction[row] += weight * (slope[row] - direction[row])
            if sides[0, row] or duals[row] < 0 or direction[row] < 0:
                norm += direction[row] ** 2
        size = pace * max(0.0, ceiling - best) / norm
