"""Cuts some open sites out of a solution, with their customers and the sites that might replace them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from matheur.assignment.data import ROUNDING
from matheur.core.arrays import Array, common_step, smallest, weighted_pick
from matheur.pmedian.instance import Instance, room_of
from matheur.pmedian.kernels.flows import Block
from matheur.pmedian.methods.subproblem import penalty
from matheur.pmedian.service import Service

MOST_CELLS = 12_000_000  # of an area's customers times sites; a flow holds them about three times over
_FEW_SITES = 150  # with no more, every site is a candidate in every area
_NEAR = 2.5  # a site's neighbours reach about this many groups' worth of candidates


@dataclass(frozen=True, eq=False)
class Area:
    """Its own customers and sites are counted from 0, and a customer's cost from that at its cheapest site."""

    block: Block
    customers: Array  # the instance's position of each, rising
    shares: Array  # how much of each is in the area
    sites: Array
    present: Service  # in the area's own numbers
    barred: float  # a pair that is out of reach costs at least this

    def cost(self, service: Service) -> float:
        travel = (self.block.cost[service.sites, service.customers] * service.shares).sum()
        return float(travel + self.block.fee[service.opened].sum())

    @property
    def group_cost(self) -> float:
        """Of a typical open site and its customers: the scale of what a change of site can save."""
        present = self.present
        paid = self.block.cost[present.sites, present.customers] * present.shares
        total = paid[paid < self.barred * present.shares].sum() + np.ptp(self.block.fee) * len(present.opened) / 4
        return float(total / len(present.opened) + 0.05 * self.block.fee[present.opened].mean()) or 1e-6 * self.barred

    @property
    def neighbourliness(self) -> Array:
        """What each customer's nearest site costs each other customer, on a scale of their own."""
        cost = self.block.cost
        scale = np.where(cost < self.barred, cost, 0).mean(axis=0)
        return (cost / np.where(scale > 1e-100 * self.barred, scale, self.barred))[cost.argmin(axis=0)]

    def softened(self, share: float) -> Area:
        """The same, but a pair that is out of reach costs only this share of a group more than the dearest other."""
        cost = self.block.cost
        dearest = cost.max(where=cost < self.barred, initial=0.0)
        return replace(self, block=self.block._replace(cost=np.minimum(cost, dearest + share * self.group_cost)))

    def hardened(self, sites: Array, rng: np.random.Generator) -> tuple[Area, Array]:
        """The same with less room at each site or, where p is free, with one more site held open. And the start."""
        block, closed = self.block, np.setdiff1d(np.arange(len(self.sites)), sites)
        if block.optional and closed.size:
            return replace(self, block=block._replace(optional=False)), np.union1d(sites, rng.choice(closed, 1))
        spare = max(0.0, block.room[sites].sum() - block.all_load) / len(sites)
        room = np.maximum(0, block.room - rng.random() * min(spare, block.load.mean() / 2))
        return replace(self, block=block._replace(room=room)), sites

    def patched(self, whole: Service, better: Service) -> Service | None:
        """`whole` with `better` in the area. None if `whole` is no longer as it was there."""
        present, inside = self.present, np.isin(whole.sites, self.sites[self.present.opened])
        opened = np.setdiff1d(whole.opened, self.sites[present.opened], assume_unique=True)
        is_unchanged = (
            len(opened) + len(present.opened) == len(whole.opened)
            and np.array_equal(whole.customers[inside], self.customers[present.customers])
            and np.array_equal(whole.sites[inside], self.sites[present.sites])
            and np.allclose(whole.shares[inside], present.shares * self.shares[present.customers], 1e-11, 1e-13)
        )
        if not is_unchanged or np.isin(self.sites[better.opened], opened).any():
            return None
        return Service.of(
            np.concatenate([opened, self.sites[better.opened]]),
            np.concatenate([whole.customers[~inside], self.customers[better.customers]]),
            np.concatenate([whole.sites[~inside], self.sites[better.sites]]),
            np.concatenate([whole.shares[~inside], better.shares * self.shares[better.customers]]),
        )


