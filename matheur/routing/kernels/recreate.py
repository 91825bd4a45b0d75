"""Greedy reinsertion with blinks (Christiaens and Vanden Berghe 2020): on a route, another vehicle or a new route."""

from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, inline, part
from matheur.core.kernels.random import below, shuffle, uniform
from matheur.routing.kernels.draft import REMOVED, TOUCHED, WORK, Draft, touch
from matheur.routing.kernels.insertion import (
    NO_RELOAD,
    Spot,
    added_overload,
    cheapest_by_leg,
    cheapest_spot,
    insert,
    insert_with_reload,
    shortest_detour,
)
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import NO_PLACE, NOWHERE, Plan, empty_row, is_sound, priced
from matheur.routing.kernels.vehicles import change_kind, cheapest_kind

_BY_PRIZE = 0.4  # the share of changes in which prizes give the order
_BY_LEG_WORK = 3  # places that are as quick to look at by distance alone, as one by leg


@part
def sort_removed(net: Network, draft: Draft) -> None:
    """At random, or the heaviest, the farthest, the nearest, the narrowest window or the greatest prize first.

    A prize counts by itself, or for each unit of load.
    """
    removed, order, count = draft.removed, draft.order, draft.counts[REMOVED]
    shuffle(draft.random, removed, count)
    by_prize = net.optional and uniform(draft.random) < _BY_PRIZE
    rule = below(draft.random, 13 if net.timed else 11)
    if rule < 4 and not by_prize:
        return
    for index in range(count):
        customer = removed[index]
        stop = net.stops[customer]
        if by_prize:
            key = -stop.prize / (stop.weight + 1e-9 if rule < 6 else 1.0)
        elif rule < 8:
            key = -stop.weight
        elif rule < 11:
            key = stop.remoteness * (1 if rule == 10 else -1)
        else:
            key = stop.visit.latest - stop.visit.ready
        place = index
        while place and order[place - 1] > key:
            removed[place], order[place] = removed[place - 1], order[place - 1]
            place -= 1
        removed[place], order[place] = customer, key


@inline
def _list_roomy(room: Array, draft: Draft, least: float) -> int:
    """The routes with at least so much room, found without branches. The ruined ones, the likeliest, come first."""
    count = np.uint64(0)
    for index in range(draft.counts[TOUCHED]):
        draft.roomy[count] = draft.touched[index]
        count += np.uint64(room[draft.touched[index]] >= least)
    for row in range(len(room)):
        draft.roomy[count] = row
        count += np.uint64((room[row] >= least) > draft.is_touched[row])
    return int(np.int64(count))


@inline
def reinsert(net: Network, plan: Plan, draft: Draft, customer: int, blink: float, price: float, limit: float) -> float:
    """Put a customer where it adds least, each unit of overload at `price`. Returns about what it adds.

    If no place is under `limit`, the customer stays out and the answer is infinite.
    """
    weight, room = net.stops[customer].weight, plan.room[net.stops[customer].dimension]
    count = _list_roomy(room, draft, max(-1e300, weight - max(limit, 0.0) / price))
    best, best_row, work = Spot(NO_PLACE, NO_RELOAD, limit), NOWHERE, len(room) + 30
    if not net.by_distance:  # apart, so that the loop below has no call in it
        best, best_row = _best_by_leg(net, plan, draft, count, customer, blink, price, limit)
    for turn in range(count if net.by_distance else 0):
        row, skip = draft.roomy[turn], NO_PLACE
        if price * min(weight, weight - room[row]) > max(best.cost, 0.0):
            continue
        while True:
            spot = shortest_detour(net, plan, row, customer, price, best.cost, skip)
            if not spot.place or skip or uniform(draft.random) >= blink:
                break
            skip = spot.place
        if spot.place:
            best, best_row = spot, row
        work += plan.rows.routes[row].size + 4
    draft.counts[WORK] += work
    best_kind = NOWHERE
    if len(net.kinds) > 1 or (plan.spare[0] > 0 and _alone(net, net.kinds[0], customer) < best.cost):
        spot, row, best_kind = _on_spare_vehicle(net, plan, draft, customer, price, best.cost)
        if spot.place:
            best, best_row = spot, row
    if best_row == NOWHERE:
        return np.inf
    touch(plan, draft, best_row)
    if best_kind != NOWHERE:
        change_kind(net, plan, best_row, best_kind)
    if best.reload:
        insert_with_reload(net, plan, best_row, best, customer)
    else:
        insert(net, plan, best_row, best.place, customer)
    return best.cost


