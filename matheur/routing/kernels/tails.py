"""An exchange of two routes' ends (2-opt*, Potvin and Rousseau 1995), which string removal is too small to make."""

import numpy as np

from matheur.core.kernels import apart, inline
from matheur.core.kernels.random import below, uniform
from matheur.routing.kernels.draft import Draft, touch
from matheur.routing.kernels.evaluation import rebuild
from matheur.routing.kernels.insertion import links_on_time
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import Plan, RouteArrays, leg_of, place_of
from matheur.routing.kernels.ruin import Strings, remove_string

_NEAREST = 12
_OVERLOAD = 1.15  # beyond this, reinsertion has no hope of evening the loads out


@apart
def swap_tails(net: Network, plan: Plan, draft: Draft, strings: Strings, seed: int) -> bool:
    """Link `seed` to a neighbour on another route, and take a string out of both routes at the cut."""
    other = net.neighbours[seed, below(draft.random, min(_NEAREST, net.neighbours.shape[1]))]
    one, two, rows = plan.route_of[seed], plan.route_of[other], plan.rows
    if two < 0 or two == one:
        return False
    first, second = rows.routes[one], rows.routes[two]
    cut, place = place_of(plan, seed), place_of(plan, other)
    backwards = net.reversible and uniform(draft.random) < 0.5
    taken = place if backwards else second.size - place + 1
    if max(cut + taken, first.size + second.size - cut - taken) + 2 > rows.stops.shape[1]:
        return False
    before, after = rows.stops[two, place - 1], rows.stops[one, cut + 1]
    if net.out[seed, other] >= net.no_road or not _may_fit(net, plan, one, cut, two, place, backwards):
        return False
    if first.kind == second.kind and not net.by_trip:
        kind, here, there = net.kinds[first.kind], leg_of(net, seed, after), leg_of(net, before, other)
        if not links_on_time(net, plan, kind, here, seed, there, other):
            return False
        if not links_on_time(net, plan, kind, there, before, here, after):
            return False
    touch(plan, draft, one)
    touch(plan, draft, two)
    old, one_size, two_size = draft.old, first.size, second.size
    first.size, second.size = cut, 0 if backwards else place - 1
    if backwards:
        _append(rows, one, old, two, place, 0, -1)
        _append(rows, two, old, one, one_size, cut, -1)
        _append(rows, two, old, two, place + 1, two_size + 1, 1)
    else:
        _append(rows, one, old, two, place, two_size + 1, 1)
        _append(rows, two, old, one, cut + 1, one_size + 1, 1)
    rebuild(net, plan, one)
    rebuild(net, plan, two)
    plan.spare[second.kind] += second.size == 0
    for customer in (seed, int(np.int64(after))):
        if customer >= net.depots:
            remove_string(net, plan, draft, strings, customer)
    return True


@inline
def _may_fit(net: Network, plan: Plan, one: int, cut: int, two: int, place: int, backwards: bool) -> bool:
    """Whether the loads of the two new routes come near to fitting their vehicles, or spare ones."""
    rows = plan.rows
    for dimension in range(0 if net.by_leg else len(plan.room)):
        total, load = rows.load[one, dimension] + rows.load[two, dimension], _load(net, rows, one, cut, dimension)
        if backwards:
            load += _load(net, rows, two, place, dimension)
        else:
            load += rows.load[two, dimension] - _load(net, rows, two, place - 1, dimension)
        largest = max(net.capacity[rows.routes[one].kind, dimension], net.capacity[rows.routes[two].kind, dimension])
        for kind in range(len(net.kinds)):
            largest = max(largest, net.capacity[kind, dimension] if plan.spare[kind] > 0 else 0.0)
        if max(load, total - load) > largest * _OVERLOAD:
            return False
    return True


@inline
def _load(net: Network, rows: RouteArrays, row: int, last: int, dimension: int) -> float:
    load = 0.0
    for place in range(1, last + 1):
        load += net.loads[rows.stops[row, place], dimension]
    return load


@inline
def _append(rows: RouteArrays, row: int, old: RouteArrays, source: int, first: int, end: int, step: int) -> None:
    route = rows.routes[row]
    for place in range(first, end, step):
        route.size += 1
        rows.stops[row, route.size] = old.stops[source, place]
