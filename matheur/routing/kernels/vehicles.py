"""Choosing and changing the kind of vehicle that drives a route."""

import numpy as np

from matheur.core.kernels import apart, inline, spliced
from matheur.core.kernels.random import below, uniform
from matheur.routing.kernels.draft import TOUCHED, Draft, take_up, touch
from matheur.routing.kernels.evaluation import rebuild
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import NO_PLACE, NOWHERE, Plan, is_sound, priced
from matheur.routing.kernels.ruin import Strings, remove_string


@inline
def change_kind(net: Network, plan: Plan, row: int, kind: int) -> None:
    route = plan.rows.routes[row]
    plan.spare[route.kind] += route.size > 0
    plan.spare[kind] -= route.size > 0
    route.kind = kind
    rebuild(net, plan, row)


@inline
def cheapest_kind(net: Network, plan: Plan, row: int, customer: int, price: float, limit: float) -> int:
    """The spare kind that seems to add least to a route, and under `limit`, with this customer's load on board too.

    It is NOWHERE if there is none. A depot, which has no load, stands for no customer.
    """
    route, stops, legs = plan.rows.routes[row], plan.rows.stops[row], plan.rows.legs[row]
    inner, best, least = route.length - legs[1] - legs[route.size + 1], NOWHERE, priced(route, price) + limit
    for index in range(len(net.kinds)):
        if plan.spare[index] <= 0 or index == route.kind or (customer and not net.visits[index, customer]):
            continue
        kind = net.kinds[index]
        cost = kind.fixed_cost + kind.time_cost * min(route.duration, 1e300)
        cost += kind.distance_cost * (net.out[kind.start, stops[1]] + inner + net.into[kind.end, stops[route.size]])
        for dimension in range(len(plan.room)):
            load = plan.rows.load[row, dimension] + net.loads[customer, dimension]
            cost += price * max(0.0, load - net.capacity[index, dimension])
        if cost < least and _serves_all(net, plan, row, index):
            best, least = index, cost
    return best


@inline
def _serves_all(net: Network, plan: Plan, row: int, kind: int) -> bool:
    place, last = 1, plan.rows.routes[row].size if net.restricted else 0
    while place <= last and net.visits[kind, plan.rows.stops[row, place]]:
        place += 1
    return bool(place > last)


@apart
def refit(net: Network, plan: Plan, draft: Draft, first: int, price: float) -> None:
    """Give the touched routes, from the `first` on, the spare vehicles that make them cheaper."""
    for index in range(first, draft.counts[TOUCHED]):
        row = draft.touched[index]
        route = plan.rows.routes[row]
        kind = cheapest_kind(net, plan, row, NO_PLACE, price, -1e-9 * route.cost) if route.size else NOWHERE
        if kind != NOWHERE:
            own, before, holes = route.kind, priced(route, price), route.holes
            change_kind(net, plan, row, kind)
            if not is_sound(net, route) or route.holes > holes or priced(route, price) >= before:
                change_kind(net, plan, row, own)


@apart
def swap_vehicle(net: Network, plan: Plan, draft: Draft, strings: Strings, seed: int) -> None:
    """Give the route of `seed` a spare vehicle of another kind, or exchange vehicles with another route."""
    row, kind, other = plan.route_of[seed], below(draft.random, len(net.kinds)), NOWHERE
    own = plan.rows.routes[row].kind
    if kind == own or plan.spare[kind] <= 0 or uniform(draft.random) < 0.3:
        near = net.neighbours[seed, int(uniform(draft.random) ** 2 * net.neighbours.shape[1])]
        other = plan.route_of[near] if uniform(draft.random) < 0.7 else below(draft.random, len(plan.rows.routes))
        if other < 0 or not plan.rows.routes[other].size or plan.rows.routes[other].kind == own:
            return
        kind = plan.rows.routes[other].kind
    for changed, new in ((row, kind), (other, own)):
        if changed != NOWHERE:
            _hand_over(net, plan, draft, strings, changed, new, seed)


@spliced
def _hand_over(net: Network, plan: Plan, draft: Draft, strings: Strings, row: int, kind: int, seed: int) -> None:
    """Change a route's kind, and take out the stops that it may not make and strings until the rest fits."""
    touch(plan, draft, row)
    route, stops, kept = plan.rows.routes[row], plan.rows.stops[row], 0
    for place in range(1, route.size + 1):
        if net.visits[kind, stops[place]]:
            kept += 1
            stops[kept] = stops[place]
        elif stops[place] >= net.depots:
            take_up(plan, draft, stops[place])
    plan.spare[route.kind] += 1
    route.size, route.kind = kept, kind
    rebuild(net, plan, row)
    plan.spare[kind] -= route.size > 0
    if plan.route_of[seed] == row:
        remove_string(net, plan, draft, strings, seed)
    while route.size and (route.overload or not is_sound(net, route)):
        stop = int(np.int64(stops[1 + below(draft.random, route.size)]))
        if stop >= net.depots:
            remove_string(net, plan, draft, strings, stop)
