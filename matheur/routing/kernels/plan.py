"""Routes as rows of a table, with what the constant-time checks need."""

from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline
from matheur.routing.kernels.network import STRETCH, Network

# NumPy's integers, as Numba compiles a function once more for each plain number that it is called with.
NOWHERE: Any = np.int64(-1)  # the route of a stop that is none of this plan's business
ABSENT: Any = np.int64(-2)  # and of a customer whom it may serve, but does not
NO_PLACE: Any = np.int64(0)
FIRST: Any = np.int64(1)

ROUTE = np.dtype(
    [
        ("size", "i8"),  # its customers and reloads
        ("kind", "i8"),
        ("length", "f8"),  # without the legs that have no road
        ("cost", "f8"),
        ("range_left", "f8"),  # the most that a detour may add
        ("overload", "f8"),  # over all trips and dimensions
        ("duration", "f8"),  # infinite if it is late
        ("holes", "i8"),  # legs that have no road
        ("reloads", "i8"),
        ("strangers", "i8"),  # stops that its kind may not make
    ],
    align=True,
)
LEG_TIMES = np.dtype(
    [
        ("head", STRETCH),  # from the depot at which the leg's trip begins, up to the leg
        ("tail", STRETCH),  # from the leg to the end of the route
        ("earlier", STRETCH),  # the trips before this one
        ("released", "f8"),  # the last release time in the trip before the leg, which `head` does not hold
        ("pending", "f8"),  # and after it, which `tail` does not hold
    ],
    align=True,
)
LEG_LOADS = np.dtype([(name, "f8") for name in ("to_deliver", "collected", "peak_before", "peak_after")], align=True)


class RouteArrays(NamedTuple):
    stops: Array  # the start, `size` stops and the end
    legs: Array  # the distance to each stop from the one before
    routes: Array  # of ROUTE
    load: Array  # route by dimension: the most that is on board at once


class Plan(NamedTuple):
    """Some or all of the customers. A row may be empty, and then takes up no vehicle."""

    rows: RouteArrays
    room: Array  # dimension by route: no customer above this fits
    route_of: Array
    spare: Array  # unused vehicles of each kind
    times: Array  # of LEG_TIMES, by `leg_of`
    loads: Array  # of LEG_LOADS, leg by dimension, each within the leg's trip; kept only if `by_leg`


def new_rows(count: int, width: int, dimensions: int) -> RouteArrays:
    stops, legs = np.empty((count, width), dtype=np.uint32), np.empty((count, width))
    return RouteArrays(stops, legs, np.zeros(count, dtype=ROUTE), np.zeros((count, dimensions)))


@inline
def leg_of(net: Network, before: int, after: int) -> int:
    """A leg goes by the customer that it leads to, or else by the stop that it leaves, so it keeps its number."""
    return int(np.int64(after) if after >= net.depots else len(net.stops) + np.int64(before))


@inline
def place_of(plan: Plan, customer: int) -> int:
    stops, place = plan.rows.stops[plan.route_of[customer]], 1
    while stops[place] != customer:
        place += 1
    return place


@inline
def count_leg(net: Network, route: Any, leg: float, sign: int) -> None:
    """Add a leg to a route's totals, or with a `sign` of -1 take it off."""
    if leg < net.no_road:
        route.length += sign * leg
    else:
        route.holes += sign


@inline
def is_sound(net: Network, route: Any) -> bool:
    """Whether a route keeps the rules that a search never bends."""
    kind = net.kinds[route.kind]
    in_limits = route.duration < np.inf and route.length <= kind.max_distance and route.reloads <= kind.max_reloads
    return bool(route.size == 0 or (in_limits and not route.strangers))


@inline
def is_bent(route: Any) -> bool:
    """Whether a route breaks a rule that a search may bend for a while."""
    return bool(route.size > 0 and (route.overload > 0 or route.holes > 0))


@inline
def copy_row(source: RouteArrays, target: RouteArrays, route: int) -> None:
    for place in range(np.uint64(0), np.uint64(source.routes[route].size + 2)):
        target.stops[route, place], target.legs[route, place] = source.stops[route, place], source.legs[route, place]
    target.routes[route] = source.routes[route]
    for dimension in range(source.load.shape[1]):
        target.load[route, dimension] = source.load[route, dimension]


@inline
def priced(route: Any, price: float) -> Any:
    """A route's cost, with each unit of overload at `price`."""
    return route.cost + price * route.overload if route.size else 0.0


@inline
def empty_row(plan: Plan) -> int:
    """NOWHERE if all are in use."""
    for row in range(len(plan.rows.routes) - 1, -1, -1):
        if not plan.rows.routes[row].size:
            return row
    return NOWHERE
