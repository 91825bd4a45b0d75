"""Searches made of swaps: descent, kicks, path relinking and tabu search. Each stops once it has done `work`."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import below, uniform
from matheur.pmedian.kernels.lists import Lists
from matheur.pmedian.kernels.swaps import (
    LOGGED,
    NO_SITE,
    NOW,
    WORK,
    SwapState,
    best_distant,
    best_in_row,
    best_swap,
    logged_swap,
    plain,
    swap,
    undo,
)

NEVER = 1 << 62
_ENOUGH = 12  # improving slots to compare before a descent moves
_DROPS = 0.2  # the share of kicks that close a site, where the number is free; relocations open about as many


@part
def _improve(lists: Lists, state: SwapState, now: int, distant: bool, noise: float) -> bool:
    """Make one improving swap at a slot that is awake, or failing that a `distant` one."""
    best, best_slot, best_site, found = noise, -1, -1, 0
    for slot in range(lists.p):
        if state.awake[slot]:
            saving, site = best_in_row(lists, state, slot, now, np.inf)
            if saving <= noise:
                state.awake[slot] = False
                continue
            if saving > best:
                best, best_slot, best_site = saving, slot, site
            found += 1
            if found == _ENOUGH:
                break
    state.counters[WORK] += lists.p // 2
    if distant and (found == 0 or found == _ENOUGH):
        saving, slot, site = best_distant(lists, state, now)
        if saving > best:
            best_slot, best_site = slot, site
    # The true change decides, so that rounding error in the tables cannot make a descent go round.
    return best_slot >= 0 and logged_swap(lists, state, best_slot, best_site) < 0


@kernel
def descend(lists: Lists, state: SwapState, noise: float, work: int) -> bool:
    """Returns whether no swap at all saves more than `noise`."""
    end, swept = state.counters[WORK] + work, False
    while state.counters[WORK] < end:
        if _improve(lists, state, plain(NEVER), True, noise):
            swept = False
        elif swept:
            return True
        else:
            swept, end = True, max(end, state.counters[WORK] + 1)
            for slot in range(lists.p):
                state.awake[slot] = True
    return False


@inline
def _force(lists: Lists, state: SwapState, slot: int, site: int) -> None:
    if state.opened[slot] != NO_SITE:
        state.frozen[state.opened[slot]] = state.counters[NOW] + 1
    logged_swap(lists, state, slot, site)


@inline
def _shake_neighbours(lists: Lists, state: SwapState, random: Array) -> None:
    """Move a few neighbouring open sites, each to a site that one of their customers could use."""
    customer = below(random, len(lists.cap))
    for _ in range(1 + below(random, 3)):
        begin = end = lists.start[customer]
        while end < lists.start[customer + 1] and lists.cost[end] <= state.far[customer]:
            end += 1
        if end == begin:
            return
        site = plain(lists.site[begin + below(random, end - begin)])
        slot = plain(state.first[customer] if uniform(random) < 0.6 else state.second[customer])
        if state.slot[site] < 0:
            _force(lists, state, slot if slot < lists.p else below(random, lists.p), site)
        column = lists.column_start[site]
        customer = lists.customer[column + below(random, lists.column_start[site + 1] - column)]


@inline
def _relocate(lists: Lists, state: SwapState, random: Array) -> None:
    """Move a site that is little missed to anywhere that gains much, each chosen by a tournament."""
    slot, site = below(random, lists.p), -1
    for _ in range(below(random, 2 + min(lists.p // 4, 20))):
        other = below(random, lists.p)
        if state.loss[other] < state.loss[slot]:
            slot = other
    for _ in range(1 + below(random, 40)):
        other = below(random, len(state.slot))
        if state.slot[other] < 0 and (site < 0 or state.gain[other] > state.gain[site]):
            site = other
    if site >= 0:
        _force(lists, state, slot, site)


@kernel
def kick(lists: Lists, state: SwapState, random: Array, noise: float, kicks: int, work: int) -> int:
    """Iterated local search: perturb, descend, and go back if that is worse. Returns the number of kicks made."""
    end = state.counters[WORK] + work
    for made in range(kicks):
        if state.counters[WORK] >= end:
            return made
        before = state.cost[0]
        state.counters[LOGGED] = 0
        state.counters[NOW] += 1
        if lists.optional and uniform(random) < _DROPS:
            _force(lists, state, min(state.first[below(random, len(lists.cap))], lists.p - 1), plain(NO_SITE))
        elif uniform(random) < 0.7:
            _shake_neighbours(lists, state, random)
        else:
            _relocate(lists, state, random)
        forced = state.counters[LOGGED]
        # The neighbours adapt first, with the way back barred.
        for free in (False, True):
            now = NEVER if free else state.counters[NOW]
            while state.counters[LOGGED] < len(state.log) and _improve(lists, state, now, free, noise):
                pass
            for place in range(0 if free else forced):
                state.awake[state.log[place, 0]] = True
        if state.cost[0] > before + noise:
            undo(lists, state, plain(0))
            state.cost[0] = before
            for slot in range(lists.p):
                state.awake[slot] = False
    return kicks


@kernel
def follow_path(lists: Lists, state: SwapState, costs: Array, work: int) -> bool:
    """Make the best swap among the sites that are not frozen, and freeze both, until none is left.

    `costs` takes the cost after each step, and the log takes the steps. Returns whether the path has ended.
    """
    end = state.counters[WORK] + work
    while state.counters[WORK] < end:
        saving, slot, site = best_swap(lists, state, plain(0), np.inf, plain(0))
        if saving == -np.inf:
            return True
        state.frozen[site] = state.frozen[state.opened[slot]] = 1
        logged_swap(lists, state, slot, site)
        costs[state.counters[LOGGED] - 1] = state.cost[0]
    return False


class SiteMemory(NamedTuple):
    frequency: Array  # iterations for which each site has been open
    best: Array  # the best sites since the last diversification
    best_cost: Array
    idle: Array  # iterations since `best` improved


@kernel
def tabu_walk(
    lists: Lists,
    state: SwapState,
    memory: SiteMemory,
    random: Array,
    noise: float,
    tenure: int,
    patience: int,
    work: int,
) -> bool:
    """Take the best allowed swap again and again. Returns whether `patience` idle iterations have passed."""
    end = state.counters[WORK] + work
    # A closed site stays out for long, or the walk would spend its patience among swaps that change nothing.
    held, barred = min(tenure // 10, lists.p // 2), min(tenure, (len(state.slot) - lists.p) // 3)
    while state.counters[WORK] < end and memory.idle[0] < patience:
        state.counters[NOW] += 1
        now, aspiration = state.counters[NOW], state.cost[0] - memory.best_cost[0] + noise
        saving, slot, site = best_swap(lists, state, now, aspiration, below(random, lists.p))
        if saving > -np.inf:
            state.frozen[site] = now + 1 + below(random, held + 1)
            state.frozen[state.opened[slot]] = now + 2 + barred // 2 + below(random, barred + 1)
            swap(lists, state, slot, site)
        memory.idle[0] += 1
        improved = state.cost[0] < memory.best_cost[0] - noise
        if improved:
            memory.best_cost[0], memory.idle[0] = state.cost[0], 0
        for slot in range(lists.p):
            memory.frequency[state.opened[slot]] += 1
            if improved:
                memory.best[slot] = state.opened[slot]
    return memory.idle[0] >= patience
