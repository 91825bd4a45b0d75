"""The swap neighbourhood in the terms of Resende and Werneck (2007).

Opening `site` in place of the one in `slot` saves gain[site] - loss[slot] + extra[slot, site]. A swap updates gain and
loss for the customers that it affects. `extra` is sparse, and a slot's row is rebuilt when next read after a change.
Fees count in gain and loss. Where the number of sites is free, a slot may hold NO_SITE, so swaps also add and drop.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.pmedian.kernels.lists import Lists

WORK, ROWS_END, LOGGED, NOW = range(4)  # places in `State.counters`
NO_SITE = -1
_ROOM_PER_SITE = 32
# Unsigned indices skip Numba's test for negative ones. Arguments go back to one type, or each would compile a copy.
plain = cast(Callable[[Any], int], np.int64)


class SwapState(NamedTuple):
    opened: Array  # the site in each of p slots
    slot: Array  # of each site, or -1 if it is closed
    first: Array  # each customer's cheapest slot; p stands for its cap
    second: Array
    near: Array  # its cost at `first`
    far: Array  # its cost at `second`
    gain: Array
    loss: Array
    stale: Array  # slots whose row is out of date
    awake: Array  # slots that may have an improving swap
    row_start: Array
    row_end: Array
    row_site: Array
    row_extra: Array
    scratch: Array  # all zeros between calls
    frozen: Array  # a site may not open or close while this is above the time
    log: Array  # the latest swaps, as (slot, the site that it held)
    cost: Array
    counters: Array


def new_state(lists: Lists) -> SwapState:
    customers, sites, p = len(lists.cap), len(lists.column_start) - 1, lists.p
    room = _ROOM_PER_SITE * sites
    return SwapState(
        opened=np.zeros(p, np.int64),
        slot=np.zeros(sites, np.int32),
        first=np.zeros(customers, np.int32),
        second=np.zeros(customers, np.int32),
        near=np.zeros(customers),
        far=np.zeros(customers),
        gain=np.zeros(sites),
        loss=np.zeros(p + 1),
        stale=np.ones(p + 1, np.bool_),
        awake=np.ones(p + 1, np.bool_),
        row_start=np.zeros(p, np.int64),
        row_end=np.zeros(p, np.int64),
        row_site=np.zeros(room, np.int32),
        row_extra=np.zeros(room),
        scratch=np.zeros(sites),
        frozen=np.zeros(sites, np.int64),
        log=np.zeros((p + 500, 2), np.int64),
        cost=np.zeros(1),
        counters=np.zeros(4, np.int64),
    )


def load(lists: Lists, state: SwapState, sites: Array) -> None:
    """Start again from `sites`, which also clears any rounding error."""
    state.opened[: len(sites)], state.opened[len(sites) :] = sites, NO_SITE
    state.slot[:] = -1
    state.slot[sites] = np.arange(len(sites))
    state.first[:] = lists.p
    state.near[:] = state.far[:] = lists.cost.min(initial=0.0)  # no site gains anything yet
    state.loss[:] = state.frozen[:] = 0
    state.gain[:], state.loss[: len(sites)] = -lists.fee, -lists.fee[sites]
    state.stale[:] = state.awake[:] = True
    _assign_all(lists, state)
    state.cost[0] = state.near.sum() + lists.fee[sites].sum() + lists.base


@kernel
def _assign_all(lists: Lists, state: SwapState) -> None:
    for customer in range(len(lists.cap)):
        _reassign(lists, state, customer)


@inline
def _reassign(lists: Lists, state: SwapState, customer: int) -> float:
    """Find the customer's two cheapest open sites. Returns the change in its cost."""
    begin, end = lists.start[customer], lists.start[customer + 1]
    first = second = lists.p
    near = far = lists.cap[customer]
    entry = begin
    while entry < end:
        slot = state.slot[np.uint32(lists.site[entry])]
        if slot >= 0:
            if first < lists.p:
                second, far = slot, lists.cost[entry]
                break
            first, near = slot, lists.cost[entry]
        entry += 1
    state.counters[WORK] += 2 * (entry - begin) + 12
    was_first, was_near = state.first[customer], state.near[customer]
    state.loss[was_first] -= state.far[customer] - was_near
    state.loss[first] += far - near
    state.stale[was_first] = state.awake[was_first] = state.stale[first] = state.awake[first] = True
    state.first[customer], state.second[customer] = first, second
    state.near[customer], state.far[customer] = near, far
    if near != was_near:
        reach = max(near, was_near)
        for entry in range(begin, end):
            cost = lists.cost[np.uint64(entry)]
            if cost >= reach:
                break
            state.gain[np.uint32(lists.site[np.uint64(entry)])] += max(near, cost) - max(was_near, cost)
    return near - was_near


@inline
def _fee(lists: Lists, site: int) -> float:
    return 0.0 if site == NO_SITE else lists.fee[site]


