"""What it costs to put a customer into a route, in constant time for each place; and putting it there."""

from typing import Any, NamedTuple

import numpy as np

from matheur.core.kernels import inline
from matheur.routing.kernels.evaluation import add_load, rebuild, settle
from matheur.routing.kernels.network import Network, drive, duration, join, reload_visit, stretch, then_trip
from matheur.routing.kernels.plan import NO_PLACE, Plan, count_leg, leg_of

NO_RELOAD: Any = np.int64(0)


class Spot(NamedTuple):
    """A customer goes in before the stop at `place`, which is NO_PLACE if there is nowhere to go."""

    place: int
    reload: int  # NO_RELOAD, or 1 + the depot of a new reload: positive if that follows the customer, else negative
    cost: float


@inline
def cheapest_spot(net: Network, plan: Plan, row: int, customer: int, price: float, limit: float, skip: int) -> Spot:
    """The spot, not at the place `skip`, where a customer adds least and under `limit`. Overload costs `price`."""
    if net.by_distance:
        return shortest_detour(net, plan, row, customer, price, limit, skip)
    return cheapest_by_leg(net, plan, row, customer, price, limit, skip)


@inline
def _may_take(net: Network, plan: Plan, row: int, customer: int) -> bool:
    route = plan.rows.routes[row]
    return bool(route.size + 2 < plan.rows.stops.shape[1] and (not net.restricted or net.visits[route.kind, customer]))


@inline
def added_overload(net: Network, plan: Plan, row: int, kind: int, customer: int) -> float:
    overload = 0.0
    for dimension in range(len(plan.room)):
        load = net.loads[customer, dimension]
        overload += max(0.0, min(load, plan.rows.load[row, dimension] + load - net.capacity[kind, dimension]))
    return overload


@inline
def shortest_detour(net: Network, plan: Plan, row: int, customer: int, price: float, limit: float, skip: int) -> Spot:
    """`cheapest_spot` where only the distance tells the places of a route apart, if they are on time."""
    stops, legs, route = plan.rows.stops[row], plan.rows.legs[row], plan.rows.routes[row]
    into, out, kind = net.into[customer], net.out[customer], net.kinds[route.kind]
    fixed = price * added_overload(net, plan, row, route.kind, customer) + (0.0 if route.size else kind.fixed_cost)
    best, before, least = NO_PLACE, stops[0], min((limit - fixed) * kind.distance_per_cost, route.range_left)
    first, end = np.uint64(1), np.uint64(route.size + 2 if _may_take(net, plan, row, customer) else 0)
    if not net.timed and not skip:  # a loop of its own, which compiles without branches
        for place in range(first, end):
            after = stops[place]
            added = into[before] + out[after] - legs[place]
            best = np.int64(place) if added < least else best
            least, before = added if added < least else least, after
        return Spot(best, NO_RELOAD, fixed + least * kind.distance_weight)
    for place in range(first, end):
        after = stops[place]
        added = into[before] + out[after] - legs[place]
        if added < least and np.int64(place) != skip:
            leg = leg_of(net, before, after)
            if on_time(net, plan, kind, leg, before, customer, leg, after):
                best, least = np.int64(place), added
        before = after
    return Spot(best, NO_RELOAD, fixed + least * kind.distance_weight)


@inline
def on_time(net: Network, plan: Plan, kind: Any, leg: int, before: int, stop: int, other: int, after: int) -> bool:
    """Whether time allows the head of `leg`, which ends at `before`; then `stop`; then the tail of `other`."""
    if not net.timed:
        return True
    head = join(stretch(plan.times[leg].head), drive(net, before, stop), stretch(net.stops[stop].visit))
    if head[2] == -np.inf:
        return False
    return bool(duration(kind, join(head, drive(net, stop, after), stretch(plan.times[other].tail))) < np.inf)


@inline
def links_on_time(net: Network, plan: Plan, kind: Any, leg: int, before: int, other: int, after: int) -> bool:
    """Whether time allows the head of `leg`, which ends at `before`, and then the tail of `other`, from `after`."""
    if not net.timed:
        return True
    whole = join(stretch(plan.times[leg].head), drive(net, before, after), stretch(plan.times[other].tail))
    return bool(duration(kind, whole) < np.inf)


