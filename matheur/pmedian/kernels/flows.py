"""The cheapest way to serve customers from the open sites when they may be split, kept up to date as sites change.

Each open site has a price for its room, and every part of a customer is where its cost plus that price is least.
Overload is pushed out, and priced room that stands empty is filled, along shortest paths between the sites (Tomizawa
1971). An arc from one site to another is the cheapest move of a unit of load by any of the first site's customers.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, in_place_kernel, inline
from matheur.core.kernels.references import by_reference
from matheur.pmedian.kernels.swaps import NO_SITE, plain

NONE = -1
COST, ALL_ROOM = range(2)  # places in `Flow.totals`
_TOLERANCE = 1e-11  # the share of the mean room that counts as rounding


class Block(NamedTuple):
    """Some customers and the sites that might serve them."""

    cost: Array  # sites by customers, and finite
    load: Array  # above 0
    room: Array
    fee: Array
    pinned: Array  # sites that must stay open
    near: Array  # for each site, the sites nearest to it
    all_load: float
    optional: bool  # whether the number of open sites is free


class Flow(NamedTuple):
    """Open sites sit in slots. A parcel is a customer's part at one slot, and each slot has a linked list of them."""

    reals: Array  # holds the arrays from `totals` to `arc`, so that all can be saved at once
    wholes: Array  # and this those from `opened` to `via`
    totals: Array
    price: Array
    load: Array
    room: Array
    amount: Array  # of each parcel
    arc: Array
    opened: Array
    head: Array  # each slot's first parcel, and last the first that is not in use
    customer: Array
    slot: Array
    after: Array
    before: Array
    via: Array  # the parcel of each arc
    unit: Array  # customers by slots: the cost of a unit of load
    distance: Array
    parent: Array
    settled: Array
    listed: Array  # room for a list of slots
    path: Array
    work: Array


def new_flow(customers: int, slots: int) -> Flow:
    parcels = customers + 4 * slots + 16  # a basic solution splits fewer customers than there are slots

    def views(sizes: list[int], kind: type) -> tuple[Array, list[Array]]:
        whole: Array = np.zeros(sum(sizes) + slots * slots, kind)
        *parts, square = np.split(whole, np.cumsum(sizes))
        return whole, [*parts, square.reshape(slots, slots)]

    reals, real_parts = views([2, slots, slots, slots, parcels], np.float64)
    wholes, whole_parts = views([slots, slots + 1, parcels, parcels, parcels, parcels], np.int32)
    parent, settled, listed, path = np.zeros((4, slots), np.int64)
    scratch = np.zeros(slots), parent, settled, listed, path, np.zeros(1, np.int64)
    return Flow._make([reals, wholes, *real_parts, *whole_parts, np.empty((customers, slots)), *scratch])


def load(block: Block, flow: Flow, sites: Array, prices: Array) -> None:
    """Open `sites`, and put each customer where it is cheapest at these prices. `balance` must follow."""
    count, parcels = len(sites), len(flow.amount)
    flow.reals[:], flow.wholes[:], flow.arc[:] = 0, NONE, np.inf
    flow.opened[:count], flow.price[:count], flow.room[:count] = sites, prices, block.room[sites]
    flow.totals[:] = block.fee[sites].sum(), block.room[sites].sum()
    flow.unit[:, :count], flow.unit[:, count:] = (block.cost[sites] / block.load).T, np.inf
    flow.head[-1], flow.after[:-1] = 0, np.arange(1, parcels)
    _place_all(block, flow)


@in_place_kernel
def _place_all(block: Block, whole: Flow) -> None:
    flow = by_reference(whole)
    for customer in range(len(block.load)):
        _add(flow, customer, _cheapest(flow, customer), block.load[customer])


@inline
def _cheapest(flow: Flow, customer: int) -> int:
    least, best = np.inf, 0
    for slot in range(len(flow.price)):
        if flow.unit[customer, slot] + flow.price[slot] < least:
            least, best = flow.unit[customer, slot] + flow.price[slot], slot
    return best


@apart
def _add(flow: Flow, customer: int, slot: int, amount: float) -> None:
    """Needs a parcel that is not in use."""
    slots, own = len(flow.price), flow.unit[customer, slot]
    flow.load[slot] += amount
    flow.totals[COST] += amount * own
    flow.work[0] += 2 * slots + 20
    parcel = flow.head[slots]
    flow.head[slots], first = flow.after[parcel], flow.head[slot]
    flow.customer[parcel], flow.slot[parcel], flow.amount[parcel] = customer, slot, amount
    flow.before[parcel], flow.after[parcel], flow.head[slot] = NONE, first, parcel
    if first != NONE:
        flow.before[first] = parcel
    for other in range(slots):
        if flow.unit[customer, other] - own < flow.arc[slot, other]:
            flow.arc[slot, other], flow.via[slot, other] = flow.unit[customer, other] - own, parcel


