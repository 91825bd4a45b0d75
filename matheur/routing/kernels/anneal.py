"""Ruin and recreate at one temperature, with overload allowed at a price."""

import math
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline, part, spliced
from matheur.core.kernels.random import below, uniform
from matheur.core.kernels.references import by_reference
from matheur.routing.kernels.columns import Log, record
from matheur.routing.kernels.draft import REMOVED, TOUCHED, WORK, Draft, all_sound, keep, undo
from matheur.routing.kernels.evaluation import export
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import ABSENT, NO_PLACE, Plan, is_bent, priced
from matheur.routing.kernels.recreate import open_route, reinsert, sort_removed
from matheur.routing.kernels.ruin import Strings, invite_absent, ruin
from matheur.routing.kernels.tails import swap_tails
from matheur.routing.kernels.vehicles import refit, swap_vehicle


class Heat(NamedTuple):
    temperature: float
    price: float  # of a unit of overload
    work: int


class Moves(NamedTuple):
    """The shares of the changes that do more than remove strings."""

    tails: float  # exchange two routes' ends
    vehicles: float  # give a route another kind of vehicle
    opening: float  # open a route
    eager: float  # serve optional customers even at a loss, which those that follow may make up for
    eagerness: float  # the most that such a change pays for a customer, over its prize


@in_place_kernel
def anneal(
    net: Network,
    plan: Plan,
    draft: Draft,
    strings: Strings,
    moves: Moves,
    heat: Heat,
    customers: Array,
    log: Log,
    best: Array,
) -> tuple[int, int, bool]:
    """Write the best feasible plan that is met into `best`. The routes must be sound, and `customers` all that matter.

    Returns its length there, which is -1 if there was none, the changes tried, and whether `plan` ends feasible.
    """
    net, plan, draft = by_reference(net), by_reference(plan), by_reference(draft)
    bent = 0
    for row in range(len(plan.rows.routes)):
        bent += is_bent(plan.rows.routes[row])
    written, above_best = (-1, -np.inf) if bent else (export(plan.rows, best), 0.0)
    price, tried = heat.price, 0
    while draft.counts[WORK] < heat.work * (1.5 if bent else 1.0):
        if draft.counts[WORK] >= heat.work:
            price = min(price * 1.02, heat.price * 1e3)  # time is up: press the overload out
        tried += 1
        draft.counts[WORK] += 100
        seed = customers[below(draft.random, len(customers))]
        allowance = -heat.temperature * math.log(1.0 - uniform(draft.random))
        won = _ruin(net, plan, draft, strings, moves, price, seed)
        eagerness = 1 + uniform(draft.random) * moves.eagerness if _happens(draft, moves.eager) else 1.0
        won -= _recreate(net, plan, draft, strings.blink, price, allowance + won, eagerness)
        if won == -np.inf or not _is_accepted(net, plan, draft, price, allowance + won):
            undo(net, plan, draft)
            continue
        above_best += _change(plan, draft, 0.0) - won
        for index in range(draft.counts[TOUCHED]):
            row = draft.touched[index]
            bent += int(is_bent(plan.rows.routes[row])) - int(is_bent(draft.old.routes[row]))
            if plan.rows.routes[row].cost != draft.old.routes[row].cost:
                record(net, plan.rows, row, log)
        keep(draft)
        if not bent and above_best < -1e-7 * heat.temperature:
            written, above_best = export(plan.rows, best), 0.0
    return written, tried, bent == 0


@inline
def _happens(draft: Draft, chance: float) -> bool:
    return bool(chance > 0 and uniform(draft.random) < chance)


@spliced
def _ruin(net: Network, plan: Plan, draft: Draft, strings: Strings, moves: Moves, price: float, seed: int) -> float:
    """Returns the prizes of the absent customers that it takes up."""
    is_served, prizes = plan.route_of[seed] >= 0, 0.0
    if net.optional:
        prizes = invite_absent(net, plan, draft, 1 + below(draft.random, int(2 * strings.removed)), seed)
    if is_served and _happens(draft, moves.vehicles):
        swap_vehicle(net, plan, draft, strings, seed)
    chosen = draft.counts[TOUCHED]
    if not (is_served and not chosen and _happens(draft, moves.tails) and swap_tails(net, plan, draft, strings, seed)):
        ruin(net, plan, draft, strings, seed)
    if len(net.kinds) > 1 and (chosen or _happens(draft, 0.5)):
        refit(net, plan, draft, chosen, price)
    if plan.route_of[seed] == ABSENT and _happens(draft, moves.opening):
        open_route(net, plan, draft, seed, price)
    return prizes


@spliced
def _recreate(
    net: Network, plan: Plan, draft: Draft, blink: float, price: float, allowance: float, eagerness: float
) -> float:
    """Put the removed customers back. Returns the prizes of those that stay out.

    It gives up, and returns infinity, as soon as the plan has grown by more than `allowance`.
    """
    is_hasty, forgone = net.metric, 0.0
    for index in range(draft.counts[TOUCHED]):
        is_hasty &= not draft.old.routes[draft.touched[index]].holes
    if is_hasty and not all_sound(net, plan, draft):
        return np.inf
    allowance = allowance - _change(plan, draft, price) if is_hasty else np.inf
    sort_removed(net, draft)
    for index in range(draft.counts[REMOVED]):
        customer = draft.removed[index]
        if plan.route_of[customer] != ABSENT:
            continue
        prize = net.stops[customer].prize
        added = reinsert(net, plan, draft, customer, blink, price, min(allowance, prize * eagerness))
        if added == np.inf:
            if prize >= allowance:
                return np.inf
            added, forgone = prize, forgone + prize
        allowance -= added
    if len(net.kinds) > 1:
        refit(net, plan, draft, NO_PLACE, price)
    return forgone


@inline
def _is_accepted(net: Network, plan: Plan, draft: Draft, price: float, allowance: float) -> bool:
    """Fewer legs without a road come before any cost."""
    holes = 0
    for index in range(draft.counts[TOUCHED]):
        holes += plan.rows.routes[draft.touched[index]].holes - draft.old.routes[draft.touched[index]].holes
    return (holes < 0 or (holes == 0 and _change(plan, draft, price) <= allowance)) and all_sound(net, plan, draft)


@part
def _change(plan: Plan, draft: Draft, price: float) -> float:
    change = 0.0
    for index in range(draft.counts[TOUCHED]):
        row = draft.touched[index]
        change += priced(plan.rows.routes[row], price) - priced(draft.old.routes[row], price)
    return change
