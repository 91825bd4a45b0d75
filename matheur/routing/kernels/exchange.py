"""The moves of Dror and Levy (1986) and 2-opt, under the tabu lists of Pureza (1990), for equal vehicles."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline, part
from matheur.core.kernels.references import by_reference
from matheur.routing.kernels.evaluation import rebuild
from matheur.routing.kernels.insertion import insert, links_on_time, on_time
from matheur.routing.kernels.network import Network, drive, duration, join, stretch
from matheur.routing.kernels.plan import Plan, leg_of


class ExchangeMemory(NamedTuple):
    edges: Array  # each edge's number on the list of those added, or minus its number on the list of those removed
    listed: Array  # how many edges have been added, and how many removed; a move adds as many as it removes
    costs: Array  # the plan's cost after each move that is still listed
    oldest: int  # edges with a lower number are free
    tolerated: int  # tabu edges that a move may have


class Move(NamedTuple):
    """The customer at `place` on `route` goes to `other_place` on `other`: before its customer, or in exchange."""

    change: float
    route: int
    place: int
    other: int
    other_place: int
    swap: bool


@in_place_kernel
def best_move(net: Network, plan: Plan, memory: ExchangeMemory, cost: float) -> Move:
    """The best feasible move that is not tabu. Its change is infinite if there is none."""
    net, plan = by_reference(net), by_reference(plan)
    rows, best = plan.rows, Move(np.inf, 0, 0, 0, 0, False)
    for route in range(len(rows.routes)):
        for place in range(1, rows.routes[route].size + 1):
            for other in range(len(rows.routes)):
                if other != route and rows.routes[other].size:
                    best = _best_with(net, plan, memory, cost, Move(0.0, route, place, other, 0, False), best)
    return best


@inline
def _best_with(net: Network, plan: Plan, memory: ExchangeMemory, cost: float, pair: Move, best: Move) -> Move:
    """B, between A and C, goes between D and E, or changes places with E, which is between D and F."""
    rows, out, route, place, other = plan.rows, net.out, pair.route, pair.place, pair.other
    a, b, c = rows.stops[route, place - 1], rows.stops[route, place], rows.stops[route, place + 1]
    around_b = rows.legs[route, place] + rows.legs[route, place + 1]
    kind, room, to_b, from_b = net.kinds[0], plan.room[0], leg_of(net, a, b), leg_of(net, b, c)
    leaving = out[a, c] - around_b - kind.fixed_cost * (rows.routes[route].size == 1)
    movable = net.loads[b, 0] <= room[other] and links_on_time(net, plan, kind, to_b, a, from_b, c)
    for there in range(1, rows.routes[other].size + 2):
        d, e = rows.stops[other, there - 1], rows.stops[other, there]
        change, to_e = leaving + out[d, b] + out[b, e] - rows.legs[other, there], leg_of(net, d, e)
        if movable and change < best.change and on_time(net, plan, kind, to_e, d, b, to_e, e):
            edges = _tabu_edges(memory, a, b, c, 1) + _tabu_edges(memory, d, b, e, -1)
            if _free(memory, edges + _tabu(memory, a, c, -1) + _tabu(memory, d, e, 1), cost + change):
                best = Move(change, route, place, other, there, False)
        shift = net.loads[b, 0] - net.loads[e, 0]
        if e == 0 or other < route or shift > room[other] or -shift > room[route]:
            continue
        f = rows.stops[other, there + 1]
        change = out[a, e] + out[e, c] + out[d, b] + out[b, f] - around_b - out[d, e] - out[e, f]
        is_better = change < best.change and on_time(net, plan, kind, to_b, a, e, from_b, c)
        if is_better and on_time(net, plan, kind, to_e, d, b, leg_of(net, e, f), f):
            edges = _tabu_edges(memory, a, b, c, 1) + _tabu_edges(memory, d, e, f, 1)
            if _free(
                memory, edges + _tabu_edges(memory, a, e, c, -1) + _tabu_edges(memory, d, b, f, -1), cost + change
            ):
                best = Move(change, route, place, other, there, True)
    return best


@inline
def _tabu(memory: ExchangeMemory, one: int, two: int, sign: int) -> int:
    """1 if the edge was lately added (`sign` 1) or removed (-1)."""
    return int(len(memory.edges) > 0 and sign * memory.edges[min(one, two), max(one, two)] >= memory.oldest)


@inline
def _tabu_edges(memory: ExchangeMemory, before: int, stop: int, after: int, sign: int) -> int:
    return _tabu(memory, before, stop, sign) + _tabu(memory, stop, after, sign)


@inline
def _free(memory: ExchangeMemory, tabu_edges: int, cost: float) -> bool:
    free = tabu_edges <= memory.tolerated
    for listed in memory.costs:
        free &= abs(listed - cost) > 1e-11 * cost
    return free


@inline
def _stamp(memory: ExchangeMemory, one: int, two: int, sign: int) -> None:
    if len(memory.edges):
        memory.listed[int(sign < 0)] += 1
        memory.edges[min(one, two), max(one, two)] = sign * memory.listed[int(sign < 0)]


@inline
def _stamp_around(memory: ExchangeMemory, stops: Array, place: int, sign: int) -> None:
    _stamp(memory, stops[place - 1], stops[place], sign)
    _stamp(memory, stops[place], stops[place + 1], sign)


@in_place_kernel
def make_move(net: Network, plan: Plan, memory: ExchangeMemory, move: Move) -> None:
    net, plan = by_reference(net), by_reference(plan)
    one, two, place, there = plan.rows.stops[move.route], plan.rows.stops[move.other], move.place, move.other_place
    _stamp_around(memory, one, place, -1)
    if move.swap:
        _stamp_around(memory, two, there, -1)
        one[place], two[there] = two[there], one[place]
        _stamp_around(memory, one, place, 1)
        rebuild(net, plan, move.other)
    else:
        _stamp(memory, two[there - 1], two[there], -1)
        _stamp(memory, one[place - 1], one[place + 1], 1)
        insert(net, plan, move.other, there, int(np.int64(one[place])))
        for later in range(place, plan.rows.routes[move.route].size):
            one[later] = one[later + 1]
        plan.rows.routes[move.route].size -= 1
    _stamp_around(memory, two, there, 1)
    rebuild(net, plan, move.route)


@in_place_kernel
def two_opt(net: Network, plan: Plan, memory: ExchangeMemory) -> bool:
    """Make the best reversal on each route that one shortens. Returns whether there was any."""
    net, plan = by_reference(net), by_reference(plan)
    improved = False
    for route in range(len(plan.rows.routes)):
        stops = plan.rows.stops[route]
        first, last = _best_reversal(net, plan, route)
        if first:
            _stamp(memory, stops[first - 1], stops[first], -1)
            _stamp(memory, stops[last], stops[last + 1], -1)
            _stamp(memory, stops[first - 1], stops[last], 1)
            _stamp(memory, stops[first], stops[last + 1], 1)
            while first < last:
                stops[first], stops[last] = stops[last], stops[first]
                first, last = first + 1, last - 1
            rebuild(net, plan, route)
            improved = True
    return improved


@part
def _best_reversal(net: Network, plan: Plan, route: int) -> tuple[int, int]:
    stops, legs, size = plan.rows.stops[route], plan.rows.legs[route], plan.rows.routes[route].size
    best, ends = -1e-10 * plan.rows.routes[route].length, (0, 0)
    for first in range(1, size):
        before, inner, turned = stops[first - 1], 0.0, stretch(net.stops[stops[first]].visit)
        for last in range(first + 1, size + 1):
            stop, after = stops[last], stops[last + 1]
            inner += net.out[stop, stops[last - 1]] - legs[last]
            turned = join(stretch(net.stops[stop].visit), drive(net, stop, stops[last - 1]), turned)
            change = inner + net.out[before, stop] + net.out[stops[first], after] - legs[first] - legs[last + 1]
            if change < best and net.timed:
                head = join(stretch(plan.times[stops[first]].head), drive(net, before, stop), turned)
                whole = join(head, drive(net, stops[first], after), stretch(plan.times[leg_of(net, stop, after)].tail))
                change = change if duration(net.kinds[0], whole) < np.inf else np.inf
            if change < best:
                best, ends = change, (first, last)
    return ends
