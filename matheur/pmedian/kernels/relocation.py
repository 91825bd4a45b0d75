"""Annealing over the open sites, each choice of which is valued by its cheapest flow.

With the other sites' prices held, one knapsack bounds what a change can save, so few changes need a flow at all.
"""

import math
from typing import NamedTuple

import numpy as np

from matheur.assignment.kernels.walk import copy
from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline
from matheur.core.kernels.random import below, uniform
from matheur.core.kernels.references import by_reference
from matheur.pmedian.kernels.filling import Items, fill, new_items, put
from matheur.pmedian.kernels.flows import ALL_ROOM, COST, NONE, Block, Flow, replace, set_units, settle
from matheur.pmedian.kernels.swaps import NO_SITE, plain

_TRIES = 6  # sites tried in a slot, once it is known what its customers would pay without it
_FAR = 0.2  # the share of them that are drawn from anywhere
_LONGEST = 20_000_000  # work on one flow; only one that goes round in rounding errors takes more


class Trail(NamedTuple):
    """What the walk remembers, and its scratch space."""

    reals: Array  # of the flow as it was last accepted
    wholes: Array
    is_open: Array
    best: Array  # the sites in the slots
    best_prices: Array
    best_cost: Array
    pays: Array
    items: Items
    random: Array


def new_trail(block: Block, flow: Flow, random: Array) -> Trail:
    """For a flow that is balanced."""
    is_open, customers = np.isin(np.arange(len(block.room)), flow.opened), len(block.load)
    best = flow.opened.copy(), flow.price.copy(), flow.totals[[COST]]
    return Trail(
        flow.reals.copy(), flow.wholes.copy(), is_open, *best, np.zeros(customers), new_items(customers), random
    )


@inline
def _without(block: Block, flow: Flow, trail: Trail, slot: int) -> float:
    """A bound on the cost with the slot empty. Sets what each customer then pays, prices included."""
    for parcel in range(len(flow.slot)):
        own, customer = flow.slot[parcel], flow.customer[parcel]
        if own != NONE:
            trail.pays[customer] = (flow.unit[customer, own] + flow.price[own]) * block.load[customer]
    site, member = flow.opened[slot], flow.head[slot]
    bound = flow.totals[COST] + flow.price[slot] * flow.room[slot] - (0.0 if site == NO_SITE else block.fee[site])
    while member != NONE:
        customer, least = flow.customer[member], np.inf
        for other in range(len(flow.price)):
            least = min(least, np.inf if other == slot else flow.unit[customer, other] + flow.price[other])
        bound += least * block.load[customer] - trail.pays[customer]
        trail.pays[customer], member = least * block.load[customer], flow.after[member]
    flow.work[0] += 4 * len(flow.slot)
    return bound


@inline
def _saving(block: Block, flow: Flow, trail: Trail, site: int) -> tuple[float, float]:
    """The most that the site can save on what the customers pay, and its price."""
    if site == NO_SITE:
        return 0.0, 0.0
    count, cost, pays = 0, block.cost[site], trail.pays
    for customer in range(len(pays)):
        if cost[customer] < pays[customer]:
            put(trail.items, count, customer, pays[customer] - cost[customer], block.load[customer])
            count += 1
    flow.work[0] += len(pays) // 2 + 15 * count + 20
    profit, price, _, _ = fill(trail.items, count, block.room[site])
    return profit - block.fee[site], price


@inline
def _draw(block: Block, random: Array, closed: int) -> int:
    if closed == NO_SITE or uniform(random) < _FAR:
        return below(random, len(block.room))
    return plain(block.near[closed, int(block.near.shape[1] * uniform(random) ** 2)])


@inline
def _change(block: Block, flow: Flow, trail: Trail, slot: int, site: int, price: float, most: float) -> bool:
    """Make the change if the cost stays within `most`."""
    closed = plain(flow.opened[slot])
    replace(block, flow, slot, site, price)
    flow.work[0] += len(flow.reals) // 2
    if not settle(block, flow, most, flow.work[0] + _LONGEST):
        copy(trail.reals, flow.reals)
        copy(trail.wholes, flow.wholes)
        set_units(block, flow, slot, closed)
        return False
    copy(flow.reals, trail.reals)
    copy(flow.wholes, trail.wholes)
    for changed in (closed, site):
        if changed != NO_SITE:
            trail.is_open[changed] = changed == site
    if flow.totals[COST] < trail.best_cost[0] - 1e-11 * abs(trail.best_cost[0]):
        trail.best_cost[0] = flow.totals[COST]
        copy(flow.opened, trail.best)
        copy(flow.price, trail.best_prices)
    return True


@in_place_kernel
def relocate(whole_block: Block, whole_flow: Flow, whole_trail: Trail, temperature: float, work: int) -> None:
    """Swap sites, and open and close them where the number is free, until this much work is done."""
    block, flow, trail = by_reference(whole_block), by_reference(whole_flow), by_reference(whole_trail)
    until, random = flow.work[0] + work, trail.random
    while flow.work[0] < until:
        slot = below(random, len(flow.price))
        closed = plain(flow.opened[slot])
        flow.work[0] += 50
        if closed != NO_SITE and block.pinned[closed]:
            continue
        bound = _without(block, flow, trail, slot)
        for attempt in range(_TRIES):
            drops = block.optional and attempt == 0 and closed != NO_SITE
            site = plain(NO_SITE) if drops else _draw(block, random, closed)
            room = flow.totals[ALL_ROOM] - flow.room[slot] + (0.0 if drops else block.room[site])
            if room < block.all_load * (1 - 1e-12) or (not drops and trail.is_open[site]):
                continue
            most = flow.totals[COST] - temperature * math.log(1 - uniform(random))
            # With one open site, customers have no other to compare with.
            saving, price = _saving(block, flow, trail, site) if bound < np.inf else (0.0, 0.0)
            is_worth_a_flow = bound - saving < most if bound < np.inf else not drops
            if is_worth_a_flow and _change(block, flow, trail, slot, site, price, most):
                break
