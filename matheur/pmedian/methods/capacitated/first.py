"""Solutions made without a matrix of costs, so at any size. They may overfill a site or pass its reach."""

from __future__ import annotations

import numpy as np

from matheur.core.arrays import Array
from matheur.pmedian.instance import Instance, room_of
from matheur.pmedian.methods.starts import completed
from matheur.pmedian.service import Service

RARELY_OPEN = 0.01  # a site that the relaxation opens less often is no candidate
_GAP = 0.1  # the room that a site is expected to leave, as a share of the mean load
_CHOICES = 6  # of sites for a customer while rents are set
_RENT_STEPS, _RENT_PACE = 8, 0.4  # a faster pace makes neighbours pass their overload to and fro
_SLACK = 0.01  # the share of its room that a rent aims to leave empty
_CLASSES = 6  # of load, placed from the heaviest down so that light customers fill the gaps


def with_room(instance: Instance, sites: Array) -> Array:
    """`sites`, with larger ones added or put in place of the smallest until they hold the customers, if any do.

    Whole customers leave gaps, so for them each site gets some room to spare.
    """
    room = room_of(instance)
    wanted = instance.loads.sum() + (not instance.split) * _GAP * instance.loads.mean() * len(sites)
    missing, closed = wanted - room[sites].sum(), np.setdiff1d(instance.free, sites)
    if missing <= 0:
        return sites
    closed = closed[np.argsort(-room[closed], kind="stable")]
    if instance.p is None:
        return np.union1d(sites, closed[: 1 + np.searchsorted(np.cumsum(room[closed]), missing)])
    loose = np.setdiff1d(sites, instance.must_open)
    loose = loose[np.argsort(room[loose], kind="stable")][: len(closed)]
    gains = room[closed[: len(loose)]] - room[loose]
    count = min(int((gains > 0).sum()), 1 + int(np.searchsorted(np.cumsum(np.maximum(gains, 0)), missing)))
    return np.union1d(np.setdiff1d(sites, loose[:count]), closed[:count])


def drawn(instance: Instance, openness: Array, rng: np.random.Generator) -> Array:
    """Each site with about its `openness` as its chance, spread as evenly (Grafström, Lundström and Schelin 2012).

    Two neighbours at a time pool their chances, and one takes as much of the sum as it can.
    """
    sites = np.flatnonzero(openness > RARELY_OPEN)
    chance = np.minimum(openness[sites] * openness.sum() / (openness[sites].sum() or 1.0), 1.0)
    distances = instance.metric.block(np.arange(instance.customers), sites)
    apart = np.minimum(distances[distances.argmin(axis=0)], np.finfo(float).max)
    np.fill_diagonal(apart, np.inf)
    while len(loose := np.flatnonzero((chance > 0) & (chance < 1))) > 1:
        one = rng.choice(loose)
        other = loose[apart[one, loose].argmin()]
        total = chance[one] + chance[other]
        claims = chance[[one, other]] if total < 1 else 1 - chance[[other, one]]
        winner, loser = (one, other) if rng.random() * (claims**2).sum() < claims[0] ** 2 else (other, one)
        chance[winner], chance[loser] = min(total, 1.0), max(total - 1, 0.0)
    return with_room(instance, completed(instance, sites[chance > 0.5], rng))


def evened(instance: Instance, sites: Array, rents: Array) -> tuple[Array, Array]:
    """One round of Maranzana's (1964) recentring, with `rents` for room that rise, in place, where it is short.

    Returns the sites, in the same order, and the place among them that each customer chose.
    """
    everyone, room, fees = np.arange(instance.customers), room_of(instance), instance.fixed_costs
    distances, places = instance.metric.among(sites).nearest(everyone, min(_CHOICES, len(sites)))
    costs = distances * instance.demands[:, None]
    unit = (costs[:, min(1, len(sites) - 1)] - costs[:, 0]).sum() / (instance.loads.sum() or 1.0)
    for _ in range(_RENT_STEPS):
        chosen = places[everyone, (costs + rents[places] * instance.loads[:, None]).argmin(axis=1)]
        excess = np.bincount(chosen, instance.loads, len(sites)) / (room[sites] + 1e-9 * room.max() + 1e-100) - 1
        rents[:] = np.maximum(0, rents + _RENT_PACE * unit * np.minimum(excess + _SLACK, 1))
    centres = instance.metric.centres(sites, chosen, instance.demands, instance.allowed)
    moves = (room[centres] >= room[sites]) & (fees[centres] <= fees[sites]) & ~np.isin(sites, instance.must_open)
    moves &= ~np.isin(centres, sites) & (np.bincount(centres)[centres] == 1)
    return np.where(moves, centres, sites), chosen


def filled(instance: Instance, sites: Array, chosen: Array | None = None) -> Service:
    """In rounds, each customer asks the nearest site with room, and each site takes the nearest that ask.

    Before that, each site takes the customers that have `chosen` its place, and leaves out those cheapest to move.
    """
    left, loads, parts = room_of(instance)[sites], instance.loads, []
    waiting = np.ones(instance.customers)  # the share of each that has no site yet

    def ask(customers: Array, slots: Array, keys: Array) -> None:
        order = np.lexsort((keys, slots))
        customers, slots = customers[order], slots[order]
        amounts = waiting[customers] * loads[customers]
        before = np.cumsum(amounts) - amounts
        free = left[slots] - (before - before[np.searchsorted(slots, slots)])
        taken = np.where(amounts <= free, 1.0, np.clip(free, 0, amounts) / np.maximum(amounts, 1e-300) * instance.split)
        left[:] -= np.bincount(slots, amounts * taken, len(sites))
        parts.append((customers[taken > 0], sites[slots[taken > 0]], (waiting[customers] * taken)[taken > 0]))
        waiting[customers] *= 1 - taken

    if chosen is not None:
        ask(np.arange(instance.customers), chosen, -instance.demands / np.maximum(loads, 1e-100))
    for customers in np.array_split(np.argsort(-loads, kind="stable"), 1 if instance.split else _CLASSES):
        while (customers := customers[waiting[customers] > 0]).size:
            amounts = waiting[customers] * loads[customers]
            fitting = (amounts <= left.max()) | instance.split
            least = 1e-13 * loads.sum() if instance.split else amounts.max(where=fitting, initial=0.0)
            roomy = np.flatnonzero(left >= least)
            if not fitting.all() or not roomy.size:
                stuck = customers[~fitting | (not roomy.size)]
                parts.append((stuck, sites[instance.nearest(sites, stuck)[1]], waiting[stuck]))
                waiting[stuck] = 0.0
                continue
            distances, places = instance.nearest(sites[roomy], customers)
            ask(customers, roomy[places], distances)
    return Service.of(sites, *map(np.concatenate, zip(*parts, strict=True)))
