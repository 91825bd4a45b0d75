"""A first plan that needs no compiled code, so that even a very short solve has an answer."""

import numpy as np

from matheur.core.arrays import Array
from matheur.routing import vectors
from matheur.routing.instance import Instance
from matheur.routing.vehicle import OPEN

MOST_CUSTOMERS = 1000  # beyond this, loading the kernels and running savings is as quick


def nearest_neighbour(instance: Instance) -> Array:
    """Go on to the customer whose service can start soonest, with the largest vehicles first and no reloads.

    The plan may be incomplete, or too big for the fleet.
    """
    types, is_waiting, routes, kinds = instance.types, ~instance.is_depot, [], []
    for kind in np.argsort(-types.capacity[:, 0], kind="stable").tolist():
        for _ in range(types.available[kind]):
            if not (route := _route(instance, kind, np.flatnonzero(is_waiting & types.visits[kind]))):
                break
            is_waiting[route] = False
            routes.append(route)
            kinds.append(kind)
    return vectors.joined(routes[: instance.fleet], kinds)


def _route(instance: Instance, kind: int, waiting: Array) -> list[int]:
    """Pickups count as if they were on board all the way."""
    types, route, loads = instance.types, list[int](), instance.deliveries + instance.collections
    stop, end, (begins, closing) = int(types.start[kind]), int(types.end[kind]), types.shift[kind]
    now = left_at = max(instance.windows[stop, 0], begins)
    room, reach, home, way_home = types.capacity[kind], types.max_distance[kind], *np.zeros((2, len(loads)))
    if end != OPEN:
        home, way_home = instance.drives(instance.stops, end), instance.legs(instance.stops, end)
        closing = min(closing, instance.windows[end, 1])
    waiting = waiting[instance.releases[waiting] <= now]
    while len(waiting):
        drives, legs = instance.drives(stop, waiting), instance.legs(stop, waiting)
        starts = np.maximum(now + drives, instance.windows[waiting, 0])
        ends, departures = (
            starts + instance.service[waiting],
            np.where(bool(route), left_at, starts - drives.clip(0, 1e15)),
        )
        possible = (loads[waiting] <= room).all(axis=1) & (starts <= instance.latest_starts[waiting])
        possible &= ends + home[waiting] <= np.minimum(min(closing, 1e300), departures + types.max_duration[kind])
        possible &= (legs + way_home[waiting] <= min(reach, 1e300)) & ~instance.breaks_backhauls(stop, waiting)
        if not possible.any():
            break
        choice = int(np.where(possible, starts, np.inf).argmin())
        stop, now, left_at, reach = int(waiting[choice]), ends[choice], departures[choice], reach - legs[choice]
        room, waiting = room - loads[stop], np.delete(waiting, choice)
        route.append(stop)
    return route