@inline
def _unlink(flow: Flow, parcel: int) -> None:
    slots, before, after = len(flow.price), flow.before[parcel], flow.after[parcel]
    if before == NONE:
        flow.head[flow.slot[parcel]] = after
    else:
        flow.after[before] = after
    if after != NONE:
        flow.before[after] = before
    flow.after[parcel], flow.head[slots], flow.slot[parcel] = flow.head[slots], parcel, NONE


@inline
def _take(flow: Flow, parcel: int, amount: float) -> None:
    flow.amount[parcel] -= amount
    flow.load[flow.slot[parcel]] -= amount
    flow.totals[COST] -= amount * flow.unit[flow.customer[parcel], flow.slot[parcel]]


@apart
def _remove(flow: Flow, parcel: int) -> None:
    """Take the parcel out, and find other parcels for the arcs that it gave."""
    slot, stale = flow.slot[parcel], 0
    _take(flow, parcel, flow.amount[parcel])
    _unlink(flow, parcel)
    for other in range(len(flow.price)):
        if flow.via[slot, other] == parcel:
            flow.listed[stale], flow.arc[slot, other], flow.via[slot, other] = other, np.inf, NONE
            stale += 1
    member = flow.head[slot] if stale else NONE
    while member != NONE:
        customer = flow.customer[member]
        own = flow.unit[customer, slot]
        for place in range(stale):
            other = flow.listed[place]
            if flow.unit[customer, other] - own < flow.arc[slot, other]:
                flow.arc[slot, other], flow.via[slot, other] = flow.unit[customer, other] - own, member
        flow.work[0] += 2 * stale + 3
        member = flow.after[member]


@apart
def _join(block: Block, flow: Flow, customer: int, slot: int, amount: float) -> None:
    """Add to the customer's parcel at the slot, or give it one."""
    member = flow.head[slot] if amount < block.load[customer] * (1 - _TOLERANCE) else NONE
    while member != NONE and flow.customer[member] != customer:
        member = flow.after[member]
    if member == NONE:
        _add(flow, customer, slot, amount)
    else:
        _take(flow, plain(member), -amount)


@apart
def _move(block: Block, flow: Flow, parcel: int, slot: int, amount: float) -> None:
    customer = plain(flow.customer[parcel])
    if flow.amount[parcel] - amount <= _TOLERANCE * block.load[customer]:
        amount = flow.amount[parcel]
        _remove(flow, parcel)
    else:
        _take(flow, parcel, amount)
    _join(block, flow, customer, slot, amount)


@inline
def _shortest_paths(flow: Flow, origin: int, outward: bool, tolerance: float) -> int:
    """Dijkstra's search, outward to a slot with room, or inward from one whose price can fall to 0. Returns that slot.

    The prices change so that the path costs nothing.
    """
    slots = len(flow.price)
    for slot in range(slots):
        flow.distance[slot], flow.settled[slot] = np.inf, 0
    flow.distance[origin], nearest, end, length = 0.0, origin, NONE, np.inf
    while nearest != NONE and flow.distance[nearest] < length:
        here, reached = nearest, flow.distance[nearest]
        flow.settled[here], nearest, least = 1, NONE, np.inf
        if outward and flow.load[here] < flow.room[here] - tolerance / (2 * slots):
            end, length = here, reached
            break
        if not outward and reached + flow.price[here] < length:
            end, length = here, reached + flow.price[here]
        for slot in range(slots):
            if not flow.settled[slot]:
                rise = flow.price[slot] - flow.price[here]
                step = flow.arc[here, slot] + rise if outward else flow.arc[slot, here] - rise
                if reached + step < flow.distance[slot]:
                    flow.distance[slot], flow.parent[slot] = reached + max(step, 0.0), here
                if flow.distance[slot] < least:
                    nearest, least = slot, flow.distance[slot]
        flow.work[0] += 2 * slots
    for slot in range(slots if end != NONE else 0):
        if flow.settled[slot]:
            change = length - flow.distance[slot]
            flow.price[slot] = max(0.0, flow.price[slot] + (change if outward else -change))
    if not outward:
        flow.price[end] = 0.0
    return end


