"""Solutions made without a matrix of costs, so at any size. They may overfill a site or pass its reach."""

from __future__ import annotations

import numpy as np

from matheur.core.arrays import Array
from matheur.pmedian.instance import Instance, room_of
from matheur.pmedian.methods.starts import completed
from matheur.pmedian.service import Service

_GAP = 0.1  # the room that a site is expected to leave, as a share of the mean load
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
    sites = np.flatnonzero(openness > 0.01)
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


def filled(instance: Instance, sites: Array) -> Service:
    """In rounds, each customer asks the nearest site with room, and each site takes the nearest that ask."""
    left, loads, parts = room_of(instance)[sites], instance.loads, []
    waiting = np.ones(instance.customers)  # the share of each that has no site yet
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
            order = np.lexsort((distances, places))
            customers, amounts, slots = customers[order], amounts[order], roomy[places[order]]
            before = np.cumsum(amounts) - amounts
            free = left[slots] - (before - before[np.searchsorted(slots, slots)])
            taken = np.where(amounts <= free, 1.0, np.maximum(free, 0) / np.maximum(amounts, 1e-300) * instance.split)
            left = left - np.bincount(slots, amounts * taken, len(sites))
            parts.append((customers[taken > 0], sites[slots[taken > 0]], (waiting[customers] * taken)[taken > 0]))
            waiting[customers] *= 1 - taken
    return Service.of(sites, *map(np.concatenate, zip(*parts, strict=True)))
