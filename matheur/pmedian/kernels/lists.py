"""Neighbour lists: each customer's cheapest sites in order, and the same pairs by site."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import kernel


class Lists(NamedTuple):
    """Open `p` sites, or any number up to p if `optional`, and pay their fees and `base`.

    A customer pays for the first open site on its list, or its `cap` if there is none.
    """

    start: Array
    site: Array
    cost: Array
    column_start: Array
    customer: Array
    column_cost: Array
    cap: Array
    fee: Array
    p: int
    optional: bool
    base: float


def new_lists(start: Array, site: Array, cost: Array, cap: Array, fee: Array, p: int | None, base: float) -> Lists:
    """With no `p`, any number of sites may be opened."""
    sites = len(fee)
    columns = np.zeros(sites + 1, np.int64), np.empty_like(site), np.empty_like(cost)
    lists = Lists(start, site, cost, *columns, cap, fee, sites if p is None else int(p), p is None, float(base))
    _transpose(lists, np.zeros(sites, np.int64))
    return lists


@kernel
def _transpose(lists: Lists, filled: Array) -> None:
    for site in lists.site:
        lists.column_start[site + 1] += 1
    for site in range(len(filled)):
        lists.column_start[site + 1] += lists.column_start[site]
    for customer in range(len(lists.cap)):
        for entry in range(lists.start[customer], lists.start[customer + 1]):
            site = lists.site[entry]
            place = lists.column_start[site] + filled[site]
            filled[site] += 1
            lists.customer[place], lists.column_cost[place] = customer, lists.cost[entry]


@kernel
def lower_caps(lists: Lists, sites: Array, cap: Array) -> None:
    """Bring each customer's `cap` down to its cost at any of `sites`."""
    for site in sites:
        for entry in range(lists.column_start[site], lists.column_start[site + 1]):
            customer = lists.customer[entry]
            cap[customer] = min(cap[customer], lists.column_cost[entry])


def narrowed(lists: Lists, kept: Array, cap: Array, opened: Array) -> Lists:
    """The lists over the sites `kept`, numbered anew, once `opened` are open. Pairs that cost `cap` or more go."""
    number = np.full(len(lists.column_start) - 1, -1, np.int32)
    number[kept] = np.arange(len(kept))
    room = int((lists.column_start[kept + 1] - lists.column_start[kept]).sum())
    start, site, cost = np.zeros_like(lists.start), np.empty(room, np.int32), np.empty(room)
    _copy_pairs(lists, number, cap, start, site, cost)
    p, base = None if lists.optional else lists.p - len(opened), lists.base + lists.fee[opened].sum()
    return new_lists(start, site[: start[-1]], cost[: start[-1]], cap, lists.fee[kept], p, base)


@kernel
def _copy_pairs(lists: Lists, number: Array, cap: Array, start: Array, site: Array, cost: Array) -> None:
    size = 0
    for customer in range(len(cap)):
        for entry in range(lists.start[customer], lists.start[customer + 1]):
            if lists.cost[entry] >= cap[customer]:
                break
            if number[lists.site[entry]] >= 0:
                site[size], cost[size] = number[lists.site[entry]], lists.cost[entry]
                size += 1
        start[customer + 1] = size
