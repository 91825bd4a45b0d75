"""Looks for a packing into given bins: greedily at first, and then by trades. Importing this loads Numba."""

from collections.abc import Iterator

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels.random import new_state
from matheur.structures.groups.instance import Instance
from matheur.structures.groups.kernels.packing import Packing, trade

_WORK = 5_000_000  # trades looked at in one slice
_SPARED, _TENURE = 2, 10  # bins, and moves at most; with three bins or twenty moves, hardly any triplets are packed
# Of its weight, that an unpacked item gains in a move. Tight packings need the first, which only breaks ties.
_GROWTHS, _WORTH_KEPT = (1e-4, 1e-2), 0.5  # and the share of those gains that outlasts a slice
_BARRED = 1 << 20


def greedy(instance: Instance, groups: Array, room: Array) -> Array:
    """The heaviest item first: into the first group that takes it, or the machine that ends it soonest. Else -1."""
    plan, left, is_barred = np.full(len(instance.sizes), -1), room[groups], ~instance.allowed[:, groups]
    ends, graph = -instance.capacities[groups, :1].sum(axis=1), instance.conflicts
    for item in np.argsort(-instance.weights, kind="stable"):
        if (places := np.flatnonzero(~is_barred[item] & (left >= instance.sizes[item]).all(axis=1))).size:
            place = places[0]
            if instance.span:
                place = places[
                    np.argmin((ends[places] + instance.sizes[item, 0]) / instance.span.rates[groups[places]])
                ]
                ends[place] += instance.sizes[item, 0]
            plan[item], left[place] = groups[place], left[place] - instance.sizes[item]
            is_barred[graph.indices[graph.indptr[item] : graph.indptr[item + 1]], place] = True
    return plan


def packings(
    instance: Instance, groups: Array, room: Array, start: Array, rng: np.random.Generator
) -> Iterator[Array | None]:
    """Yields None after each slice, until it has a plan in these `groups`. `start` is -1 for an item to be placed."""
    items, rest, plan = len(start), len(groups), start.copy()
    while (
        overfull := np.flatnonzero((instance.loads(plan) > room).any(axis=1) & np.isin(np.arange(len(room)), plan))
    ).size:
        plan[[rng.choice(np.flatnonzero(plan == group)) for group in overfull]] = -1
    bin_of = np.where(plan < 0, rest, np.searchsorted(groups, plan))
    is_member = bin_of == np.arange(rest + 1)[:, None]
    clashes = is_member @ instance.conflicts.sign() + _BARRED * np.pad(~instance.allowed[:, groups].T, ((0, 1), (0, 0)))
    is_conflict = (
        np.pad(instance.conflicts.astype(bool).toarray(), (0, 1)) if instance.conflicts.nnz else np.zeros((0, 0))
    )
    weights = np.append(instance.weights, 0.0)
    packing = Packing(
        sizes=np.pad(instance.sizes, ((0, 1), (0, 0))),
        weights=weights,
        worths=weights.copy(),
        is_conflict=is_conflict.astype(np.int8),
        clashes=np.ascontiguousarray(np.pad(clashes, ((0, 0), (0, 1))), np.int32),
        room=np.vstack([(room - instance.loads(plan))[groups], -instance.sizes[plan < 0].sum(axis=0)]),
        members=np.argsort(~is_member, axis=1, kind="stable"),
        counts=is_member.sum(axis=1),
        bin_of=bin_of,
        stays_until=np.zeros(items + 1, np.int64),
        order=np.arange(rest),
        moves=np.zeros(1, np.int64),
        random=new_state(rng),
    )
    growth = rng.choice(_GROWTHS)
    while True:
        rng.shuffle(packing.order)
        packing.worths[:] = weights + _WORTH_KEPT * (packing.worths - weights)
        trade(packing, min(_SPARED, rest - 1), _WORK, growth, _TENURE)
        yield None if packing.counts[rest] else groups[bin_of]