@inline
def cheapest_by_leg(net: Network, plan: Plan, row: int, customer: int, price: float, limit: float, skip: int) -> Spot:
    """`cheapest_spot` where loads, trips or the cost of time count too. A new reload may come with the customer."""
    stops, legs, route = plan.rows.stops[row], plan.rows.legs[row], plan.rows.routes[row]
    kind, into, out = net.kinds[route.kind], net.into[customer], net.out[customer]
    fixed = 0.0 if net.by_leg else price * added_overload(net, plan, row, route.kind, customer)
    fixed += 0.0 if route.size else kind.fixed_cost
    best = Spot(NO_PLACE, NO_RELOAD, limit - fixed)
    may_reload = route.reloads < kind.max_reloads and route.size + 3 < len(stops)
    depots, relief = net.depots if may_reload else 0, price * route.overload if may_reload else 0.0
    for place in range(1, route.size + 2 if _may_take(net, plan, row, customer) else 0):
        before, after = stops[place - 1], stops[place]
        direct = into[before] + out[after] - legs[place]
        if place == skip or (direct * kind.distance_weight - relief >= best.cost and (net.metric or not depots)):
            continue
        leg = leg_of(net, before, after)
        if net.timed and plan.times[leg].head.ready > net.stops[customer].visit.latest:
            break
        for reload in range(-depots, depots + 1):
            added, depot = direct, abs(reload) - 1
            if reload:
                if (after if reload > 0 else before) < net.depots or not net.visits[route.kind, depot]:
                    continue
                first, second = (customer, depot) if reload > 0 else (depot, customer)
                added = net.into[first, before] + net.out[first, second] + net.out[second, after] - legs[place]
            cost = added * kind.distance_weight
            if added > route.range_left or cost - relief >= best.cost:
                continue
            if net.by_leg:
                cost += price * _overload_change(net, plan, route.kind, leg, customer, reload)
            if net.timed and cost < best.cost:
                lasts = _duration_with(net, plan, kind, leg, before, customer, after, reload)
                so_far = route.duration if route.size and route.duration < np.inf else 0.0
                cost += kind.time_cost * (lasts - so_far) if lasts < np.inf else np.inf
            if cost < best.cost:
                best = Spot(place, reload, cost)
    return Spot(best.place, best.reload, fixed + best.cost)


@inline
def _overload_change(net: Network, plan: Plan, kind: int, leg: int, customer: int, reload: int) -> float:
    change, dimensions = 0.0, len(plan.room)
    for dimension in range(dimensions):
        loads, capacity = plan.loads[leg, dimension], net.capacity[kind, dimension]
        delivery, pickup = net.loads[customer, dimension], net.loads[customer, dimensions + dimension]
        # The peaks of the two trips that a reload on this leg would make.
        first, second = loads.peak_before - loads.to_deliver, loads.peak_after - loads.collected
        if reload > 0:
            first = max(first + delivery, loads.collected + pickup)
        elif reload < 0:
            second = max(second + pickup, loads.to_deliver + delivery)
        else:
            first, second = max(loads.peak_before + delivery, loads.peak_after + pickup), 0.0
        change += max(0.0, first - capacity) + max(0.0, second - capacity)
        change -= max(0.0, max(loads.peak_before, loads.peak_after) - capacity)
    return change


@inline
def _duration_with(
    net: Network, plan: Plan, kind: Any, leg: int, before: int, customer: int, after: int, reload: int
) -> float:
    times, visit, release = plan.times[leg], stretch(net.stops[customer].visit), net.stops[customer].release
    head, tail, depot = stretch(times.head), stretch(times.tail), abs(reload) - 1
    if not reload:
        whole = join(join(head, drive(net, before, customer), visit), drive(net, customer, after), tail)
        if net.by_trip:
            whole = then_trip(stretch(times.earlier), max(release, times.released, times.pending), whole)
        return duration(kind, whole)
    released, pending, last, first = times.released, times.pending, int(np.int64(before)), int(np.int64(after))
    if reload > 0:
        head, released, last = join(head, drive(net, before, customer), visit), max(released, release), customer
    else:
        tail, pending, first = join(visit, drive(net, customer, after), tail), max(pending, release), customer
    head = then_trip(stretch(times.earlier), released, head)
    arrived = head[0] + drive(net, last, depot), head[1] + drive(net, last, depot), head[2]
    return duration(
        kind, then_trip(arrived, pending, join(reload_visit(net, kind, depot), drive(net, depot, first), tail))
    )


@inline
def insert(net: Network, plan: Plan, row: int, place: int, customer: int) -> None:
    rows, route = plan.rows, plan.rows.routes[row]
    stops, legs = rows.stops[row], rows.legs[row]
    plan.spare[route.kind] -= route.size == 0
    arriving, leaving = net.into[customer, stops[place - 1]], net.out[customer, stops[place]]
    count_leg(net, route, legs[place], -1)
    count_leg(net, route, arriving, 1)
    count_leg(net, route, leaving, 1)
    stop, leg = stops[place], leaving
    for later in range(np.uint64(place + 1), np.uint64(route.size + 3)):
        stops[later], stop = stop, stops[later]
        legs[later], leg = leg, legs[later]
    stops[place], legs[place] = customer, arriving
    route.size += 1
    add_load(net, rows, row, customer, 1.0)
    plan.route_of[customer] = row
    settle(net, plan, row, place, place + 1)


@inline
def insert_with_reload(net: Network, plan: Plan, row: int, spot: Spot, customer: int) -> None:
    stops, route, follows = plan.rows.stops[row], plan.rows.routes[row], spot.reload > 0
    for place in range(route.size, spot.place - 1, -1):
        stops[place + 2] = stops[place]
    stops[spot.place + follows], stops[spot.place + 1 - follows] = abs(spot.reload) - 1, customer
    route.size += 2
    rebuild(net, plan, row)
