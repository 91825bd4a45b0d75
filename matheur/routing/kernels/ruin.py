"""String removal (Christiaens and Vanden Berghe 2020)."""

from typing import NamedTuple

from matheur.core.kernels import apart, inline, part
from matheur.core.kernels.random import below, uniform
from matheur.routing.kernels.draft import TOUCHED, Draft, take_up, touch
from matheur.routing.kernels.evaluation import add_load, rebuild, settle
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import ABSENT, Plan, count_leg, place_of

_RELOAD_GOES = 0.5  # the chance that a reload inside a string goes with it


class Strings(NamedTuple):
    removed: float  # customers, on average
    longest: float
    blink: float


@part
def ruin(net: Network, plan: Plan, draft: Draft, strings: Strings, seed: int) -> None:
    """Take a string of customers out of each of a few routes that pass near `seed` and are not yet touched."""
    wanted = int(1 + uniform(draft.random) * max(1.0, 4 * strings.removed / (1 + strings.longest) - 1))
    for customer in net.neighbours[seed]:
        if draft.counts[TOUCHED] >= wanted:
            break
        row = plan.route_of[customer]
        if row >= 0 and not draft.is_touched[row]:
            touch(plan, draft, row)
            _remove_string(net, plan, draft, strings, customer)


@apart
def remove_string(net: Network, plan: Plan, draft: Draft, strings: Strings, customer: int) -> None:
    """From a route that is touched already."""
    _remove_string(net, plan, draft, strings, customer)


@inline
def _remove_string(net: Network, plan: Plan, draft: Draft, strings: Strings, customer: int) -> None:
    """Half of the time, a run of customers in the middle of the string stays."""
    rows, random, row = plan.rows, draft.random, plan.route_of[customer]
    stops, legs, route = rows.stops[row], rows.legs[row], rows.routes[row]
    size = route.size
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
        is_in_string = place < first + span and not gap <= place < gap + spared
        if is_in_string and (stop >= net.depots or uniform(random) < _RELOAD_GOES):
            if stop >= net.depots:
                take_up(plan, draft, stop)
                add_load(net, rows, row, stop, -1.0)
            count_leg(net, route, leg, -1)
            broken = True
            continue
        if broken:
            count_leg(net, route, leg, -1)
            leg = net.out[stops[kept - 1], stop]
            count_leg(net, route, leg, 1)
        stops[kept], legs[kept] = stop, leg
        kept, broken = kept + 1, False
    route.size = kept - 2
    if route.reloads or route.strangers:
        rebuild(net, plan, row)
    else:
        settle(net, plan, row, first, first + spared)
    plan.spare[route.kind] += route.size == 0


@apart
def invite_absent(net: Network, plan: Plan, draft: Draft, wanted: int, seed: int) -> float:
    """Take up some of the optional customers near `seed` who are left out. Returns their prizes."""
    prizes, share = 0.0, max(0.3, uniform(draft.random))
    for customer in net.neighbours[seed]:
        if wanted and plan.route_of[customer] == ABSENT and (customer == seed or uniform(draft.random) < share):
            take_up(plan, draft, customer)
            prizes, wanted = prizes + net.stops[customer].prize, wanted - 1
    return prizes