@inline
def _augment(block: Block, flow: Flow, origin: int, end: int, outward: bool) -> bool:
    """Move what the path carries. Returns False if the parcels have run out."""
    amount, slot = abs(flow.load[origin] - flow.room[origin]), end
    if outward:
        amount = min(amount, flow.room[end] - flow.load[end])
    while slot != origin:
        parent = flow.parent[slot]
        flow.path[slot] = flow.via[parent, slot] if outward else flow.via[slot, parent]
        amount, slot = min(amount, flow.amount[flow.path[slot]]), parent
    slot = end
    while slot != origin:
        if flow.head[len(flow.price)] == NONE:
            return False
        _move(block, flow, flow.path[slot], slot if outward else flow.parent[slot], amount)
        slot = flow.parent[slot]
    return True


@apart
def settle(block: Block, flow: Flow, most: float, until: int) -> bool:
    """Whether it has found the cheapest flow. Gives up once that must cost over `most`, or the work passes `until`."""
    tolerance = _TOLERANCE * block.all_load / len(flow.price)
    while flow.work[0] < until:
        bound, fullest, overload, emptiest, waste = flow.totals[COST], NONE, tolerance, NONE, 0.0
        for slot in range(len(flow.price)):
            excess = flow.load[slot] - flow.room[slot]
            bound += flow.price[slot] * excess
            if excess > overload:
                fullest, overload = slot, excess
            if excess < -tolerance and flow.price[slot] * excess < waste:
                emptiest, waste = slot, flow.price[slot] * excess
        flow.work[0] += 4 * len(flow.price)
        if bound > most or (fullest == NONE and emptiest == NONE):
            return bound <= most
        outward = fullest != NONE
        origin = fullest if outward else emptiest
        end = _shortest_paths(flow, origin, outward, tolerance)
        if end == NONE or not _augment(block, flow, origin, end, outward):
            return False
    return False


@in_place_kernel
def balance(block: Block, flow: Flow, work: int) -> bool:
    """One slice of `settle`. If it returns False with work to spare, the sites cannot hold the customers."""
    return settle(by_reference(block), by_reference(flow), np.inf, flow.work[0] + work)


@apart
def set_units(block: Block, flow: Flow, slot: int, site: int) -> None:
    for customer in range(len(block.load)):
        flow.unit[customer, slot] = np.inf if site == NO_SITE else block.cost[site, customer] / block.load[customer]
    flow.work[0] += 2 * len(block.load)


@apart
def replace(block: Block, flow: Flow, slot: int, site: int, price: float) -> None:
    """Put `site`, at this price, in `slot`. Either site may be NO_SITE. `settle` must follow."""
    slots, closed, homeless = len(flow.price), flow.opened[slot], flow.head[slot]
    member = homeless
    while member != NONE:
        flow.totals[COST] -= flow.amount[member] * flow.unit[flow.customer[member], slot]
        flow.slot[member], member = NONE, flow.after[member]
    room = 0.0 if site == NO_SITE else block.room[site]
    flow.totals[COST] += (0.0 if site == NO_SITE else block.fee[site]) - (
        0.0 if closed == NO_SITE else block.fee[closed]
    )
    flow.totals[ALL_ROOM] += room - flow.room[slot]
    flow.opened[slot], flow.head[slot], flow.load[slot], flow.room[slot], flow.price[slot] = (
        site,
        NONE,
        0.0,
        room,
        price,
    )
    set_units(block, flow, slot, site)
    for other in range(slots):
        flow.arc[slot, other] = flow.arc[other, slot] = np.inf
        flow.via[slot, other] = flow.via[other, slot] = NONE
    for parcel in range(len(flow.slot) if site != NO_SITE else 0):
        other = flow.slot[parcel]
        if other != NONE and other != slot:
            step = flow.unit[flow.customer[parcel], slot] - flow.unit[flow.customer[parcel], other]
            if step + price < flow.price[other]:
                _move(block, flow, parcel, slot, flow.amount[parcel])
            elif step < flow.arc[other, slot]:
                flow.arc[other, slot], flow.via[other, slot] = step, parcel
    flow.work[0] += 3 * len(flow.slot)
    while homeless != NONE:
        parcel, homeless = homeless, flow.after[homeless]
        flow.after[parcel], flow.head[slots] = flow.head[slots], parcel
        customer = plain(flow.customer[parcel])
        _join(block, flow, customer, _cheapest(flow, customer), flow.amount[parcel])
