"""Looks for a colouring with given colours: two of them are crossed, and each child is mended by TabuCol.

This is HEAD (Moalic and Gondran 2018). Importing it loads Numba.
"""

from collections.abc import Iterator

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels.index_set import empty_set
from matheur.core.kernels.random import new_state
from matheur.core.kernels.sparse import compressed
from matheur.structures.groups.instance import Instance
from matheur.structures.groups.kernels.colouring import tabu_colour

_WORK = 10_000_000  # for one child, in entries read: some tens of thousands of moves, and a slice of the search
_CYCLE = 10  # generations, after which the best of the cycle before comes back


def colourings(instance: Instance, groups: Array, start: Array, rng: np.random.Generator) -> Iterator[Array | None]:
    """Yields None after each slice, until it has a plan in these `groups`. `start` is -1 for an item to be placed."""
    graph, random, barred = compressed(instance.conflicts), new_state(rng), ~instance.allowed[:, groups]
    (items, count), edges = barred.shape, instance.conflicts.sign()

    def mended(colours: Array) -> tuple[int, Array]:
        colours, best = np.where(colours < 0, rng.integers(count, size=items), colours), np.empty(items, np.int64)
        is_own = colours[:, None] == np.arange(count)
        clashes = np.ascontiguousarray(edges @ is_own + barred, np.int32)
        before = (clashes[is_own].sum() + barred[is_own].sum()) // 2
        tabu = np.zeros((items, count), np.int64)
        return before + tabu_colour(graph, colours, clashes, tabu, empty_set(items), best, _WORK, random), best

    unplaced = np.full(items, -1)
    children = [np.where(start < 0, -1, np.searchsorted(groups, start)), unplaced]
    elite, older_elite, generation = (np.inf, unplaced), unplaced, 0
    while True:
        parents = []
        for child in children:
            clashes, colours = mended(child)
            yield None if clashes else groups[colours]
            parents.append(colours)
            elite = min(elite, (clashes, colours), key=lambda pair: pair[0])
        if (generation := generation + 1) % _CYCLE == 0:
            parents[0], older_elite, elite = mended(older_elite)[1], elite[1], (np.inf, unplaced)
        if len(np.unique(parents[0] * count + parents[1])) <= count:  # the two have become one
            parents[1] = mended(unplaced)[1]
        children = [_crossed(parents[first], parents[1 - first], count) for first in (0, 1)]


def _crossed(one: Array, other: Array, count: int) -> Array:
    """Each parent in turn gives its largest class of the items that are left (Galinier and Hao 1999)."""
    child, is_unused = np.full(len(one), -1), np.ones(count, bool)
    for turn in range(count):
        parent = other if turn % 2 else one
        largest = np.bincount(parent[child < 0], minlength=count).argmax()
        colour = largest if is_unused[largest] else is_unused.argmax()
        child[(parent == largest) & (child < 0)], is_unused[colour] = colour, False
    return child
