"""Solutions made without neighbour lists, so at any size: seeding, recentring and merging."""

import numpy as np

from matheur.core.arrays import Array, weighted_pick
from matheur.engine.lane import Lane
from matheur.pmedian.instance import Instance
from matheur.search.state import PerSearch


def completed(instance: Instance, sites: Array, rng: np.random.Generator) -> Array:
    """Distinct sites that keep the rules on sites: as many of `sites` as fit, and random ones for the rest."""
    count = instance.p or max(1, len(np.union1d(instance.must_open, sites[np.isin(sites, instance.free)])))
    wanted = count - len(instance.must_open)
    kept = rng.permutation(np.unique(sites[np.isin(sites, instance.free)]))[:wanted]
    others = rng.choice(np.setdiff1d(instance.free, kept, assume_unique=True), wanted - len(kept), replace=False)
    return np.sort(np.concatenate([instance.must_open, kept, others]))


def spread_out(instance: Instance, count: int, rng: np.random.Generator) -> Array:
    """Open `count` sites in batches near the customers that pay most (after Arthur and Vassilvitskii 2007)."""
    customers = rng.permutation(instance.customers)[: max(10_000, 5 * count)]
    least, homes = (part[customers] for part in instance.homes)
    sites, distances = instance.must_open, instance.metric.farthest[customers] + 1
    added = sites
    for _ in range(40):
        if added.size:
            distances = np.minimum(distances, instance.nearest(added, customers)[0])
        if len(sites) >= count:
            break
        batch = min(1 + len(sites) // 3, count - len(sites))
        excess = instance.demands[customers] * (distances - least)
        added = np.setdiff1d(homes[weighted_pick(rng, excess / (excess.max() or 1.0), batch)], sites)
        sites = np.concatenate([sites, added])
    return completed(instance, sites, rng)


def recentred(instance: Instance, sites: Array, rng: np.random.Generator) -> Array:
    """Each site moved to the middle of its customers (Maranzana 1964). The result may be no better."""
    centres = instance.metric.centres(sites, instance.nearest(sites)[1], instance.demands, instance.allowed)
    return completed(instance, centres[~np.isin(sites, instance.must_open)], rng)


def merged(instance: Instance, base: Array, other: Array) -> Array:
    """`base` with those of its differences from `other` that pay, taken in groups that share no customer."""
    from scipy.sparse import coo_array, csgraph

    (paid, ours), (offered, theirs) = instance.nearest(base), instance.nearest(other)
    if np.isinf(paid).any() or np.isinf(offered).any():
        return base
    ours, theirs = base[ours], other[theirs]
    side = np.zeros(instance.sites)  # -1 for a site that only `base` has, 1 for one that only `other` has
    side[other] += 1
    side[base] -= 1
    linked = (side[ours] != 0) & (side[theirs] != 0)
    links = coo_array((np.ones(linked.sum()), (ours[linked], theirs[linked])), shape=(instance.sites,) * 2)
    count, group = csgraph.connected_components(links, directed=False)
    change = np.bincount(group[np.where(side[ours] != 0, ours, theirs)], instance.demands * (offered - paid), count)
    change += np.bincount(group, side * instance.fixed_costs, count)
    surplus = np.zeros(count) if instance.p is None else np.bincount(group, side, count)
    taken = (surplus == 0) & (change < 0)
    # A group that opens more sites than it closes needs one that does the opposite.
    for size in np.unique(surplus[surplus > 0]):
        more, fewer = (np.flatnonzero(surplus == sign * size) for sign in (1, -1))
        pairs = min(len(more), len(fewer))
        more, fewer = (groups[np.argsort(change[groups])[:pairs]] for groups in (more, fewer))
        pays = change[more] + change[fewer] < 0
        taken[more[pays]] = taken[fewer[pays]] = True
    return np.union1d(base[~taken[group[base]]], other[taken[group[other]]])


def plain_bound(instance: Instance) -> float:
    """Each customer at its nearest site, and the least fixed costs."""
    fees, count = instance.fixed_costs, max(0, (instance.p or 1) - len(instance.must_open))
    least_fees = fees[instance.must_open].sum() + np.sort(fees[instance.free])[:count].sum()
    return float((instance.demands * instance.homes[0]).sum() + least_fees)


def _seed_any_number(lane: Lane[Instance]) -> None:
    """Twice as many sites each time, until that costs more."""
    instance, count, last = lane.instance, 1, np.inf
    while count < 2 * len(instance.free) and not lane.search.done:
        sites = spread_out(instance, len(instance.must_open) + count, lane.rng)
        if member := lane.search.offer(sites, "seeding"):
            if member.cost >= last:
                return
            last = member.cost
        count *= 2
    if lane.search.best is None:
        lane.search.offer(np.union1d(instance.must_open, instance.homes[1]), "seeding")


def _seeded(lane: Lane[Instance]) -> Array:
    """Offer a quick solution and the plain bound, which between them settle the trivial instances."""
    instance, search = lane.instance, lane.search
    sites = completed(instance, np.empty(0, np.int64) if lane.hint is None else lane.hint, lane.rng)
    member = search.offer(sites, "seeding")
    if instance.p in (len(instance.must_open), len(instance.allowed)) or not instance.free.size:
        search.raise_bound(np.inf if member is None else member.cost, "the only choice")
        return sites
    search.raise_bound(plain_bound(instance), "the nearest sites")
    if instance.p is None:
        _seed_any_number(lane)
    elif not search.done:
        search.offer(spread_out(instance, instance.p, lane.rng), "seeding")
    return sites if search.best is None else search.best.vector


_FIRST = PerSearch(_seeded)


def first_solution(lane: Lane[Instance]) -> Array:
    return _FIRST.of(lane.search, lane)
