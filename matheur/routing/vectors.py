"""A plan as one vector: each route's stops, reloads included, and then a negative mark for its vehicle's type."""

from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from matheur.core.arrays import Array


def joined(routes: Iterable[Sequence[int] | Array], types: Iterable[int] | None = None) -> Array:
    """Empty routes are dropped. Without `types`, all are of type 0."""
    typed = zip(routes, repeat(0) if types is None else types, strict=False)
    return np.array([stop for route, kind in typed if len(route) for stop in (*route, ~kind)], dtype=np.int64)


def spans(vector: Array) -> tuple[Array, Array]:
    """Where each route starts, and where its mark stands."""
    ends = np.flatnonzero(vector < 0)
    return np.append(0, ends + 1)[:-1], ends


def split(vector: Array) -> list[Array]:
    return [vector[start:end] for start, end in zip(*spans(vector), strict=True)]


def route_types(vector: Array) -> Array:
    return ~vector[vector < 0]


def count_routes(vector: Array) -> int:
    return int(np.count_nonzero(vector < 0))


def route_numbers(vector: Array) -> Array:
    """For each entry, the number of its route from 0."""
    return np.cumsum(vector < 0) - (vector < 0)


def successors(is_depot: Array, vector: Array) -> Array:
    """The entry after each customer, which does not depend on the order of the routes."""
    after = np.full(len(is_depot), len(is_depot))
    places = np.flatnonzero(vector >= 0)
    after[vector[places]] = vector[places + 1]
    return after[~is_depot]
