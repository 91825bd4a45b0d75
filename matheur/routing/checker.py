"""Checks a plan, given as a vector of its routes with a 0 after each. It shares no code with the searches."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.routing.instance import Instance


def time_slack(limit: Any) -> Any:
    """The rounding error by which a time may pass its limit."""
    return 1e-6 + 1e-13 * np.abs(limit)


def load_slack(capacity: float) -> float:
    return 1e-12 * capacity


def joined(routes: Iterable[Sequence[int] | Array]) -> Array:
    return np.array([stop for route in routes if len(route) for stop in (*route, 0)], dtype=np.int64)


def split(vector: Array) -> list[Array]:
    starts, ends = spans(vector)
    return [vector[start:end] for start, end in zip(starts, ends, strict=True)]


def spans(vector: Array) -> tuple[Array, Array]:
    """Where each route starts, and where its closing 0 stands."""
    ends = np.flatnonzero(vector == 0)
    return np.append(0, ends + 1)[:-1], ends


def successors(vector: Array) -> Array:
    """The stop after each customer, which does not depend on the order of the routes."""
    after = np.zeros(vector.max(initial=0) + 1, dtype=np.int64)
    after[vector[:-1]] = vector[1:]
    return after[1:]


class Timing(NamedTuple):
    starts: Array  # of service, for each entry of the vector; at a closing 0, the return to the depot
    drives: Array
    departures: Array  # for each route: the earliest of those that make it shortest


def timing(instance: Instance, vector: Array) -> Timing:
    first, last = spans(vector)
    route = np.repeat(np.arange(len(first)), last - first + 1)
    before = np.roll(vector, 1)
    drives = instance.drives(before, vector)
    busy = _running(np.add, drives + instance.service[before], route)
    # The departure from which each stop is reached with no waiting, or with no time to spare.
    opening = instance.windows[0, 0]
    unhurried = _running(np.maximum, np.maximum(instance.windows[vector, 0] - busy, opening), route)
    latest = np.minimum.reduceat(instance.latest_starts[vector] - busy, first)
    departures = np.maximum(opening, np.minimum(unhurried[last], latest))
    return Timing(busy + np.maximum(unhurried, departures[route]), drives, departures)


def _running(operation: np.ufunc, values: Array, route: Array) -> Array:
    """`operation.accumulate` within each route, by doubling."""
    reach = 1
    while (same := route[reach:] == route[:-reach]).any():
        values[reach:] = np.where(same, operation(values[reach:], values[:-reach]), values[reach:])
        reach *= 2
    return values


def distance_of(instance: Instance, vector: Array) -> float:
    total = float(instance.legs(np.roll(vector, 1), vector).sum())
    return round(total, 4) if instance.step else total


def cost_of(instance: Instance, vector: Array) -> float | None:
    if next(faults(instance, vector), None) is not None:
        return None
    return distance_of(instance, vector) + instance.vehicle_cost * int((vector == 0).sum())


def faults(instance: Instance, vector: Array) -> Iterator[str]:
    if len(vector) and (vector[-1] != 0 or vector.min() < 0 or vector.max() > instance.customers):
        yield "this is not a list of routes over the instance's stops"
        return
    visits = np.bincount(vector, minlength=instance.customers + 1)
    for stop in np.flatnonzero(visits[1:] != 1) + 1:
        yield f"{instance.name(stop)} is " + (f"visited {visits[stop]} times" if visits[stop] else "not visited")
    if visits[0] > instance.fleet:
        yield f"there are {visits[0]} routes, but only {instance.fleet} vehicles"
    if not len(vector):
        return
    first, last = spans(vector)
    loads = np.add.reduceat(instance.demands[vector], first)
    for route in np.flatnonzero(loads > instance.capacity + load_slack(instance.capacity)):
        yield f"route {route + 1} carries {loads[route]:.10g}, over the capacity of {instance.capacity:.10g}"
    if not instance.timed:
        return
    times, latest = timing(instance, vector), instance.latest_starts[vector]
    for place in np.flatnonzero(times.starts > latest + time_slack(latest)):
        late = times.starts[place] - latest[place]
        yield f"route {np.searchsorted(last, place) + 1} is {late:.6g} late at {instance.name(vector[place])}"
    durations = times.starts[last] - times.departures
    for route in np.flatnonzero(durations > instance.max_duration + time_slack(times.starts[last])):
        yield f"route {route + 1} lasts {durations[route]:.10g}, over the limit of {instance.max_duration:.10g}"


def obstacles(instance: Instance) -> list[str]:
    """Proofs that there is no plan: each customer that no route can serve, or else too small a fleet."""
    too_heavy = np.flatnonzero(instance.demands > instance.capacity + load_slack(instance.capacity))
    found = [
        f"{instance.name(stop)} is too heavy: its demand of {instance.demands[stop]:.10g} is over the capacity of "
        f"{instance.capacity:.10g}"
        for stop in too_heavy
    ]
    stops = np.arange(instance.customers + 1)
    if instance.timed and _out_of_reach(instance, instance.drives(0, stops), instance.drives(stops, 0)):
        # In a matrix, or after rounding, a way round by other customers can be quicker than the direct one.
        found += _out_of_reach(instance, _quickest(instance, outward=True), _quickest(instance, outward=False))
    if not found and instance.fleet < instance.least_vehicles:
        found.append(f"the demands need at least {instance.least_vehicles} vehicles, but there are {instance.fleet}")
    return found


def _out_of_reach(instance: Instance, out: Array, back: Array) -> list[str]:
    opening, closing = instance.windows[0]
    opens, latest = instance.windows[:, 0], instance.latest_starts
    home = np.maximum(opening + out, opens) + instance.service + back
    causes = {
        "its service is longer than its window": opens > latest + time_slack(latest),
        "no vehicle can reach it in time for its window": opening + out > latest + time_slack(latest),
        "no vehicle can be back before the depot closes": home > closing + time_slack(closing),
        "it is too far for the limit on a route's duration": out + instance.service + back
        > instance.max_duration + time_slack(home),
    }
    return [
        f"{instance.name(stop)} cannot be served: {next(cause for cause, mask in causes.items() if mask[stop])}"
        for stop in np.flatnonzero(np.any(list(causes.values()), axis=0))
    ]


def _quickest(instance: Instance, outward: bool) -> Array:
    """The least time between the depot and each stop, service on the way included (Dijkstra)."""
    stops = np.arange(instance.customers + 1)
    times, pending = np.where(stops == 0, 0.0, np.inf), stops
    while len(pending) > 1:
        stop = pending[times[pending].argmin()]
        pending = pending[pending != stop]
        drives = instance.drives(stop, pending) if outward else instance.drives(pending, stop)
        times[pending] = np.minimum(times[pending], times[stop] + instance.service[stop] + drives)
    return times
