"""Building routes from nothing: by savings, by Solomon's insertion, and in a given order."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline
from matheur.core.kernels.references import by_reference
from matheur.routing.kernels.insertion import added_overload, insert, on_time, shortest_detour
from matheur.routing.kernels.network import NO_TIME, Network, drive, duration, join, store, stretch, then_trip
from matheur.routing.kernels.plan import NO_PLACE, NOWHERE, Plan, leg_of


class Chains(NamedTuple):
    """Routes as linked customers. Only the entries at a route's two ends are kept up."""

    after: Array
    before: Array
    other_end: Array
    load: Array  # by dimension, with pickups counted as if they were on board all the way
    length: Array
    release: Array
    times: Array  # the stretch from this end to the other


class Weights(NamedTuple):
    distance: float  # Solomon's α1; time has the rest
    detour: float  # μ
    direct: float  # δ


def new_chains(net: Network) -> Chains:
    size, dimensions = len(net.stops), net.capacity.shape[1]
    after, before = np.zeros((2, size), np.int64)
    load, stops = net.loads.reshape(size, -1, dimensions).sum(axis=1), net.stops
    return Chains(after, before, np.arange(size), load, np.zeros(size), stops["release"].copy(), stops["visit"].copy())


@in_place_kernel
def merge_chains(net: Network, kind: int, chains: Chains, pairs: Array, customers: Array, vector: Array) -> int:
    """Link each pair in turn where this kind of vehicle can drive the result.

    The routes of `customers` are written into `vector`. Returns its length.
    """
    net = by_reference(net)
    for pair in range(pairs.shape[1]):
        last, first = pairs[0, pair], pairs[1, pair]
        if (chains.after[last] and chains.before[last]) or (chains.after[first] and chains.before[first]):
            continue
        start, end = chains.other_end[last], chains.other_end[first]
        if start == first or (not net.reversible and (chains.after[last] or chains.before[first])):
            continue
        if _linked(net, kind, chains, start, last, first, end):
            if chains.after[last]:
                _turn(chains, last)
            if chains.before[first]:
                _turn(chains, end)
            chains.after[last], chains.before[first] = first, last
            chains.other_end[start], chains.other_end[end] = end, start
    count = 0
    for first in customers:
        if not chains.before[first]:
            stop = first
            while stop:
                vector[count], count, stop = stop, count + 1, chains.after[stop]
            vector[count], count = ~kind, count + 1
    return count


@inline
def _linked(net: Network, index: int, chains: Chains, start: int, last: int, first: int, end: int) -> bool:
    """If the chain from `start` to `last` may go on from `first` to `end`, its totals are renewed."""
    kind, length = net.kinds[index], chains.length[last] + net.out[last, first] + chains.length[first]
    for dimension in range(chains.load.shape[1]):
        if chains.load[last, dimension] + chains.load[first, dimension] > net.capacity[index, dimension]:
            return False
    times = join(stretch(chains.times[start]), drive(net, last, first), stretch(chains.times[first]))
    release = max(chains.release[last], chains.release[first])
    trip = then_trip(NO_TIME, release, join(stretch(kind.leaving), drive(net, kind.start, start), times))
    if net.timed and duration(kind, join(trip, drive(net, end, kind.end), stretch(kind.ending))) == np.inf:
        return False
    if net.out[kind.start, start] % net.no_road + length + net.out[end, kind.end] % net.no_road > kind.max_distance:
        return False
    for dimension in range(chains.load.shape[1]):
        load = chains.load[last, dimension] + chains.load[first, dimension]
        chains.load[start, dimension] = chains.load[end, dimension] = load
    chains.length[start] = chains.length[end] = length
    chains.release[start] = chains.release[end] = release
    store(chains.times[start], times)
    return True


@inline
def _turn(chains: Chains, stop: int) -> None:
    while stop:
        chains.after[stop], chains.before[stop] = chains.before[stop], chains.after[stop]
        stop = chains.before[stop]


@in_place_kernel
def fill_in_order(net: Network, plan: Plan, customers: Array, row: int) -> int:
    """Put each customer at its cheapest place on one route, until one does not fit. Returns how many did."""
    net, plan = by_reference(net), by_reference(plan)
    for index, customer in enumerate(customers):
        spot = shortest_detour(net, plan, row, customer, 1e300, 1e100, NO_PLACE)
        if not spot.place:
            return index
        insert(net, plan, row, spot.place, customer)
    return len(customers)


@in_place_kernel
def insert_best(net: Network, plan: Plan, row: int, weights: Weights) -> bool:
    """One step of Solomon's (1987) heuristic I1. Returns whether any free customer fitted."""
    net, plan = by_reference(net), by_reference(plan)
    rows, best_gain, best_customer, best_place = plan.rows, -np.inf, NOWHERE, NO_PLACE
    route = rows.routes[row]
    for customer in range(net.depots, len(net.stops)):
        if plan.route_of[customer] != NOWHERE or added_overload(net, plan, row, route.kind, customer):
            continue
        for place in range(1, route.size + 2):
            before, after = rows.stops[row, place - 1], rows.stops[row, place]
            added = net.into[customer, before] + net.out[customer, after] - weights.detour * rows.legs[row, place]
            gain, leg = weights.direct * net.out[0, customer] - weights.distance * added, leg_of(net, before, after)
            if weights.distance < 1:
                gain -= (1 - weights.distance) * _delay(net, plan, leg, before, customer, after)
            if gain > best_gain and on_time(net, plan, net.kinds[route.kind], leg, before, customer, leg, after):
                best_gain, best_customer, best_place = gain, customer, place
    if best_place:
        insert(net, plan, row, best_place, best_customer)
    return best_place > 0


@inline
def _delay(net: Network, plan: Plan, leg: int, before: int, customer: int, after: int) -> float:
    """How much later service starts at `after`."""
    head = stretch(plan.times[leg].head) if net.timed else stretch(net.stops[before].visit)
    then = stretch(net.stops[after].visit)
    detour = join(head, drive(net, before, customer), stretch(net.stops[customer].visit))
    return join(detour, drive(net, customer, after), then)[1] - join(head, drive(net, before, after), then)[1]
