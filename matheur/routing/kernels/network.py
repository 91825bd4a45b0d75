"""An instance as the kernels see it, and the constant-time checks of windows and duration.

A stretch of a route is summed up by three times, (busy, ready, latest): begun at any time t up to `latest`, it ends
at max(t + busy, ready). Two stretches join in constant time (Savelsbergh 1992; Vidal et al. 2013).
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline

Stretch: TypeAlias = tuple[float, float, float]


class Network(NamedTuple):
    out: Array  # out[a, b] is the distance from a to b
    into: Array  # its transpose, so that both directions are read along a row
    travel: Array  # times `pace`, the travel times
    pace: float
    demand: Array
    visit: Array  # each stop as a stretch
    neighbours: Array  # each customer and then those nearest to it
    keys: Array  # random numbers, whose sum names a set of customers
    capacity: float
    max_duration: float
    vehicle_cost: float
    longest: int  # no route that a search holds has more customers
    timed: bool
    symmetric: bool
    metric: bool  # a detour never shortens a route, but for rounding


@inline
def stretch(table: Array, stop: int) -> Stretch:
    return table[stop, 0], table[stop, 1], table[stop, 2]


@inline
def store(table: Array, stop: int, value: Stretch) -> None:
    table[stop, 0], table[stop, 1], table[stop, 2] = value


@inline
def drive(net: Network, source: int, target: int) -> float:
    return net.travel[source, target] * net.pace


@inline
def join(first: Stretch, between: float, second: Stretch) -> Stretch:
    """The two stretches in a row. If that breaks a window, no start is early enough."""
    arrival = first[1] + between
    latest = min(first[2], second[2] - between - first[0]) if arrival <= second[2] else -np.inf
    return first[0] + between + second[0], max(arrival + second[0], second[1]), latest


@inline
def allowed(net: Network, route: Stretch) -> bool:
    """Whether a stretch from the depot and back keeps its windows and the limit on duration."""
    return route[2] > -np.inf and max(route[0], route[1] - route[2]) <= net.max_duration
