"""The Lagrangian bound with a knapsack for each site (Baldacci et al. 2002), and what its penalties rule out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from matheur.assignment.data import Data, grid_of
from matheur.assignment.kernels.knapsack import new_knapsacks
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels import dual as duals
from matheur.pmedian.kernels import site_knapsacks as kernels
from matheur.pmedian.kernels.filling import new_items
from matheur.pmedian.kernels.lists import Lists, narrowed, new_lists
from matheur.pmedian.methods.capacitated.areas import usable_room
from matheur.pmedian.methods.lagrangian_bound import ceiling, cutoff
from matheur.pmedian.methods.subproblem import SECONDS_PER_WORK, SLICE, Wanted, nearest_sites, penalty
from matheur.pmedian.service import Service

_GRID = 300  # units in the largest load: finer ones make the tables slower than their gain is worth


def bound_lists(lane: Lane[Instance], around: Array, depth: int) -> Lists:
    """Over all sites that may be open. No price may pass `cap`, at which a site that is off the list would gain."""
    instance = lane.instance
    wanted = Wanted(
        np.arange(instance.customers), instance.demands, instance.allowed, instance.dearest + penalty(instance)
    )
    start, site, cost, floor = nearest_sites(lane, wanted, around, depth, 1)
    return new_lists(start, site, cost, floor, instance.fixed_costs[instance.allowed], instance.p, 0.0)


def new_sites(load: Array, room: Array, state: Array, pairs: int) -> kernels.Sites:
    most = max(len(load), len(room))
    load_unit, room_unit = (
        float(grid_of(Data(row[None], row[None], np.ones(1)), _GRID).unit[0]) for row in (load, room)
    )
    return kernels.Sites(
        load=load,
        room=room,
        state=state,
        rent=np.zeros(len(room)),
        reach=np.full(len(room) + 1, 1e-3),
        known=np.zeros(len(room), np.int64),
        keys=np.zeros(len(room)),
        taken=np.zeros(pairs),
        load_unit=load_unit,
        room_unit=room_unit,
        all_load=float(load.sum()),
        finest=kernels.IN_PART,
        items=new_items(most),
        packed=np.zeros(most),
        data=Data(np.zeros((1, most)), np.zeros((1, most)), np.zeros(1)),
        sacks=new_knapsacks(np.zeros(1), np.ones(1), 1.0, most),
        work=np.zeros(1, np.int64),
    )


def first_prices(instance: Instance, service: Service) -> tuple[Array, Array]:
    """Prices to start from, and how far each may have to move, judged by a good solution."""
    everyone, opened, demands = np.arange(instance.customers), service.opened, instance.demands
    distances = instance.metric.among(opened).nearest(everyone, min(2, len(opened)))[0][:, -1]
    own, least = instance.metric.pairs(everyone, service.assignment), instance.homes[0]
    own = np.where(np.isfinite(own), own, least)
    far = np.maximum(own, np.where(np.isfinite(distances), distances, own))
    fees = instance.fixed_costs[opened].sum() * (instance.loads + instance.loads.mean() + 1e-300)
    fees /= (instance.loads + instance.loads.mean() + 1e-300).sum()
    scale = demands * (far - least) + fees
    return demands * (own + far) / 2 + fees * (instance.p is None), scale + (0.05 * scale.mean() or 1.0)


@dataclass(frozen=True, eq=False)
class Penalties:
    """At these prices, no solution costs less than `bound` plus the penalty of any site or pair that it uses."""

    sites: Array  # the instance's position of each
    bound: float
    prices: Array
    rent: Array  # for a unit of each site's room
    opening: Array
    closing: Array
    rounding: Array  # how much more each site is worth with customers taken in part

    def of_pairs(self, costs: Array, loads: Array, sites: Array) -> Array:
        """`costs` has a row for every customer and a column for each of `sites`."""
        loss = costs + loads[:, None] * self.rent[sites] - self.prices[:, None]
        return self.opening[sites] + np.maximum(0, loss - self.rounding[sites])


class KnapsackClimb:
    def __init__(self, lane: Lane[Instance], lists: Lists, positions: Array, prices: Array, scale: Array) -> None:
        """`positions` are those of the lists' sites in the instance."""
        instance = lane.instance
        self.lane, self.lists, self.positions = lane, lists, positions
        state = np.where(np.isin(positions, instance.must_open), kernels.OPEN, kernels.UNDECIDED)
        self.sites = new_sites(instance.loads, usable_room(instance)[positions], state, len(lists.site))
        self.dual = duals.new_dual(lists, prices, scale, 0.1)

    @property
    def bound(self) -> float:
        return float(self.dual.scalars[duals.BOUND])

    @property
    def steps(self) -> int:
        return int(self.dual.scalars[duals.STEPS])

    def resume(self, pace: float) -> None:
        """Speed up again, with customers as whole as the rules make them."""
        self.sites = self.sites._replace(finest=kernels.IN_PART if self.lane.instance.split else kernels.WHOLE)
        self.dual.scalars[duals.PACE] = pace

    def restart(self, state: Array, prices: Array, pace: float) -> None:
        self.sites.state[:], self.dual = state, duals.new_dual(self.lists, prices, self.dual.scale, pace)

    def narrowed(self, cutoff: float) -> KnapsackClimb:
        """The same, less the sites that are closed in every solution that costs at most `cutoff`."""
        penalties = self.penalties()
        kept = np.flatnonzero(penalties.opening <= max(0.0, cutoff - penalties.bound))
        lists = narrowed(self.lists, kept, self.lists.cap, kept[:0])
        climb = KnapsackClimb(self.lane, lists, self.positions[kept], self.dual.prices, self.dual.scale)
        climb.resume(0.1)
        return climb

    def advance(self, patience: int, slowest: float, source: str) -> bool:
        """One slice. Returns whether the climb has slowed to a halt or passed the cutoff."""
        lane, before = self.lane, self.sites.work[0]
        with lane.turn(source):
            enough, target = cutoff(lane), ceiling(lane) + 1e-4 * float(self.dual.scale.sum())
            kernels.climb(self.lists, self.sites, self.dual, target, enough, patience, slowest, SLICE)
            lane.highs.work += float(self.sites.work[0] - before) * SECONDS_PER_WORK + 1e-4
        return self.bound > enough or self.dual.scalars[duals.PACE] <= slowest

    def is_cramped(self) -> bool:
        """Whether longer lists would let some prices rise."""
        is_cut = np.diff(self.lists.start) < len(self.sites.room)
        return bool((is_cut & (self.dual.prices >= self.lists.cap - 1e-3 * self.dual.scale)).any())

    def penalties(self) -> Penalties:
        prices, sites = self.dual.prices.copy(), self.sites
        in_part, worth = np.zeros((2, len(sites.room)))
        kernels.value_all(self.lists, sites, prices, in_part, worth)
        undecided, base = sites.state == kernels.UNDECIDED, float(prices.sum())
        is_open = sites.state == kernels.OPEN
        if self.lists.optional:
            rent = _rent_of_cover(
                worth[undecided], sites.room[undecided], sites.all_load * (1 - 1e-9) - sites.room[is_open].sum()
            )
            margin = worth + rent * sites.room
            bound = (
                base
                + rent * sites.all_load * (1 - 1e-9)
                - margin[is_open].sum()
                - np.maximum(margin[undecided], 0).sum()
            )
            opening, closing = -margin, margin
        else:
            count = self.lists.p - int(is_open.sum())
            ranked = np.concatenate([[np.inf], np.sort(worth[undecided])[::-1], [-np.inf]])
            bound = base - worth[is_open].sum() - ranked[1 : count + 1].sum()
            opening, closing = ranked[count] - worth, worth - ranked[count + 1]
        opening = np.where(undecided, np.maximum(opening, 0), np.where(is_open, 0.0, np.inf))
        closing = np.where(undecided, np.maximum(closing, 0), np.where(is_open, np.inf, 0.0))
        return Penalties(
            self.positions,
            bound - 1e-11 * np.abs(prices).sum(),
            prices,
            sites.rent.copy(),
            opening,
            closing,
            in_part - worth,
        )


def _rent_of_cover(worth: Array, room: Array, needed: float) -> float:
    """The least reward for a unit of room at which the sites that pay hold what is `needed`."""
    asked = np.maximum(-worth[room > 0] / room[room > 0], 0)
    order = np.argsort(asked)
    last = int(np.searchsorted(np.cumsum(room[room > 0][order]), needed))
    return float(asked[order[min(last, len(order) - 1)]]) if needed > 0 and order.size else 0.0
