"""Routes as rows of a table, with what the constant-time checks need."""

from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.routing.kernels.network import Network, Stretch, allowed, drive, join, store, stretch

# NumPy's integers, as Numba compiles a function once more for each plain number that it is called with.
NOWHERE: Any = np.int64(-1)
NO_PLACE: Any = np.int64(0)
FIRST: Any = np.int64(1)


class Rows(NamedTuple):
    stops: Array  # the depot, `size` customers and the depot
    legs: Array  # the distance to each stop from the one before
    size: Array
    load: Array
    length: Array


class Plan(NamedTuple):
    """Some or all of the customers. Rows may be empty."""

    rows: Rows
    route_of: Array
    head: Array  # for each customer, the stretch from the depot up to and including it
    tail: Array  # and the stretch from it back to the depot
    on_time: Array  # for each route


def new_rows(count: int, width: int) -> Rows:
    stops, legs = np.empty((count, width), dtype=np.uint32), np.empty((count, width))
    return Rows(stops, legs, np.zeros(count, dtype=np.int64), np.zeros(count), np.zeros(count))


def new_plan(net: Network, vector: Array, routes: int) -> Plan:
    """The routes of `vector`, and empty ones up to `routes` in all."""
    nowhere = np.full(len(net.demand), NOWHERE, dtype=np.int64)
    plan = Plan(new_rows(routes, net.longest + 2), nowhere, net.visit.copy(), net.visit.copy(), np.ones(routes, bool))
    _fill(net, plan, vector)
    return plan


def vector_of(plan: Plan) -> Array:
    vector = np.empty(int(plan.rows.size.sum()) + len(plan.rows.size), dtype=np.int64)
    return vector[: _export(plan.rows, vector)]


@kernel
def _fill(net: Network, plan: Plan, vector: Array) -> None:
    rows, place = plan.rows, 0
    for route in range(len(rows.size)):
        size = 0
        while place < len(vector) and vector[place] != 0:
            size += 1
            rows.stops[route, size] = vector[place]
            place += 1
        place += 1
        rows.stops[route, 0], rows.size[route] = 0, size
        rebuild(net, plan, route)


@kernel
def _export(rows: Rows, vector: Array) -> int:
    return export(rows, vector)


@part
def export(rows: Rows, vector: Array) -> int:
    count = 0
    for route in range(len(rows.size)):
        if rows.size[route]:
            for place in range(1, rows.size[route] + 2):
                vector[count] = rows.stops[route, place]
                count += 1
    return count


@part
def rebuild(net: Network, plan: Plan, route: int) -> None:
    """Work out all else about a route from its customers and size."""
    rows, load, length = plan.rows, 0.0, 0.0
    rows.stops[route, rows.size[route] + 1] = 0
    for place in range(1, rows.size[route] + 2):
        stop = rows.stops[route, place]
        rows.legs[route, place] = net.out[rows.stops[route, place - 1], stop]
        length += rows.legs[route, place]
        load += net.demand[stop]
        plan.route_of[stop] = route
    plan.route_of[0] = NOWHERE
    rows.load[route], rows.length[route] = load, length
    retime(net, plan, route, FIRST, rows.size[route])


@inline
def retime(net: Network, plan: Plan, route: int, first: int, last: int) -> None:
    """Renew the heads from place `first` on, and the tails from place `last` back."""
    if not net.timed:
        return
    stops, size = plan.rows.stops[route], plan.rows.size[route]
    head = stretch(plan.head, stops[first - 1])
    for place in range(first, size + 1):
        head = join(head, drive(net, stops[place - 1], stops[place]), stretch(net.visit, stops[place]))
        store(plan.head, stops[place], head)
    plan.on_time[route] = allowed(net, join(head, drive(net, stops[size], 0), stretch(net.visit, 0)))
    tail = stretch(plan.tail, stops[last + 1])
    for place in range(last, 0, -1):
        tail = join(stretch(net.visit, stops[place]), drive(net, stops[place], stops[place + 1]), tail)
        store(plan.tail, stops[place], tail)


@inline
def fits(net: Network, plan: Plan, before: int, customer: int, after: int) -> bool:
    """Whether time allows the route up to `before`, then `customer`, then the route from `after`."""
    if not net.timed:
        return True
    head = join(stretch(plan.head, before), drive(net, before, customer), stretch(net.visit, customer))
    return head[2] > -np.inf and closes(net, plan, head, customer, after)


@inline
def closes(net: Network, plan: Plan, head: Stretch, last: int, after: int) -> bool:
    """Whether time allows `head`, which ends at `last`, and then the route from `after`."""
    return allowed(net, join(head, drive(net, last, after), stretch(plan.tail, after)))


@inline
def place_of(plan: Plan, customer: int) -> int:
    stops, place = plan.rows.stops[plan.route_of[customer]], 1
    while stops[place] != customer:
        place += 1
    return place


@inline
def insert(net: Network, plan: Plan, route: int, place: int, customer: int) -> None:
    rows = plan.rows
    stops, legs = rows.stops[route], rows.legs[route]
    arriving, leaving = net.into[customer, stops[place - 1]], net.out[customer, stops[place]]
    rows.length[route] += arriving + leaving - legs[place]
    stop, leg = stops[place], leaving
    for later in range(np.uint64(place + 1), np.uint64(rows.size[route] + 3)):
        stops[later], stop = stop, stops[later]
        legs[later], leg = leg, legs[later]
    stops[place], legs[place] = customer, arriving
    rows.size[route] += 1
    rows.load[route] += net.demand[customer]
    plan.route_of[customer] = route
    retime(net, plan, route, place, place)


@inline
def cheapest_place(net: Network, plan: Plan, route: int, customer: int, limit: float, skip: int) -> tuple[int, float]:
    """The place, other than `skip`, where a customer adds least distance and under `limit`; or 0. Load is not seen."""
    stops, legs = plan.rows.stops[route], plan.rows.legs[route]
    into, out = net.into[customer], net.out[customer]
    best, before = NO_PLACE, stops[0]
    first, end, least = np.uint64(1), np.uint64(plan.rows.size[route] + 2), limit
    if not net.timed and not skip:  # a loop of its own, which compiles without branches
        for place in range(first, end):
            after = stops[place]
            added = into[before] + out[after] - legs[place]
            best = np.int64(place) if added < least else best
            least, before = added if added < least else least, after
        return best, least
    for place in range(first, end):
        after = stops[place]
        added = into[before] + out[after] - legs[place]
        if added < limit and np.int64(place) != skip and fits(net, plan, before, customer, after):
            best, limit = np.int64(place), added
        before = after
    return best, limit


@inline
def copy_row(source: Rows, target: Rows, route: int) -> None:
    for place in range(np.uint64(0), np.uint64(source.size[route] + 2)):
        target.stops[route, place], target.legs[route, place] = source.stops[route, place], source.legs[route, place]
    target.size[route], target.load[route] = source.size[route], source.load[route]
    target.length[route] = source.length[route]
