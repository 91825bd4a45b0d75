"""A set of numbers with constant-time change and sampling."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline


class IndexSet(NamedTuple):
    items: Array
    place: Array  # -1 for what is not in the set
    size: Array


def empty_set(size: int) -> IndexSet:
    return IndexSet(np.zeros(size, np.int64), np.full(size, -1, np.int64), np.zeros(1, np.int64))


@inline
def set_member(members: IndexSet, item: int, inside: bool) -> None:
    place = members.place[item]
    if inside and place < 0:
        members.items[members.size[0]] = item
        members.place[item] = members.size[0]
        members.size[0] += 1
    elif not inside and place >= 0:
        members.size[0] -= 1
        last = members.items[members.size[0]]
        members.items[place] = last
        members.place[last] = place
        members.place[item] = -1
