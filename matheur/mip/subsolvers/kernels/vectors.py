"""A vector that lists its nonzeros, so that work on it follows their number and not its length."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.core.kernels.sparse import Compressed, signed

TINY = 1e-12
_DENSE_SHARE = 0.25  # of nonzeros, above which a plain pass is quicker than one through the list
_DENSITY_MEMORY = 0.8  # weight of the earlier results in the guess at the next one's nonzeros
LISTED, USUAL = range(2)  # the places in `Vector.counts`


class Vector(NamedTuple):
    value: Array
    places: Array  # every nonzero is among the first LISTED of these
    is_listed: Array
    counts: Array


def new_vector(length: int) -> Vector:
    return Vector(np.zeros(length), np.zeros(length + 1, np.uint32), np.zeros(length, np.bool_), np.zeros(2, np.int64))


@inline
def is_dense(vector: Vector, nonzeros: int) -> bool:
    return nonzeros > _DENSE_SHARE * len(vector.value)


@inline
def remember_density(vector: Vector) -> None:
    vector.counts[USUAL] = _DENSITY_MEMORY * vector.counts[USUAL] + (1 - _DENSITY_MEMORY) * vector.counts[LISTED]


@inline
def enlist(vector: Vector, place: int) -> None:
    vector.places[vector.counts[LISTED]] = place
    vector.counts[LISTED] += not vector.is_listed[place]
    vector.is_listed[place] = True


@inline
def add_line(matrix: Compressed, line: int, factor: float, vector: Vector) -> None:
    count = np.uint64(vector.counts[LISTED])
    for entry in range(matrix.start[line], matrix.start[line + 1]):
        place = vector.places[count] = matrix.indices[entry]
        count += np.uint64(not vector.is_listed[place])
        vector.is_listed[place] = True
        vector.value[place] += factor * matrix.value[entry]
    vector.counts[LISTED] = signed(count)


@inline
def add_line_unlisted(matrix: Compressed, line: int, factor: float, values: Array) -> None:
    for entry in range(matrix.start[line], matrix.start[line + 1]):
        values[matrix.indices[entry]] += factor * matrix.value[entry]


@part
def relist(vector: Vector) -> None:
    """After the values were changed without the list."""
    count = np.uint64(0)
    for place in range(len(vector.value)):
        is_nonzero = vector.value[place] != 0.0
        vector.places[count], vector.is_listed[place] = place, is_nonzero
        count += np.uint64(is_nonzero)
    vector.counts[LISTED] = signed(count)


@part
def clear(vector: Vector) -> None:
    if is_dense(vector, 4 * vector.counts[LISTED]):
        for place in range(len(vector.value)):
            vector.value[place] = 0.0
        for place in range(len(vector.value)):
            vector.is_listed[place] = False
    else:
        for place in vector.places[: vector.counts[LISTED]]:
            vector.value[place], vector.is_listed[place] = 0.0, False
    vector.counts[LISTED] = 0
