"""String removal and greedy reinsertion with blinks (Christiaens and Vanden Berghe 2020), which can be undone."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.core.kernels.random import below, shuffle, uniform
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import (
    FIRST,
    NO_PLACE,
    NOWHERE,
    Plan,
    Rows,
    cheapest_place,
    copy_row,
    insert,
    new_rows,
    place_of,
    retime,
)

TOUCHED, REMOVED, WORK = range(3)


class Draft(NamedTuple):
    """One change to a plan, while it is being made."""

    old: Rows  # the touched routes as they were
    touched: Array
    is_touched: Array
    roomy: Array  # the routes that a customer is tried on
    removed: Array
    order: Array  # what `removed` is sorted by
    counts: Array  # of TOUCHED routes, REMOVED customers, and WORK in places looked at
    random: Array


class Strings(NamedTuple):
    removed: float  # customers, on average
    longest: float
    blink: float


def new_draft(plan: Plan, random: Array) -> Draft:
    (routes, width), stops = plan.rows.stops.shape, len(plan.route_of)
    touched, roomy, removed, counts = (np.zeros(size, dtype=np.int64) for size in (routes, routes + 1, stops, 3))
    return Draft(
        new_rows(routes, width), touched, np.zeros(routes, bool), roomy, removed, np.empty(stops), counts, random
    )


@inline
def touch(plan: Plan, draft: Draft, route: int) -> None:
    if not draft.is_touched[route]:
        draft.is_touched[route] = True
        draft.touched[draft.counts[TOUCHED]] = route
        draft.counts[TOUCHED] += 1
        copy_row(plan.rows, draft.old, route)


@inline
def keep(draft: Draft) -> None:
    for index in range(draft.counts[TOUCHED]):
        draft.is_touched[draft.touched[index]] = False
    draft.counts[TOUCHED] = draft.counts[REMOVED] = 0


@part
def undo(net: Network, plan: Plan, draft: Draft) -> None:
    for index in range(draft.counts[TOUCHED]):
        route = draft.touched[index]
        copy_row(draft.old, plan.rows, route)
        for place in range(1, plan.rows.size[route] + 1):
            plan.route_of[plan.rows.stops[route, place]] = route
        retime(net, plan, route, FIRST, plan.rows.size[route])
    keep(draft)


@part
def ruin(net: Network, plan: Plan, draft: Draft, strings: Strings, seed: int) -> None:
    """Take a string of customers out of each of a few routes that pass near `seed`."""
    wanted = int(1 + uniform(draft.random) * max(1.0, 4 * strings.removed / (1 + strings.longest) - 1))
    for customer in net.neighbours[seed]:
        route = plan.route_of[customer]
        if route == NOWHERE or draft.is_touched[route]:
            continue
        touch(plan, draft, route)
        remove_string(net, plan, draft, strings, customer)
        if draft.counts[TOUCHED] >= wanted:
            break


@inline
def remove_string(net: Network, plan: Plan, draft: Draft, strings: Strings, customer: int) -> None:
    """Half of the time, a run of customers in the middle of the string stays."""
    rows, random, route = plan.rows, draft.random, plan.route_of[customer]
    stops, legs, size = rows.stops[route], rows.legs[route], rows.size[route]
    count = min(size, int(1 + uniform(random) * min(size, strings.longest)))
    spared = 0
    if 1 < count < size and uniform(random) < 0.5:
        spared = size - count if uniform(random) < 0.5 else 1 + below(random, size - count)
    span, place = count + spared, place_of(plan, customer)
    lowest, highest = max(1, place - span + 1), min(place, size - span + 1)
    first = lowest + below(random, highest - lowest + 1)
    gap = first + 1 + below(random, count - 1)
    kept, broken = first, False
    for place in range(first, size + 2):
        stop, leg = stops[place], legs[place]
        if place < first + span and not gap <= place < gap + spared:
            draft.removed[draft.counts[REMOVED]] = stop
            draft.counts[REMOVED] += 1
            plan.route_of[stop] = NOWHERE
            rows.load[route] -= net.demand[stop]
            rows.length[route] -= leg
            broken = True
            continue
        stops[kept], legs[kept] = stop, net.out[stops[kept - 1], stop] if broken else leg
        rows.length[route] += legs[kept] - leg
        kept, broken = kept + 1, False
    rows.size[route] -= count
    retime(net, plan, route, first, first + spared - 1)


@part
def sort_removed(net: Network, draft: Draft) -> None:
    """At random, or the heaviest, the farthest, the nearest or the narrowest window first."""
    removed, order, count = draft.removed, draft.order, draft.counts[REMOVED]
    shuffle(draft.random, removed, count)
    rule = below(draft.random, 13 if net.timed else 11)
    if rule < 4:
        return
    for index in range(count):
        customer = removed[index]
        if rule < 8:
            key = -net.demand[customer]
        elif rule < 11:
            key = net.out[0, customer] * (1 if rule == 10 else -1)
        else:
            key = net.visit[customer, 2] - net.visit[customer, 1]
        place = index
        while place and order[place - 1] > key:
            removed[place], order[place] = removed[place - 1], order[place - 1]
            place -= 1
        removed[place], order[place] = customer, key


@inline
def _list_roomy(rows: Rows, draft: Draft, most: float) -> int:
    """The routes with a load up to `most`, found without branches. The ruined ones, the likeliest, come first."""
    count = np.uint64(0)
    for index in range(draft.counts[TOUCHED]):
        draft.roomy[count] = draft.touched[index]
        count += np.uint64(rows.load[draft.touched[index]] <= most)
    for route in range(len(rows.load)):
        draft.roomy[count] = route
        count += np.uint64((rows.load[route] <= most) > draft.is_touched[route])
    return int(np.int64(count))


@inline
def reinsert(net: Network, plan: Plan, draft: Draft, customer: int, blink: float, price: float, limit: float) -> float:
    """Put a customer where it adds least, each unit of overload at `price`. Returns what it adds.

    If no place is under `limit`, the customer stays out and the answer is infinite.
    """
    rows, demand = plan.rows, net.demand[customer]
    best_route, best_place, work = NOWHERE, NO_PLACE, len(rows.size) + 30
    for turn in range(_list_roomy(rows, draft, net.capacity - demand + max(limit, 0.0) / price)):
        route = draft.roomy[turn]
        fixed = price * min(demand, rows.load[route] + demand - net.capacity)
        if fixed > max(limit, 0.0):
            continue
        size = rows.size[route]
        if size == net.longest:
            continue
        fixed = max(fixed, 0.0) + net.vehicle_cost * (size == 0)
        skip = NO_PLACE
        while True:
            place, added = cheapest_place(net, plan, route, customer, limit - fixed, skip)
            if not place or skip or uniform(draft.random) >= blink:
                break
            skip = place
        if place:
            best_route, best_place, limit = route, place, added + fixed
        work += size + 4
    draft.counts[WORK] += work
    if best_route == NOWHERE:
        return np.inf
    touch(plan, draft, best_route)
    insert(net, plan, best_route, best_place, customer)
    return limit


@inline
def all_on_time(plan: Plan, draft: Draft) -> bool:
    """Where a detour can be quicker than the direct way, taking a customer out can make a route late."""
    on_time = True
    for index in range(draft.counts[TOUCHED]):
        on_time &= plan.on_time[draft.touched[index]]
    return on_time
