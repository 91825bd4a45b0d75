"""Building routes from nothing: by savings, by Solomon's insertion, and in a given order."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel
from matheur.routing.kernels.network import Network, allowed, drive, join, store, stretch
from matheur.routing.kernels.plan import NO_PLACE, NOWHERE, Plan, cheapest_place, fits, insert


class Chains(NamedTuple):
    """Routes as linked customers. Only the entries at a route's two ends are kept up."""

    after: Array
    before: Array
    other_end: Array
    load: Array
    times: Array  # the stretch from this end to the other


class Weights(NamedTuple):
    distance: float  # Solomon's α1; time has the rest
    detour: float  # μ
    direct: float  # δ


def new_chains(net: Network) -> Chains:
    size = len(net.demand)
    return Chains(
        np.zeros(size, np.int64), np.zeros(size, np.int64), np.arange(size), net.demand.copy(), net.visit.copy()
    )


@kernel
def merge_chains(net: Network, chains: Chains, sources: Array, targets: Array, vector: Array) -> int:
    """Link each pair in turn where the rules allow, and write the routes into `vector`. Returns its length."""
    depot, turning = stretch(net.visit, 0), net.symmetric and not net.timed
    for pair in range(len(sources)):
        last, first = sources[pair], targets[pair]
        if (chains.after[last] and chains.before[last]) or (chains.after[first] and chains.before[first]):
            continue
        start, end, load = chains.other_end[last], chains.other_end[first], chains.load[last] + chains.load[first]
        if start == first or load > net.capacity or (not turning and (chains.after[last] or chains.before[first])):
            continue
        times = join(stretch(chains.times, start), drive(net, last, first), stretch(chains.times, first))
        if net.timed and not allowed(net, join(join(depot, drive(net, 0, start), times), drive(net, end, 0), depot)):
            continue
        if chains.after[last]:
            _turn(chains, last)
        if chains.before[first]:
            _turn(chains, end)
        chains.after[last], chains.before[first] = first, last
        chains.other_end[start], chains.other_end[end] = end, start
        chains.load[start] = chains.load[end] = load
        store(chains.times, start, times)
    count = 0
    for first in range(1, len(chains.after)):
        if not chains.before[first]:
            stop = first
            while stop:
                vector[count], count, stop = stop, count + 1, chains.after[stop]
            vector[count], count = 0, count + 1
    return count


@inline
def _turn(chains: Chains, stop: int) -> None:
    while stop:
        chains.after[stop], chains.before[stop] = chains.before[stop], chains.after[stop]
        stop = chains.before[stop]


@kernel
def fill_in_order(net: Network, plan: Plan, customers: Array, route: int) -> int:
    """Put each customer at its cheapest place on one route, until one does not fit. Returns how many did."""
    for index, customer in enumerate(customers):
        if plan.rows.load[route] + net.demand[customer] > net.capacity:
            return index
        place, _ = cheapest_place(net, plan, route, customer, np.inf, NO_PLACE)
        if not place:
            return index
        insert(net, plan, route, place, customer)
    return len(customers)


@kernel
def insert_best(net: Network, plan: Plan, route: int, weights: Weights) -> bool:
    """One step of Solomon's (1987) heuristic I1. Returns whether any free customer fitted."""
    rows, best_gain, best_customer, best_place = plan.rows, -np.inf, NOWHERE, NO_PLACE
    for customer in range(1, len(net.demand)):
        if plan.route_of[customer] != NOWHERE or rows.load[route] + net.demand[customer] > net.capacity:
            continue
        for place in range(1, rows.size[route] + 2):
            before, after = rows.stops[route, place - 1], rows.stops[route, place]
            added = net.into[customer, before] + net.out[customer, after] - weights.detour * rows.legs[route, place]
            gain = weights.direct * net.out[0, customer] - weights.distance * added
            if weights.distance < 1:
                gain -= (1 - weights.distance) * _delay(net, plan, before, customer, after)
            if gain > best_gain and fits(net, plan, before, customer, after):
                best_gain, best_customer, best_place = gain, customer, place
    if best_place:
        insert(net, plan, route, best_place, best_customer)
    return best_place > 0


@inline
def _delay(net: Network, plan: Plan, before: int, customer: int, after: int) -> float:
    """How much later service starts at `after`."""
    head, then = stretch(plan.head, before), stretch(net.visit, after)
    detour = join(head, drive(net, before, customer), stretch(net.visit, customer))
    return join(detour, drive(net, customer, after), then)[1] - join(head, drive(net, before, after), then)[1]
