"""An exchange of two routes' ends (2-opt*, Potvin and Rousseau 1995), which string removal is too small to make."""

import numpy as np

from matheur.core.kernels import inline, part
from matheur.core.kernels.random import below, uniform
from matheur.routing.kernels.network import Network, stretch
from matheur.routing.kernels.plan import Plan, Rows, closes, place_of, rebuild
from matheur.routing.kernels.ruin import Draft, Strings, remove_string, touch

_NEAREST = 12
_OVERLOAD = 1.15  # beyond this, reinsertion has no hope of evening the loads out


@part
def swap_tails(net: Network, plan: Plan, draft: Draft, strings: Strings, seed: int) -> bool:
    """Link `seed` to a neighbour on another route, and take a string out of both routes at the cut."""
    other = net.neighbours[seed, below(draft.random, min(_NEAREST, net.neighbours.shape[1]))]
    one, two, rows = plan.route_of[seed], plan.route_of[other], plan.rows
    if two < 0 or two == one:
        return False
    cut, place = place_of(plan, seed), place_of(plan, other)
    backwards = net.symmetric and not net.timed and uniform(draft.random) < 0.5
    taken = place if backwards else rows.size[two] - place + 1
    if max(cut + taken, rows.size[one] + rows.size[two] - cut - taken) > net.longest:
        return False
    load = _load(net, rows, one, cut) + (
        _load(net, rows, two, place) if backwards else rows.load[two] - _load(net, rows, two, place - 1)
    )
    if max(load, rows.load[one] + rows.load[two] - load) > net.capacity * _OVERLOAD:
        return False
    before, after = rows.stops[two, place - 1], rows.stops[one, cut + 1]
    if net.timed and not (
        closes(net, plan, stretch(plan.head, seed), seed, other)
        and closes(net, plan, stretch(plan.head, before), before, after)
    ):
        return False
    touch(plan, draft, one)
    touch(plan, draft, two)
    old, rows.size[one] = draft.old, cut
    if backwards:
        rows.size[two] = 0
        _append(rows, one, old, two, place, 0, -1)
        _append(rows, two, old, one, old.size[one], cut, -1)
        _append(rows, two, old, two, place + 1, old.size[two] + 1, 1)
    else:
        rows.size[two] = place - 1
        _append(rows, one, old, two, place, old.size[two] + 1, 1)
        _append(rows, two, old, one, cut + 1, old.size[one] + 1, 1)
    rebuild(net, plan, one)
    rebuild(net, plan, two)
    for customer in (seed, int(np.int64(after))):
        if customer:
            remove_string(net, plan, draft, strings, customer)
    return True


@inline
def _load(net: Network, rows: Rows, route: int, last: int) -> float:
    load = 0.0
    for place in range(1, last + 1):
        load += net.demand[rows.stops[route, place]]
    return load


@inline
def _append(rows: Rows, route: int, old: Rows, source: int, first: int, end: int, step: int) -> None:
    for place in range(first, end, step):
        rows.size[route] += 1
        rows.stops[route, rows.size[route]] = old.stops[source, place]
