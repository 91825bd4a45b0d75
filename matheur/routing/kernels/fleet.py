"""Finding room for customers in a fixed number of routes, by absence counts (Christiaens and Vanden Berghe 2020)."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import kernel
from matheur.core.kernels.random import below, uniform
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import NOWHERE, Plan
from matheur.routing.kernels.ruin import (
    REMOVED,
    WORK,
    Draft,
    Strings,
    all_on_time,
    keep,
    reinsert,
    ruin,
    sort_removed,
    undo,
)

_TRIED = 12  # absent customers in one change


@kernel
def find_room(
    net: Network, plan: Plan, draft: Draft, strings: Strings, absences: Array, absent: Array, work: int
) -> int:
    """A change stays if it leaves fewer customers out, or ones that were out less often. Returns how many are out."""
    count, prohibitive = 0, 1e300
    for customer in range(1, len(absences)):
        if plan.route_of[customer] == NOWHERE:
            absent[count] = customer
            count += 1
    draft.counts[WORK] = 0
    while count and draft.counts[WORK] < work:
        near_absent = uniform(draft.random) < 0.5
        seed = absent[below(draft.random, count)] if near_absent else 1 + below(draft.random, len(absences) - 1)
        ruin(net, plan, draft, strings, seed)
        tried, balance, left = min(count, _TRIED), 0, 0
        for index in range(count - 1, count - 1 - tried, -1):
            other = below(draft.random, index + 1)
            absent[index], absent[other] = absent[other], absent[index]
            draft.removed[draft.counts[REMOVED]] = absent[index]
            draft.counts[REMOVED] += 1
            balance -= absences[absent[index]]
        sort_removed(net, draft)
        for index in range(draft.counts[REMOVED]):
            customer = draft.removed[index]
            if reinsert(net, plan, draft, customer, strings.blink, prohibitive, 1e100) == np.inf:
                draft.removed[left] = customer
                left += 1
                balance += absences[customer]
        if (left < tried or balance <= 0) and all_on_time(plan, draft):
            for index in range(left):
                absent[count - tried + index] = draft.removed[index]
            count += left - tried
            keep(draft)
        else:
            for index in range(count - tried, count):
                plan.route_of[absent[index]] = NOWHERE
            undo(net, plan, draft)
        for index in range(count):
            absences[absent[index]] += 1
    return count