@apart
def _best_by_leg(
    net: Network, plan: Plan, draft: Draft, count: int, customer: int, blink: float, price: float, limit: float
) -> tuple[Spot, int]:
    """The best spot and its row, among the first `count` roomy routes. In each, a blink skips a place at random."""
    best, best_row = Spot(NO_PLACE, NO_RELOAD, limit), NOWHERE
    for turn in range(count):
        row = draft.roomy[turn]
        size = plan.rows.routes[row].size
        skip = 1 + int(min(uniform(draft.random) / (blink + 1e-12), size + 1.0))
        spot = cheapest_by_leg(net, plan, row, customer, price, best.cost, skip)
        if spot.place:
            best, best_row = spot, row
        draft.counts[WORK] += _BY_LEG_WORK * (size + 4)
    draft.counts[WORK] += _BY_LEG_WORK * 4 * plan.rows.routes[max(best_row, 0)].size
    return best, best_row


@inline
def _alone(net: Network, kind: Any, customer: int) -> Any:
    """The least that a route for this one customer costs."""
    return kind.fixed_cost + kind.distance_weight * (net.out[kind.start, customer] + net.into[kind.end, customer])


@apart
def _on_spare_vehicle(
    net: Network, plan: Plan, draft: Draft, customer: int, price: float, limit: float
) -> tuple[Spot, int, int]:
    """The best spot, row and kind with an unused vehicle: on a new route, or on a ruined one that it takes over."""
    best, best_row, best_kind = Spot(NO_PLACE, NO_RELOAD, limit), NOWHERE, NOWHERE
    for index in range(draft.counts[TOUCHED] if len(net.kinds) > 1 else 0):
        row = draft.touched[index]
        route = plan.rows.routes[row]
        if route.size and (
            added_overload(net, plan, row, route.kind, customer) or not net.visits[route.kind, customer]
        ):
            kind = cheapest_kind(net, plan, row, customer, price, best.cost)
            spot = _spot_as(net, plan, row, kind, customer, price, best.cost)
            if spot.place:
                best, best_row, best_kind = spot, row, kind
    for kind in range(len(net.kinds)):
        if plan.spare[kind] > 0 and net.visits[kind, customer] and _alone(net, net.kinds[kind], customer) < best.cost:
            row = empty_row(plan)
            spot = _spot_as(net, plan, row, kind, customer, price, best.cost)
            if spot.place:
                best, best_row, best_kind = spot, row, kind
    draft.counts[WORK] += 4 * len(net.kinds)
    return best, best_row, best_kind


@apart
def _spot_as(net: Network, plan: Plan, row: int, kind: int, customer: int, price: float, limit: float) -> Spot:
    """The cheapest spot if the route had another kind of vehicle. Its cost includes that change."""
    if row == NOWHERE or kind == NOWHERE or plan.spare[kind] <= 0:
        return Spot(NO_PLACE, NO_RELOAD, limit)
    route = plan.rows.routes[row]
    own, before = route.kind, priced(route, price)
    change_kind(net, plan, row, kind)
    change, spot = priced(route, price) - before, Spot(NO_PLACE, NO_RELOAD, limit)
    if is_sound(net, route):
        spot = cheapest_spot(net, plan, row, customer, price, limit - change, NO_PLACE)
    if route.size:
        change_kind(net, plan, row, own)
    return Spot(spot.place, spot.reload, spot.cost + change)


@apart
def open_route(net: Network, plan: Plan, draft: Draft, customer: int, price: float) -> None:
    """Give a customer a route of its own, on a spare vehicle of any kind, whatever that costs."""
    row, first = empty_row(plan), below(draft.random, len(net.kinds))
    for turn in range(len(net.kinds)):
        spot = _spot_as(net, plan, row, (first + turn) % len(net.kinds), customer, price, np.inf)
        if spot.place:
            touch(plan, draft, row)
            insert(net, plan, row, spot.place, customer)
            return
