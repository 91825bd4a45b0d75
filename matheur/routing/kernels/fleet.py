"""Finding room for customers in a fixed number of routes, by absence counts (Christiaens and Vanden Berghe 2020)."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline
from matheur.core.kernels.random import below, uniform
from matheur.core.kernels.references import by_reference
from matheur.routing.kernels.draft import REMOVED, TOUCHED, WORK, Draft, all_sound, keep, take_up, undo
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import ABSENT, Plan
from matheur.routing.kernels.recreate import reinsert, sort_removed
from matheur.routing.kernels.ruin import Strings, ruin
from matheur.routing.kernels.vehicles import swap_vehicle

_TRIED = 12  # absent customers in one change
_VEHICLE_SWAPS = 0.1  # the share of changes that give a route another kind of vehicle


@in_place_kernel
def find_room(
    net: Network, plan: Plan, draft: Draft, strings: Strings, absences: Array, absent: Array, work: int
) -> int:
    """A change stays if it leaves fewer customers out, or ones that were out less often. Returns how many are out.

    It looks for room for those that `plan` marks as ABSENT, and an optional customer may lose its place to them.
    Legs without a road are avoided where they can be.
    """
    net, plan, draft = by_reference(net), by_reference(plan), by_reference(draft)
    count, prohibitive, customers = 0, 1e300, len(absences) - net.depots
    for customer in range(net.depots, len(absences)):
        if plan.route_of[customer] == ABSENT and net.stops[customer].prize == np.inf:
            absent[count] = customer
            count += 1
    draft.counts[WORK] = 0
    while count and draft.counts[WORK] < work:
        near_absent = uniform(draft.random) < 0.5
        seed = absent[below(draft.random, count)] if near_absent else net.depots + below(draft.random, customers)
        if len(net.kinds) > 1 and plan.route_of[seed] >= 0 and uniform(draft.random) < _VEHICLE_SWAPS:
            swap_vehicle(net, plan, draft, strings, seed)
        ruin(net, plan, draft, strings, seed)
        tried, balance, left = min(count, _TRIED), 0, 0
        for index in range(count - 1, count - 1 - tried, -1):
            other = below(draft.random, index + 1)
            absent[index], absent[other] = absent[other], absent[index]
            take_up(plan, draft, absent[index])
            balance -= absences[absent[index]]
        sort_removed(net, draft)
        for index in range(draft.counts[REMOVED]):
            customer = draft.removed[index]
            is_required = net.stops[customer].prize == np.inf
            if is_required and reinsert(net, plan, draft, customer, strings.blink, prohibitive, 1e100) == np.inf:
                left, balance = left + 1, balance + absences[customer]
        if (left < tried or balance <= 0) and all_sound(net, plan, draft) and not _is_overloaded(plan, draft):
            count -= tried
            for index in range(draft.counts[REMOVED]):
                absent[count] = customer = draft.removed[index]
                count += plan.route_of[customer] == ABSENT and net.stops[customer].prize == np.inf
            keep(draft)
        else:
            undo(net, plan, draft)
        for index in range(count):
            absences[absent[index]] += 1
    return count


@inline
def _is_overloaded(plan: Plan, draft: Draft) -> bool:
    """Taking out a reload can overload a route."""
    overload = 0.0
    for index in range(draft.counts[TOUCHED]):
        overload += plan.rows.routes[draft.touched[index]].overload
    return overload > 0
