"""Annealing on whole customers and their sites at once. A site may be overloaded, at a price that adapts."""

import math
from typing import NamedTuple

import numpy as np

from matheur.assignment.kernels.walk import copy
from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline
from matheur.core.kernels.random import below, uniform
from matheur.core.kernels.references import by_reference
from matheur.pmedian.kernels.flows import Block

COST, BEST_COST = range(2)
RISE = 1.03  # of the weight of a site that a sweep leaves overloaded
_LEAST_WEIGHT = 0.02  # of the first: a site that has long had room is still held to its capacity soon enough
_TRIES = 3  # other sites offered to each group in a sweep
_HOPELESS = 12.0  # temperatures uphill, beyond which no random number is drawn


class Groups(NamedTuple):
    """Each slot holds an open site and a group of customers."""

    opened: Array
    is_open: Array
    slot: Array  # of each customer
    paid: Array  # by each customer
    excess: Array  # each slot's load less its room
    weight: Array  # the price of a unit of overload
    least_weight: float
    neighbours: Array  # of each customer, nearest first
    members: Array
    best_opened: Array
    best_slot: Array
    totals: Array
    random: Array


def new_groups(block: Block, opened: Array, slot: Array, neighbours: Array, weight: float, random: Array) -> Groups:
    paid = block.cost[opened[slot], np.arange(len(slot))]
    return Groups(
        opened=opened.copy(),
        is_open=np.isin(np.arange(len(block.room)), opened),
        slot=slot.copy(),
        paid=paid,
        excess=np.bincount(slot, block.load, len(opened)) - block.room[opened],
        weight=np.full(len(opened), weight),
        least_weight=_LEAST_WEIGHT * weight,
        neighbours=neighbours,
        members=np.zeros(len(slot) + 1, np.int64),
        best_opened=opened.copy(),
        best_slot=slot.copy(),
        totals=np.array([paid.sum() + block.fee[opened].sum(), np.inf]),
        random=random,
    )


@inline
def _accepts(random: Array, change: float, temperature: float) -> bool:
    return change <= 0 or (change < _HOPELESS * temperature and uniform(random) < math.exp(-change / temperature))


@inline
def _penalty(groups: Groups, slot: int, change: float) -> float:
    return groups.weight[slot] * (max(0.0, groups.excess[slot] + change) - max(0.0, groups.excess[slot]))


@inline
def _shift(block: Block, groups: Groups, customer: int, slot: int) -> None:
    groups.excess[groups.slot[customer]] -= block.load[customer]
    groups.excess[slot] += block.load[customer]
    cost = block.cost[groups.opened[slot], customer]
    groups.totals[COST] += cost - groups.paid[customer]
    groups.slot[customer], groups.paid[customer] = slot, cost


@inline
def _try_customer(block: Block, groups: Groups, customer: int, temperature: float) -> None:
    """Move it to a neighbour's group, or else trade places with that neighbour."""
    other = groups.neighbours[customer, below(groups.random, groups.neighbours.shape[1])]
    source, target, load = groups.slot[customer], groups.slot[other], block.load[customer]
    if source == target:
        return
    change = block.cost[groups.opened[target], customer] - groups.paid[customer]
    if _accepts(groups.random, change + _penalty(groups, source, -load) + _penalty(groups, target, load), temperature):
        _shift(block, groups, customer, target)
        return
    change += block.cost[groups.opened[source], other] - groups.paid[other]
    load -= block.load[other]
    if _accepts(groups.random, change + _penalty(groups, source, -load) + _penalty(groups, target, load), temperature):
        _shift(block, groups, customer, target)
        _shift(block, groups, other, source)


@inline
def _try_sites(block: Block, groups: Groups, slot: int, temperature: float) -> None:
    """Move the group to a site near its own."""
    count = 0
    for customer in range(len(groups.slot)):
        groups.members[count] = customer
        count += groups.slot[customer] == slot
    for _ in range(_TRIES):
        closed = groups.opened[slot]
        site = block.near[closed, int(block.near.shape[1] * uniform(groups.random) ** 2)]
        if groups.is_open[site]:
            continue
        fees, shrinking = block.fee[site] - block.fee[closed], block.room[closed] - block.room[site]
        change = fees + _penalty(groups, slot, shrinking)
        for place in range(count):
            change += block.cost[site, groups.members[place]] - groups.paid[groups.members[place]]
        if _accepts(groups.random, change, temperature):
            groups.is_open[closed], groups.is_open[site], groups.opened[slot] = False, True, site
            groups.excess[slot] += shrinking
            groups.totals[COST] += fees
            for place in range(count):
                _shift(block, groups, groups.members[place], slot)


@inline
def _take_stock(block: Block, groups: Groups, fall: float) -> None:
    """Adapt the weights, and keep the groups if they fit and are the cheapest yet."""
    fits = True
    for slot in range(len(groups.opened)):
        is_over = groups.excess[slot] > 1e-12 * block.room[groups.opened[slot]]
        weight = groups.weight[slot] * (RISE if is_over else fall)
        groups.weight[slot] = min(max(weight, groups.least_weight), 1e9 * groups.least_weight)
        fits &= not is_over
    if fits and groups.totals[COST] < groups.totals[BEST_COST]:
        groups.totals[BEST_COST] = groups.totals[COST]
        copy(groups.opened, groups.best_opened)
        copy(groups.slot, groups.best_slot)


@in_place_kernel
def regroup(
    whole_block: Block, whole_groups: Groups, temperature: float, cooling: float, fall: float, sweeps: int
) -> None:
    """Each sweep tries two moves for each customer, and a few for one site in four.

    After it, the weight of each site that is not overloaded is multiplied by `fall`.
    """
    block, groups = by_reference(whole_block), by_reference(whole_groups)
    slots = len(groups.opened)
    for _ in range(sweeps):
        for _ in range(2):
            for customer in range(len(groups.slot)):
                _try_customer(block, groups, customer, temperature)
        for _ in range(1 + slots // 4):
            slot = below(groups.random, slots)
            if not block.pinned[groups.opened[slot]]:
                _try_sites(block, groups, slot, temperature)
        _take_stock(block, groups, fall)
        temperature *= cooling
