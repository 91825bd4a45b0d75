"""The relaxation of `dual` when sites have capacities: each site is worth its best knapsack of customers.

Few sites can be among the best, so a site's worth is known in steps, each an upper bound and each taken only while the
site is still chosen: at its last price for room, with customers taken in part, and with whole customers.
"""

from typing import NamedTuple

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.kernels.knapsack import Knapsacks, pack
from matheur.core.arrays import Array
from matheur.core.kernels import apart, in_place_kernel, inline
from matheur.pmedian.kernels.dual import BOUND, CHOSEN, PACE, Dual, select, step_ahead, take_in
from matheur.pmedian.kernels.filling import Items, fill, put
from matheur.pmedian.kernels.lists import Lists
from matheur.pmedian.kernels.swaps import plain

CLOSED, UNDECIDED, OPEN = -1, 0, 1
GUESSED, IN_PART, WHOLE = range(3)  # how well a site's worth is known


class Sites(NamedTuple):
    load: Array  # of each customer
    room: Array
    state: Array  # CLOSED, UNDECIDED or OPEN
    rent: Array  # each site's last price for a unit of room
    reach: Array  # of each site's last table, and last of the table of sites
    known: Array
    keys: Array
    taken: Array  # the share of each entry of the columns; it holds only where the cost is below the price
    load_unit: float  # of the grid for the tables
    room_unit: float
    all_load: float
    finest: int  # IN_PART or WHOLE
    items: Items
    packed: Array
    data: Data  # one agent, who stands for each site in turn
    sacks: Knapsacks
    work: Array


@apart
def _pack(sites: Sites, count: int, room: float, rent: float, unit: float, memory: int) -> float:
    """An upper bound on the profit of the listed items taken whole. Marks those in `packed`."""
    for item in range(count):
        sites.data.use[0, item], sites.packed[item] = sites.items.size[item], 0.0
    sites.data.room[0], sites.sacks.price[0], sites.sacks.unit[0] = room * (1 + 1e-12), rent, unit
    sites.sacks.reach[0] = sites.reach[memory]
    profit, work = pack(sites.data, sites.sacks, sites.items.profit[:count], plain(0), sites.packed)
    sites.reach[memory] = sites.sacks.reach[0]
    sites.work[0] += 3 * work + 100
    return profit


@apart
def _value(lists: Lists, sites: Sites, prices: Array, site: int, level: int) -> float:
    """The site's worth at that level. Sets `taken`."""
    count, room = 0, sites.room[site]
    for entry in range(lists.column_start[site], lists.column_start[site + 1]):
        customer = np.uint32(lists.customer[np.uint64(entry)])
        profit = prices[customer] - lists.column_cost[np.uint64(entry)]
        if profit > 0:
            sites.taken[entry] = 0.0
            if level == IN_PART or sites.load[customer] <= room * (1 + 1e-12):
                put(sites.items, count, entry, profit, sites.load[customer])
                count += 1
    sites.work[0] += lists.column_start[site + 1] - lists.column_start[site] + 20 * count
    profit, sites.rent[site], fitting, share = fill(sites.items, count, room)
    sites.known[site] = level
    if level == WHOLE and share > 0:
        profit = _pack(sites, count, room, sites.rent[site], sites.load_unit, site)
        for item in range(count):
            sites.taken[sites.items.name[item]] = sites.packed[item]
    else:
        for item in range(min(count, fitting + 1)):
            sites.taken[sites.items.name[item]] = 1.0 if item < fitting else share
    return profit - lists.fee[site]


@inline
def _guess(lists: Lists, sites: Sites, dual: Dual) -> None:
    for site in range(len(sites.room)):
        dual.trial_worth[site], sites.known[site] = sites.rent[site] * sites.room[site] - lists.fee[site], GUESSED
    work = 10 * (len(sites.room) + len(dual.trial))
    for customer in range(len(dual.trial)):
        price, load = dual.trial[customer], sites.load[customer]
        for entry in range(lists.start[customer], lists.start[customer + 1]):
            margin, listed = price - lists.cost[np.uint64(entry)], np.uint32(lists.site[np.uint64(entry)])
            if margin <= 0:
                break
            dual.trial_worth[listed] += max(0.0, margin - sites.rent[listed] * load)
            work += 1
    sites.work[0] += work