def usable_room(instance: Instance) -> Array:
    """Whole customers fill only multiples of what divides all their loads."""
    room, step = room_of(instance), 0.0 if instance.split else common_step(instance.loads)
    # `common_step` forgives tiny remainders, which must not add up to a customer's worth of room.
    if not step or np.abs(instance.loads - np.round(instance.loads / step) * step).sum() > 1e-14 * instance.loads.sum():
        return room
    return np.minimum(room, np.floor(room * (1 + 2 * ROUNDING) / step) * step)


class Cutter:
    """Knows what is near what. All lanes share one."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.room, self.barred = instance, usable_room(instance), penalty(instance)
        # A flow needs every load above 0, and one this small fits within the rounding of any capacity.
        self.loads = np.maximum(instance.loads, 1e-18 * instance.loads.sum() or 1.0)
        if not instance.loads.any():
            self.room = np.full(instance.sites, float(instance.customers))
        allowed = instance.allowed
        count = min(len(allowed), 3 + 3 * len(allowed) // instance.customers)
        self._nearby = allowed[instance.metric.among(allowed).nearest(np.arange(instance.customers), count)[1]]

    def neighbours(self, service: Service, seeds: Array, count: int) -> Array:
        """For each open site of `seeds`, the `count` open sites that are nearest to its customers, itself first."""
        return np.unique([self._around(service, seed, count) for seed in seeds])

    def _around(self, service: Service, seed: int, count: int) -> Array:
        members = service.customers[service.sites == seed]
        if not members.size:
            members = self.instance.metric.block(np.arange(self.instance.customers), np.array([seed])).argmin(axis=0)
        distances = self.instance.metric.block(members[:: 1 + len(members) // 20], service.opened)
        apart = np.minimum(distances, 2 * np.abs(self.instance.metric.farthest).max() + 1).mean(axis=0)
        return service.opened[smallest(np.where(service.opened == seed, -np.inf, apart), count)]

    def candidates(
        self, service: Service, opened: Array, per_site: float, promise: Array, rng: np.random.Generator
    ) -> Array:
        """`opened`, and for each up to `per_site` closed sites near their customers, drawn by `promise`."""
        instance = self.instance
        customers = np.unique(service.customers[np.isin(service.sites, opened)])
        is_all = len(instance.allowed) <= _FEW_SITES or len(opened) == len(service.opened)
        others = np.setdiff1d(instance.allowed if is_all else self._nearby[customers], service.opened)
        most = min(int(per_site * len(opened)), MOST_CELLS // max(1, len(customers)) - len(opened))
        if len(others) > most:
            others = others[weighted_pick(rng, promise[others] + 1e-3, most)] if most > 0 else others[:0]
        return np.union1d(opened, others)

    def cut(self, service: Service, opened: Array, sites: Array) -> Area | None:
        """The area of the sites `opened` with the candidates `sites`, which include them. None if they serve nobody."""
        instance, inside = self.instance, np.isin(service.sites, opened)
        customers, places = np.unique(service.customers[inside], return_inverse=True)
        if not customers.size:
            return None
        shares = np.bincount(places, service.shares[inside])
        shares[shares > 1 - 1e-12] = 1.0
        local = np.searchsorted(sites, service.sites[inside])
        present = Service(
            np.searchsorted(sites, np.sort(opened)), places, local, service.shares[inside] / shares[places]
        )
        distances = instance.metric.block(customers, sites)
        out_of_reach = np.isinf(distances)
        distances[out_of_reach] = instance.metric.farthest[customers].max()
        home = distances.argmin(axis=0)
        cost = (distances - distances.min(axis=1)[:, None]) * (instance.demands[customers] * shares)[:, None]
        cost[out_of_reach] = self.barred
        loads = self.loads[customers] * shares
        block = Block(
            cost=np.ascontiguousarray(cost.T),
            load=loads,
            room=self.room[sites],
            fee=instance.fixed_costs[sites],
            pinned=np.isin(sites, instance.must_open),
            near=nearest_columns(distances[home], int(4 + _NEAR * len(sites) / len(opened))),
            all_load=float(loads.sum()),
            optional=instance.p is None,
        )
        return Area(block, customers, shares, sites, present, self.barred)


def nearest_columns(distances: Array, count: int) -> Array:
    """For each row, the columns of its `count` least entries, in order."""
    count = min(count, distances.shape[1])
    columns = np.argpartition(distances, count - 1, axis=1)[:, :count]
    return np.take_along_axis(columns, np.take_along_axis(distances, columns, 1).argsort(axis=1), 1)