@part
def swap(lists: Lists, state: SwapState, slot: int, site: int) -> float:
    """Put `site` in `slot`. Returns the change in cost."""
    closed = state.opened[slot]
    state.opened[slot] = site
    state.stale[slot] = state.awake[slot] = True
    change = _fee(lists, site) - _fee(lists, closed)
    state.loss[slot] -= change
    if site != NO_SITE:
        state.slot[site] = slot
    if closed != NO_SITE:
        state.slot[closed] = -1
        for entry in range(lists.column_start[closed], lists.column_start[closed + 1]):
            customer = np.uint32(lists.customer[np.uint64(entry)])
            if state.first[customer] == slot or state.second[customer] == slot:
                change += _reassign(lists, state, plain(customer))
    if site != NO_SITE:
        for entry in range(lists.column_start[site], lists.column_start[site + 1]):
            customer = np.uint32(lists.customer[np.uint64(entry)])
            if lists.column_cost[np.uint64(entry)] < state.far[customer] and state.first[customer] != slot:
                change += _reassign(lists, state, plain(customer))
        state.counters[WORK] += 2 * (lists.column_start[site + 1] - lists.column_start[site])
    state.counters[WORK] += 50
    state.cost[0] += change
    return change


@inline
def logged_swap(lists: Lists, state: SwapState, slot: int, site: int) -> float:
    place = state.counters[LOGGED]
    if place < len(state.log):
        state.log[place, 0], state.log[place, 1] = slot, state.opened[slot]
    state.counters[LOGGED] += 1
    return swap(lists, state, slot, site)


@part
def undo(lists: Lists, state: SwapState, keep: int) -> None:
    """Take back all logged swaps but the first `keep`."""
    for place in range(state.counters[LOGGED] - 1, keep - 1, -1):
        swap(lists, state, state.log[place, 0], state.log[place, 1])
    state.counters[LOGGED] = keep


@inline
def _rebuild_row(lists: Lists, state: SwapState, slot: int) -> None:
    if state.counters[ROWS_END] + len(state.slot) >= len(state.row_site):
        state.counters[ROWS_END] = 0
        for other in range(lists.p):
            state.stale[other] = True
    begin = end = state.counters[ROWS_END]
    own, loss, work = state.opened[slot], -lists.fee[state.opened[slot]], 0
    for place in range(lists.column_start[own], lists.column_start[own + 1]):
        customer = np.uint32(lists.customer[np.uint64(place)])
        if state.first[customer] != slot or state.far[customer] <= state.near[customer]:
            continue
        near, far = state.near[customer], state.far[customer]
        loss += far - near
        for entry in range(lists.start[customer], lists.start[customer + 1]):
            cost, site = lists.cost[np.uint64(entry)], np.uint32(lists.site[np.uint64(entry)])
            if cost >= far:
                break
            state.row_site[np.uint64(end)] = site
            end += state.scratch[site] == 0
            state.scratch[site] += far - max(cost, near)
            work += 1
    for entry in range(begin, end):
        state.row_extra[entry] = state.scratch[state.row_site[entry]]
        state.scratch[state.row_site[entry]] = 0.0
    state.row_start[slot], state.row_end[slot], state.loss[slot], state.stale[slot] = begin, end, loss, False
    state.counters[ROWS_END] = end
    state.counters[WORK] += work + lists.column_start[own + 1] - lists.column_start[own]


@part
def best_in_row(lists: Lists, state: SwapState, slot: int, now: int, aspiration: float) -> tuple[float, int]:
    """The most that a site near `slot` saves in its place, and that site. A saving over `aspiration` thaws a site."""
    if state.opened[slot] == NO_SITE:
        return -np.inf, NO_SITE
    if state.stale[slot]:
        _rebuild_row(lists, state, slot)
    best, chosen, loss = -np.inf, -1, state.loss[slot]
    held = state.frozen[state.opened[slot]] > now
    for entry in range(state.row_start[slot], state.row_end[slot]):
        site = np.uint32(state.row_site[np.uint64(entry)])
        saving = state.gain[site] + state.row_extra[np.uint64(entry)] - loss
        if saving > best and state.slot[site] < 0 and (saving > aspiration or not (held or state.frozen[site] > now)):
            best, chosen = saving, plain(site)
    state.counters[WORK] += state.row_end[slot] - state.row_start[slot] + 10
    return best, chosen


@part
def best_distant(lists: Lists, state: SwapState, now: int) -> tuple[float, int, int]:
    """The swap of the greatest gain for the least loss: the best of all whose two sites share no customer."""
    gain, site, loss, slot = 0.0 if lists.optional else -np.inf, NO_SITE, np.inf, -1
    for other in range(len(state.slot)):
        if state.gain[other] > gain and state.slot[other] < 0 and state.frozen[other] <= now:
            gain, site = state.gain[other], other
    for other in range(lists.p):
        if state.loss[other] < loss and (state.opened[other] == NO_SITE or state.frozen[state.opened[other]] <= now):
            loss, slot = state.loss[other], other
    state.counters[WORK] += len(state.slot) // 2
    return gain - loss, slot, site


@part
def best_swap(lists: Lists, state: SwapState, now: int, aspiration: float, offset: int) -> tuple[float, int, int]:
    """The best allowed swap as (saving, slot, site), with a saving of -inf if there is none. `offset` breaks ties."""
    best, best_slot, best_site = best_distant(lists, state, now)
    for step in range(lists.p):
        slot = (step + offset) % lists.p
        if aspiration < np.inf or state.frozen[state.opened[slot]] <= now:
            saving, site = best_in_row(lists, state, slot, now, aspiration)
            if saving > best:
                best, best_slot, best_site = saving, slot, site
    return best, best_slot, best_site