@inline
def _cover(sites: Sites, dual: Dual) -> tuple[int, float]:
    """Where the number is free: the sites that pay, and the cheapest others that bring enough room.

    Those left closed are a knapsack. Sets `keys` to 1 for the others. Returns their count and a bound on their worth.
    """
    count, spare, worth = 0, -sites.all_load * (1 - 1e-9), 0.0
    for site in range(len(sites.room)):
        sites.keys[site] = sites.state[site] != CLOSED
        if sites.state[site] != CLOSED:
            spare += sites.room[site]
            if sites.state[site] == UNDECIDED and dual.trial_worth[site] < 0:
                put(sites.items, count, site, -dual.trial_worth[site], sites.room[site])
                count += 1
            worth += dual.trial_worth[site]
    if spare < 0:
        return 0, -np.inf
    saved, rent, fitting, share = fill(sites.items, count, spare)
    if share > 0:
        saved = _pack(sites, count, spare, rent, sites.room_unit, len(sites.room))
    for item in range(count):
        sites.keys[sites.items.name[item]] = 1.0 - (sites.packed[item] if share > 0 else item < fitting)
    chosen = 0
    for site in range(len(sites.room)):
        chosen += sites.keys[site] > 0
    return chosen, worth + saved


@inline
def _choose(lists: Lists, sites: Sites, dual: Dual) -> tuple[int, float]:
    """Bring the sites to open to the front of the order. Returns their count and their worth."""
    count, worth = lists.p, 0.0
    if lists.optional:
        count, worth = _cover(sites, dual)
    for site in range(0 if lists.optional else len(sites.room)):
        sites.keys[site] = dual.trial_worth[site] if sites.state[site] == UNDECIDED else sites.state[site] * np.inf
    select(dual.order, sites.keys, count)
    for place in range(0 if lists.optional else count):
        worth += dual.trial_worth[dual.order[place]]
    sites.work[0] += 15 * len(sites.room)
    return count, worth


@inline
def _evaluate(lists: Lists, sites: Sites, dual: Dual) -> float:
    _guess(lists, sites, dual)
    count, worth, is_known = 0, 0.0, False
    while not is_known:
        count, worth = _choose(lists, sites, dual)
        is_known = True
        for place in range(count):
            site = dual.order[place]
            if sites.known[site] < sites.finest:
                dual.trial_worth[site] = _value(lists, sites, dual.trial, site, sites.known[site] + 1)
                is_known = False
    dual.scalars[CHOSEN], bound = count, -worth
    for customer in range(len(dual.trial)):
        bound += dual.trial[customer]
        dual.slope[customer] = 1.0
    for place in range(count):
        for entry in range(lists.column_start[dual.order[place]], lists.column_start[dual.order[place] + 1]):
            if lists.column_cost[entry] < dual.trial[lists.customer[entry]]:
                dual.slope[lists.customer[entry]] -= sites.taken[entry]
    return bound


@in_place_kernel
def climb(
    lists: Lists, sites: Sites, dual: Dual, target: float, enough: float, patience: int, slowest: float, work: int
) -> None:
    """As `dual.climb`. The work done is added to `sites.work`."""
    until = sites.work[0] + work
    while sites.work[0] < until and dual.scalars[BOUND] <= enough and dual.scalars[PACE] > slowest:
        step_ahead(lists, dual, target)
        take_in(lists, dual, _evaluate(lists, sites, dual), patience)


@in_place_kernel
def value_all(lists: Lists, sites: Sites, prices: Array, in_part: Array, worth: Array) -> None:
    """Each site's worth with customers taken in part, which also sets its rent, and its worth as the rules are."""
    for site in range(len(sites.room)):
        worth[site] = _value(lists, sites, prices, site, sites.finest)
        in_part[site] = _value(lists, sites, prices, site, plain(IN_PART))
