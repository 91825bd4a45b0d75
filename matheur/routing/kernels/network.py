"""An instance as the kernels see it, and the constant-time checks of windows and duration.

A stretch of a route is summed up by three times, (busy, ready, latest): begun at any time t up to `latest`, it ends
at max(t + busy, ready). Two stretches join in constant time (Savelsbergh 1992; Vidal et al. 2013).
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline

Stretch: TypeAlias = tuple[float, float, float]
NO_TIME: Stretch = (0.0, -np.inf, np.inf)
STRETCH = np.dtype([("busy", "f8"), ("ready", "f8"), ("latest", "f8")], align=True)
STOP = np.dtype(
    [
        ("visit", STRETCH),
        ("release", "f8"),
        ("prize", "f8"),  # infinite for a customer who must be served
        ("weight", "f8"),  # its load in the dimension where that is greatest
        ("dimension", "i8"),
        ("remoteness", "f8"),  # the distance from the nearest depot
        ("key", "i8"),  # a random number: their sum names a set of customers
    ],
    align=True,
)
# Types of vehicle that differ only in name are one kind.
KIND = np.dtype(
    [
        ("start", "i8"),
        ("end", "i8"),
        ("leaving", STRETCH),
        ("ending", STRETCH),
        ("fixed_cost", "f8"),
        ("distance_cost", "f8"),
        ("distance_weight", "f8"),  # the same, but above 0, so that it can rank the places in a route
        ("distance_per_cost", "f8"),  # its inverse
        ("time_cost", "f8"),
        ("max_duration", "f8"),
        ("max_distance", "f8"),
        ("max_reloads", "i8"),
        ("reload_time", "f8"),
        ("key", "i8"),
    ],
    align=True,
)


class Network(NamedTuple):
    """The depots come first among the stops. No distance lies between them, nor between an open end and any stop."""

    out: Array  # out[a, b] is the distance from a to b
    into: Array  # its transpose, so that both directions are read along a row
    travel: Array  # times `pace`, the travel times
    stops: Array  # of STOP
    loads: Array  # stop by dimension: the deliveries; if `by_leg`, the pickups follow in as many more columns
    kinds: Array  # of KIND
    capacity: Array  # kind by dimension
    visits: Array  # kind by stop: whether it may serve the customer, or reload at the depot
    neighbours: Array  # each customer and then those nearest to it
    pace: float
    no_road: float  # stands in `out` for a leg that may not be driven; far above any distance
    depots: int
    longest: int  # no route that a search holds has more stops
    timed: bool
    by_leg: bool  # whether the load can rise during a route, so that each leg needs a check of its own
    by_trip: bool  # whether there are reloads or release times, so that each trip needs times of its own
    by_distance: bool  # whether neither of these holds, and time costs nothing
    restricted: bool  # whether some kind may not serve some customer
    optional: bool  # whether some customer may be left out
    reversible: bool  # whether a piece of a route is as good backwards
    metric: bool  # whether a detour hardly ever shortens a route


@inline
def stretch(record: Any) -> Stretch:
    return record.busy, record.ready, record.latest


@inline
def store(record: Any, value: Stretch) -> None:
    record.busy, record.ready, record.latest = value


@inline
def drive(net: Network, source: int, target: int) -> float:
    """A road that does not exist takes no time here: it is ruled out by its length."""
    time = net.travel[source, target]
    return time * net.pace if time < net.no_road else 0.0


@inline
def join(first: Stretch, between: float, second: Stretch) -> Stretch:
    """The two stretches in a row. If that breaks a window, no start is early enough."""
    arrival = first[1] + between
    latest = min(first[2], second[2] - between - first[0]) if arrival <= second[2] else -np.inf
    return first[0] + between + second[0], max(arrival + second[0], second[1]), latest


@inline
def then_trip(earlier: Stretch, release: float, trip: Stretch) -> Stretch:
    """The stretch up to a depot, and then one that begins there once its goods are released."""
    return join((earlier[0], max(earlier[1], release), earlier[2]), 0.0, trip)


@inline
def reload_visit(net: Network, kind: Any, depot: int) -> Stretch:
    visit = net.stops[depot].visit
    return kind.reload_time, visit.ready + kind.reload_time, visit.latest


@inline
def duration(kind: Any, route: Stretch) -> float:
    """Of a stretch from start to end. It is infinite if that breaks a window or the limit on duration."""
    least = max(route[0], route[1] - route[2])
    return least if route[2] > -np.inf and least <= kind.max_duration else np.inf
