"""Cuts an instance down to neighbour lists, with some sites decided, for the kernels and HiGHS."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array, smallest, weighted_pick
from matheur.engine.lane import Lane
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels.lists import Lists, lower_caps, narrowed, new_lists
from matheur.search.space import unit_of

MOST_PAIRS = 32_000_000  # 24 bytes each
SECONDS_PER_WORK = 2.5e-9
SLICE = 6_000_000  # of work
_SHORTEST = 24  # sites on a list
_CHUNK = 300_000  # pairs fetched at a time


class Stopped(Exception):
    """The solve ended during set-up."""


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Off its list a customer costs at most `lists.cap`, which searches charge, and at least `floor`, as bounds do."""

    lists: Lists
    floor: Array
    sites: Array  # the instance's position of each site in the lists, rising
    opened: Array  # sites of the instance that are open already, and are reckoned in the caps

    @property
    def p(self) -> int:
        """How many sites are to be opened or, where that is free, how many could be."""
        return self.lists.p

    @property
    def pairs(self) -> int:
        return len(self.lists.site)

    @property
    def decided(self) -> bool:
        return self.p == 0 or (self.p == len(self.sites) and not self.lists.optional)

    def whole(self, chosen: Array) -> Array:
        """A choice among these sites as a solution of the instance."""
        return np.sort(np.concatenate([self.opened, self.sites[chosen]]))

    def local(self, solution: Array) -> Array:
        """The places here of those of the instance's sites that are here."""
        return np.searchsorted(self.sites, solution[np.isin(solution, self.sites)])

    def charges(self, chosen: Array) -> Array:
        """What each customer pays with `chosen` open."""
        paid = self.lists.cap.copy()
        lower_caps(self.lists, chosen, paid)
        return paid

    def cost(self, chosen: Array) -> float:
        return float(self.charges(chosen).sum() + self.lists.fee[chosen].sum() + self.lists.base)

    def holds(self, chosen: Array) -> bool:
        """Whether that many sites may be opened."""
        return self.lists.optional or len(chosen) == self.p

    def relaxed(self) -> Subproblem:
        """The form in which no solution costs more than it really does."""
        return replace(self, lists=self.lists._replace(cap=self.floor))

    def restricted(self, kept: Array, opened: Array, cap: Array | None = None) -> Subproblem:
        """With the sites `opened` open and all others but `kept` closed, and with lower caps if given."""
        caps = self.charges(opened) if cap is None else np.minimum(self.charges(opened), cap)
        lists = narrowed(self.lists, kept, caps, opened)
        return Subproblem(lists, np.minimum(self.floor, caps), self.sites[kept], self.whole(opened))


class Wanted(NamedTuple):
    """What neighbour lists are to be made of."""

    customers: Array
    demands: Array
    sites: Array
    cap: Array


def expected_pairs(instance: Instance, around: Array, depth: int) -> float:
    return instance.customers * min(len(instance.free), max(_SHORTEST, depth * len(instance.allowed) / len(around)))


def neighbour_lists(lane: Lane[Instance], around: Array, depth: int) -> Subproblem:
    """All customers and sites. Each list reaches to the customer's `depth`th nearest site of the solution `around`."""
    instance = lane.instance
    return _built(lane, np.arange(instance.customers), instance.demands, instance.free, around, depth, lane.count)


def sampled_lists(lane: Lane[Instance], around: Array, depth: int, pairs: int) -> Subproblem:
    """About `pairs` pairs, of a sample of customers and of sites that include `around`. It gives no bounds."""
    instance, rng = lane.instance, lane.rng
    customers, demands = np.arange(instance.customers), instance.demands
    size = max(5000, 40 * len(around))
    if size < instance.customers and demands.any() and not instance.metric.has_holes:
        # Systematic sampling by demand: the heavy customers are all there, at about their true weight.
        order, stride = rng.permutation(instance.customers), demands.sum() / size
        drawn = np.searchsorted(np.cumsum(demands[order]), (np.arange(size) + rng.random()) * stride)
        customers, times = np.unique(order[np.minimum(drawn, len(order) - 1)], return_counts=True)
        demands = times * stride
    count = int(len(around) * max(2.0, pairs / (len(customers) * min(depth, len(around)))))
    popularity = np.bincount(instance.homes[1], instance.demands, instance.sites)[instance.free]
    others = instance.free[weighted_pick(rng, popularity + 0.2 * popularity.mean(), count)]
    return _built(
        lane, customers, demands, np.union1d(others, np.setdiff1d(around, instance.must_open)), around, depth, 1
    )


