"""The one evaluation of a route under all rules: its length, loads, times and cost."""

from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, in_place_kernel, inline, part
from matheur.core.kernels.references import by_reference
from matheur.routing.kernels.network import (
    NO_TIME,
    Network,
    drive,
    duration,
    join,
    reload_visit,
    store,
    stretch,
    then_trip,
)
from matheur.routing.kernels.plan import (
    FIRST,
    LEG_LOADS,
    LEG_TIMES,
    NOWHERE,
    Plan,
    RouteArrays,
    count_leg,
    is_sound,
    leg_of,
    new_rows,
)
from matheur.routing.vectors import spans


def new_plan(net: Network, vector: Array, routes: int, spare: Array, longest: int | None = None) -> Plan:
    """The routes of `vector`, and empty ones up to `routes` in all, for which there are `spare` vehicles by kind.

    `longest` is the most stops that a route will have, if that is known to be less than the network allows.
    """
    size, dimensions = len(net.stops), net.capacity.shape[1]
    width = net.longest if longest is None else longest
    plan = Plan(
        new_rows(routes, width + 2, dimensions),
        np.empty((dimensions, routes)),
        np.full(size, NOWHERE),
        spare.astype(np.int64),
        np.empty(2 * size * net.timed, dtype=LEG_TIMES),
        np.empty((2 * size * net.by_leg, dimensions), dtype=LEG_LOADS),
    )
    _fill(net, plan, vector)
    return plan


def evaluated(net: Network, vector: Array) -> tuple[Plan, Array]:
    """The plan of just these routes, and which of them keep every rule."""
    first, last = spans(vector)
    plan = new_plan(net, vector, len(first), np.zeros(len(net.kinds)), int((last - first).max(initial=0)))
    is_good = np.empty(len(plan.rows.routes), dtype=bool)
    _judge(net, plan.rows.routes, is_good)
    return plan, is_good


def vector_of(plan: Plan) -> Array:
    vector = np.empty(int(plan.rows.routes["size"].sum()) + len(plan.rows.routes), dtype=np.int64)
    return vector[: _export(plan.rows, vector)]


@in_place_kernel
def _fill(net: Network, plan: Plan, vector: Array) -> None:
    net, plan = by_reference(net), by_reference(plan)
    rows, place = plan.rows, 0
    for row in range(len(rows.routes)):
        route = rows.routes[row]
        while place < len(vector) and vector[place] >= 0:
            route.size += 1
            rows.stops[row, route.size] = vector[place]
            place += 1
        route.kind = ~vector[place] if place < len(vector) else 0
        place += 1
        rebuild(net, plan, row)


@in_place_kernel
def _judge(net: Network, routes: Array, is_good: Array) -> None:
    net = by_reference(net)
    for row in range(len(routes)):
        is_good[row] = is_sound(net, routes[row]) and not routes[row].overload and not routes[row].holes


@in_place_kernel
def _export(rows: RouteArrays, vector: Array) -> int:
    return export(rows, vector)


@part
def export(rows: RouteArrays, vector: Array) -> int:
    count = 0
    for row in range(len(rows.routes)):
        route = rows.routes[row]
        if route.size:
            for place in range(1, route.size + 1):
                vector[count] = rows.stops[row, place]
                count += 1
            vector[count] = ~route.kind
            count += 1
    return count


@apart
def rebuild(net: Network, plan: Plan, row: int) -> None:
    """Work out all else about a route from its kind and its stops. A reload that no trip needs is dropped."""
    rows, route = plan.rows, plan.rows.routes[row]
    stops, legs, kind = rows.stops[row], rows.legs[row], net.kinds[route.kind]
    route.length, route.holes, route.reloads, route.strangers = 0.0, 0, 0, 0
    while route.size and stops[route.size] < net.depots:
        route.size -= 1
    rows.load[row] = 0.0
    stops[0], size = kind.start, 0
    for place in range(1, route.size + 1):
        stop = stops[place]
        if stop >= net.depots:
            plan.route_of[stop] = row
            add_load(net, rows, row, stop, 1.0)
        elif stops[size] < net.depots:
            continue
        size += 1
        stops[size], legs[size] = stop, net.out[stops[size - 1], stop]
        count_leg(net, route, legs[size], 1)
        route.reloads += stop < net.depots
        route.strangers += not net.visits[route.kind, stop]
    route.size, stops[size + 1], legs[size + 1] = size, kind.end, net.out[stops[size], kind.end]
    count_leg(net, route, legs[size + 1], 1)
    settle(net, plan, row, FIRST, size + 1)


@inline
def add_load(net: Network, rows: RouteArrays, row: int, customer: int, sign: float) -> None:
    for dimension in range(rows.load.shape[1]):
        rows.load[row, dimension] += sign * net.loads[customer, dimension]


