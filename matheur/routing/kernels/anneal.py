"""Ruin and recreate at one temperature, with overload allowed at a price."""

import math
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import below, uniform
from matheur.routing.kernels.columns import Log, record
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import Plan, Rows, export
from matheur.routing.kernels.ruin import (
    REMOVED,
    TOUCHED,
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
from matheur.routing.kernels.tails import swap_tails


class Heat(NamedTuple):
    temperature: float
    price: float  # of a unit of overload
    tails: float  # the share of changes that begin with an exchange of two routes' ends
    work: int


@kernel
def anneal(
    net: Network, plan: Plan, draft: Draft, strings: Strings, heat: Heat, customers: Array, log: Log, best: Array
) -> tuple[int, int, bool]:
    """Start from a feasible plan, and write the best one met into `best`.

    Returns its length there, the changes tried, and whether `plan` is feasible at the end.
    """
    written, tried, overloaded = export(plan.rows, best), 0, 0
    price, above_best = heat.price, 0.0
    while draft.counts[WORK] < heat.work * (1.5 if overloaded else 1.0):
        if draft.counts[WORK] >= heat.work:
            price = min(price * 1.02, heat.price * 1e3)  # time is up: press the overload out
        tried += 1
        draft.counts[WORK] += 100
        seed = customers[below(draft.random, len(customers))]
        allowance = -heat.temperature * math.log(1.0 - uniform(draft.random))
        if not (uniform(draft.random) < heat.tails and swap_tails(net, plan, draft, strings, seed)):
            ruin(net, plan, draft, strings, seed)
        if not _recreate(net, plan, draft, strings.blink, price, allowance):
            undo(net, plan, draft)
            continue
        above_best += _change(net, plan, draft, 0.0)
        for index in range(draft.counts[TOUCHED]):
            route = draft.touched[index]
            overloaded += int(plan.rows.load[route] > net.capacity) - int(draft.old.load[route] > net.capacity)
            if plan.rows.length[route] != draft.old.length[route]:
                record(net, plan.rows, route, log)
        keep(draft)
        if not overloaded and above_best < -1e-7 * heat.temperature:
            written, above_best = export(plan.rows, best), 0.0
    return written, tried, overloaded == 0


@inline
def _recreate(net: Network, plan: Plan, draft: Draft, blink: float, price: float, allowance: float) -> bool:
    """Put the removed customers back, and give up as soon as the plan has grown by more than `allowance`."""
    allowance -= _change(net, plan, draft, price)
    sort_removed(net, draft)
    for index in range(draft.counts[REMOVED]):
        added = reinsert(net, plan, draft, draft.removed[index], blink, price, allowance if net.metric else np.inf)
        if added == np.inf:
            return False
        allowance -= added
    return allowance >= 0 and all_on_time(plan, draft)


@part
def _change(net: Network, plan: Plan, draft: Draft, price: float) -> float:
    change = 0.0
    for index in range(draft.counts[TOUCHED]):
        route = draft.touched[index]
        change += _priced(net, plan.rows, route, price) - _priced(net, draft.old, route, price)
    return change


@inline
def _priced(net: Network, rows: Rows, route: int, price: float) -> float:
    overload = max(0.0, rows.load[route] - net.capacity)
    return rows.length[route] + net.vehicle_cost * (rows.size[route] > 0) + price * overload