def _built(
    lane: Lane[Instance], customers: Array, demands: Array, sites: Array, around: Array, depth: int, workers: int
) -> Subproblem:
    instance = lane.instance
    p = None if instance.p is None else instance.p - len(instance.must_open)
    cap, fees = _caps(instance, customers, demands), instance.fixed_costs
    start, site, cost, floor = nearest_sites(lane, Wanted(customers, demands, sites, cap), around, depth, workers)
    lists = new_lists(start, site, cost, cap, fees[sites], p, fees[instance.must_open].sum())
    return Subproblem(lists, floor, sites, instance.must_open)


def nearest_sites(
    lane: Lane[Instance], wanted: Wanted, around: Array, depth: int, workers: int
) -> tuple[Array, Array, Array, Array]:
    """The `start`, `site` and `cost` of lists that pass `depth` sites of `around`, and the least cost off each list."""
    instance, (customers, demands, sites, cap) = lane.instance, wanted
    index = instance.metric.among(sites)
    lengths = np.full(len(customers), len(sites))
    if depth < len(around):
        opened = instance.metric.among(around)
        for rows in _chunks(lane, np.arange(len(customers)), len(customers) * len(sites) * depth // len(around)):
            last = around[opened.nearest(customers[rows], depth)[1][:, -1]]
            within = index.count_within(customers[rows], last, workers)
            lengths[rows] = np.minimum(np.maximum(within, _SHORTEST), len(sites))
    while lengths.sum() > MOST_PAIRS:  # as when very many points coincide
        lengths = np.minimum(lengths, int(0.9 * lengths.max()))
    floor, start = cap.copy(), np.concatenate([[0], np.cumsum(lengths)])
    site, cost = np.empty(start[-1], np.int32), np.empty(start[-1])
    for rows in _chunks(lane, np.argsort(lengths, kind="stable"), start[-1]):
        length = lengths[rows]
        distances, places = index.nearest(customers[rows], min(int(length[-1]) + 1, len(sites)), workers)
        costs = np.minimum(weighted(distances, demands[rows, None]), cap[rows, None])
        cut = np.flatnonzero(length < len(sites))
        floor[rows[cut]] = costs[cut, length[cut]]
        ranks = np.arange(costs.shape[1])
        listed = ranks < length[:, None]
        entries = (start[rows, None] + ranks)[listed]
        site[entries], cost[entries] = places[listed], costs[listed]
    return start, site, cost, floor


def _chunks(lane: Lane[Instance], rows: Array, pairs: int) -> Iterator[Array]:
    for chunk in np.array_split(rows, min(len(rows), 8 + pairs // _CHUNK)):
        if lane.search.done:
            raise Stopped
        yield chunk


def weighted(distances: Array, demands: Array) -> Array:
    """In place. A pair that is out of reach stays so at a demand of 0."""
    return np.multiply(distances, demands, out=distances, where=np.isfinite(distances))


def penalty(instance: Instance) -> float:
    """To leave one customer out at this extra cost is dearer than any solution that serves them all."""
    spread = (instance.dearest - instance.demands * instance.homes[0]).sum() + instance.fixed_costs.sum()
    unit = unit_of(np.append(instance.dearest, instance.fixed_costs))
    return float(2 * spread + max(instance.step, unit, 1e-6 * np.abs(instance.dearest).sum()))


def _caps(instance: Instance, customers: Array, demands: Array) -> Array:
    cap = demands * instance.metric.farthest[customers]
    if instance.metric.has_holes:
        cap += penalty(instance)
    elif instance.p is None:  # or it might pay to open no site at all
        cap += instance.fixed_costs[instance.allowed].min() + max(instance.step, 1e-3 * np.abs(cap).mean(), 1e-9)
    if instance.must_open.size:
        cap = np.minimum(cap, weighted(instance.nearest(instance.must_open, customers)[0], demands))
    return cap


def greatest(keys: Array, count: int) -> Array:
    return np.sort(smallest(-keys, count))