@inline
def settle(net: Network, plan: Plan, row: int, first: int, last: int) -> None:
    """Renew a route's times, overload and cost, when only the legs to places `first` to `last` are new."""
    route = plan.rows.routes[row]
    kind = net.kinds[route.kind]
    if net.timed:
        route.duration = _time_trips(net, plan, row) if net.by_trip else _time(net, plan, row, first, last)
    route.overload = _weigh_legs(net, plan, row) if net.by_leg else 0.0
    for dimension in range(len(plan.room)):
        room = np.inf if net.by_leg else net.capacity[route.kind, dimension] - plan.rows.load[row, dimension]
        route.overload += max(0.0, -room)
        plan.room[dimension, row] = room if route.size else -np.inf
    route.range_left = kind.max_distance - route.length + net.no_road * route.holes
    route.cost = kind.fixed_cost + kind.distance_cost * route.length if route.size else 0.0
    if kind.time_cost and route.size and route.duration < np.inf:
        route.cost += kind.time_cost * route.duration


@part
def _time(net: Network, plan: Plan, row: int, first: int, last: int) -> float:
    """Renew the heads from the leg to place `first` on, and the tails before place `last`."""
    stops, size, kind = plan.rows.stops[row], plan.rows.routes[row].size, net.kinds[plan.rows.routes[row].kind]
    head, tail = stretch(kind.leaving), stretch(kind.ending)
    if first > 1:
        before = stops[first - 1]
        head = join(stretch(plan.times[before].head), drive(net, stops[first - 2], before), _visit(net, before))
    for place in range(first, size + 1):
        store(plan.times[stops[place]].head, head)
        head = join(head, drive(net, stops[place - 1], stops[place]), _visit(net, stops[place]))
    home = plan.times[leg_of(net, stops[size], stops[size + 1])]
    store(home.head, head)
    store(home.tail, tail)
    if last <= size:
        tail = stretch(plan.times[stops[last]].tail)
    for place in range(last - 1, 0, -1):
        tail = join(_visit(net, stops[place]), drive(net, stops[place], stops[place + 1]), tail)
        store(plan.times[stops[place]].tail, tail)
    return duration(kind, join(head, drive(net, stops[size], stops[size + 1]), stretch(kind.ending)))


@inline
def _visit(net: Network, stop: int) -> Any:
    return stretch(net.stops[stop].visit)


@apart
def _time_trips(net: Network, plan: Plan, row: int) -> float:
    """As `_time`, for the whole route, where a trip waits for the last of its goods."""
    stops, size, kind = plan.rows.stops[row], plan.rows.routes[row].size, net.kinds[plan.rows.routes[row].kind]
    earlier, head, released = NO_TIME, stretch(kind.leaving), -np.inf
    for place in range(1, size + 2):
        stop, time = stops[place], drive(net, stops[place - 1], stops[place])
        leg = plan.times[leg_of(net, stops[place - 1], stop)]
        store(leg.head, head)
        store(leg.earlier, earlier)
        leg.released = released
        if stop >= net.depots:
            head, released = join(head, time, _visit(net, stop)), max(released, net.stops[stop].release)
        else:
            earlier = join(then_trip(earlier, released, head), time, NO_TIME)
            head, released = reload_visit(net, kind, stop), -np.inf
    tail, pending = stretch(kind.ending), -np.inf
    for place in range(size, -1, -1):
        stop, time = stops[place], drive(net, stops[place], stops[place + 1])
        leg = plan.times[leg_of(net, stop, stops[place + 1])]
        store(leg.tail, tail)
        leg.pending = pending
        if stop >= net.depots:
            tail, pending = join(_visit(net, stop), time, tail), max(pending, net.stops[stop].release)
        else:
            tail, pending = then_trip(NO_TIME, pending, join(reload_visit(net, kind, stop), time, tail)), -np.inf
    return duration(kind, join(earlier, 0.0, stretch(kind.ending)))


@apart
def _weigh_legs(net: Network, plan: Plan, row: int) -> float:
    """Renew the loads of each leg. Returns the overload."""
    stops, route, dimensions = plan.rows.stops[row], plan.rows.routes[row], len(plan.room)
    overload = 0.0
    for dimension in range(dimensions):
        to_deliver, rise = 0.0, 0.0  # `rise` is the most on board from here on, but for what has been collected
        for place in range(route.size, -1, -1):
            stop, leg = stops[place], plan.loads[leg_of(net, stops[place], stops[place + 1]), dimension]
            leg.to_deliver, leg.peak_after = to_deliver, rise
            to_deliver += net.loads[stop, dimension]
            rise = max(to_deliver, rise + net.loads[stop, dimensions + dimension])
            if stop < net.depots:
                to_deliver = rise = 0.0
        collected = peak = highest = 0.0
        for place in range(1, route.size + 2):
            stop, leg = stops[place], plan.loads[leg_of(net, stops[place - 1], stops[place]), dimension]
            peak = max(peak, leg.to_deliver + collected)
            leg.collected, leg.peak_before, leg.peak_after = collected, peak, leg.peak_after + collected
            collected += net.loads[stop, dimensions + dimension]
            if stop < net.depots:
                overload += max(0.0, peak - net.capacity[route.kind, dimension])
                collected, peak, highest = 0.0, 0.0, max(highest, peak)
        plan.rows.load[row, dimension] = highest
    return overload
