"""A first plan that needs no compiled code, so that even a very short solve has an answer."""

import numpy as np

from matheur.core.arrays import Array
from matheur.routing import checker
from matheur.routing.instance import Instance

MOST_CUSTOMERS = 1000  # beyond this, loading the kernels and running savings is as quick


def nearest_neighbour(instance: Instance) -> Array:
    """Go on to the customer whose service can start soonest. The plan may be incomplete, or too big for the fleet."""
    waiting, routes = np.arange(1, instance.customers + 1), list[list[int]]()
    (opening, closing), home = instance.windows[0], instance.drives(np.arange(instance.customers + 1), 0)
    while len(waiting) and (not routes or routes[-1]):
        routes.append([])
        stop, load, now, left_at = 0, 0.0, opening, opening
        while len(waiting):
            drives = instance.drives(stop, waiting)
            starts = np.maximum(now + drives, instance.windows[waiting, 0])
            ends, departures = starts + instance.service[waiting], np.where(stop, left_at, starts - drives)
            possible = load + instance.demands[waiting] <= instance.capacity
            possible &= starts <= instance.latest_starts[waiting]
            possible &= ends + home[waiting] <= np.minimum(closing, departures + instance.max_duration)
            if not possible.any():
                break
            choice = int(np.where(possible, starts, np.inf).argmin())
            stop, now, left_at = int(waiting[choice]), ends[choice], departures[choice]
            load, waiting = load + instance.demands[stop], np.delete(waiting, choice)
            routes[-1].append(stop)
    return checker.joined(routes)
