"""Drives through a plan's vector, to find its times, its loads, its cost and its faults.

It shares no code with the searches.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.routing import vectors
from matheur.routing.instance import Instance
from matheur.routing.vehicle import OPEN

Fault = tuple[int | np.integer, str]  # a route's number from 0, and what is wrong with it


def time_slack(limit: Any) -> Any:
    """The rounding error by which a time or a distance may pass its limit."""
    return 1e-6 + 1e-13 * np.abs(limit)


def load_slack(capacity: Any) -> Any:
    return 1e-12 * capacity


def fits(load: Any, capacity: Any) -> Any:
    return load <= capacity + load_slack(capacity)


def is_past(value: Any, limit: Any) -> Any:
    return value > limit + time_slack(limit)


class Timing(NamedTuple):
    starts: Array  # for each leg, when service or loading starts at its target; or when the route ends
    latest: Array  # and the latest that it may
    service: Array
    drives: Array
    departures: Array  # for each route: the earliest of those that make it shortest
    last_departures: Array  # and the latest that its depot and shift allow
    durations: Array


class Journeys:
    """The legs of a plan: one for each entry of its vector, which ends there. An open end is a leg of no length."""

    def __init__(self, instance: Instance, vector: Array) -> None:
        self.instance, self.vector = instance, vector
        self.first, self.last = first, last = vectors.spans(vector)
        self.route = vectors.route_numbers(vector)
        self.route_types = vectors.route_types(vector)
        self.type = self.route_types[self.route]
        self.sources, self.targets = np.roll(vector, 1), vector.copy()
        self.sources[first], ends = instance.types.start[self.route_types], instance.types.end[self.route_types]
        self.open_ends = last[ends == OPEN]
        self.targets[last] = np.where(ends == OPEN, self.sources[last], ends)
        self.is_reload = (vector >= 0) & instance.is_depot[self.targets]
        self.is_visit = (vector >= 0) & ~self.is_reload
        self.trip_starts = np.flatnonzero(np.roll(~self.is_visit, 1))
        self.trip = np.cumsum(np.roll(~self.is_visit, 1)) - 1

    @cached_property
    def legs(self) -> Array:
        return self.instance.legs(self.sources, self.targets)

    @cached_property
    def distances(self) -> Array:
        """Of each route."""
        return np.bincount(self.route, self.legs, len(self.first))

    @cached_property
    def left_out(self) -> Array:
        is_left_out = ~self.instance.is_depot
        is_left_out[self.vector[self.is_visit]] = False
        return np.flatnonzero(is_left_out)

    @cached_property
    def loads(self) -> Array:
        """What is on board on each leg, by dimension."""
        instance, is_visit = self.instance, self.is_visit[:, None]
        to_come = _running(np.add, (instance.deliveries[self.targets] * is_visit)[::-1].copy(), self.trip[::-1])[::-1]
        if not instance.pickups.any():
            return to_come
        return to_come + _running(np.add, instance.collections[self.sources], self.trip)

    @cached_property
    def released(self) -> Array:
        """When the last goods of each trip are."""
        return np.maximum.reduceat(self.instance.releases[self.targets], self.trip_starts)

    @cached_property
    def timing(self) -> Timing:
        instance, types, route = self.instance, self.instance.types, self.route
        first, last, shifts = self.first, self.last, types.shift[self.route_types]
        drives = instance.drives(self.sources, self.targets)
        service = instance.service[self.targets] * self.is_visit + types.reload_time[self.type] * self.is_reload
        opens, latest = instance.windows[self.targets, 0], instance.latest_starts[self.targets]
        opens[self.open_ends], latest[self.open_ends] = -np.inf, np.inf
        latest[last] = np.minimum(latest[last], shifts[:, 1])
        opens[self.is_reload] = np.maximum(opens[self.is_reload], self.released[self.trip[self.is_reload] + 1])
        opening, closing = instance.windows[self.sources[first]].T
        opening = np.max([opening, shifts[:, 0], self.released[self.trip[first]]], axis=0)
        closing = np.minimum(closing, shifts[:, 1])
        busy = _running(np.add, drives + np.roll(service, 1), route)
        # The departure from which each stop is reached with no waiting, or with no time to spare.
        unhurried = _running(np.maximum, np.maximum(opens - busy, opening[route]), route)
        hurried = np.minimum(np.minimum.reduceat(latest - busy, first), closing)
        departures = np.maximum(opening, np.minimum(unhurried[last], hurried))
        starts = busy + np.maximum(unhurried, departures[route])
        return Timing(starts, latest, service, drives, departures, closing, starts[last] - departures)

    @property
    def costs(self) -> Array:
        """Of each route."""
        types, chosen = self.instance.types, self.route_types
        costs = types.fixed_cost[chosen] + types.distance_cost[chosen] * self.distances
        return costs + types.time_cost[chosen] * self.timing.durations if types.time_cost[chosen].any() else costs

    @property
    def distance(self) -> float:
        total = float(self.legs.sum())
        return round(total, 4) if self.instance.distance_step else total

    @property
    def cost(self) -> float:
        """Of the routes and the prizes that are left, without the weight that `fewest_vehicles` gives a route."""
        if not self.instance.has_fleet_rules:
            return self.distance
        total = float(self.costs.sum() + self.instance.prizes[self.left_out].sum())
        return round(total, 4) if self.instance.step else total


def _running(operation: np.ufunc, values: Array, group: Array) -> Array:
    """`operation.accumulate` within each group, by doubling and in place."""
    reach = 1
    while (same := group[reach:] == group[:-reach]).any():
        same = same if values.ndim == 1 else same[:, None]
        values[reach:] = np.where(same, operation(values[reach:], values[:-reach]), values[reach:])
        reach *= 2
    return values


def cost_of(instance: Instance, vector: Array) -> float | None:
    """The objective, or None if the plan breaks a rule."""
    if not _is_plan(instance, vector):
        return None
    journeys = Journeys(instance, vector)
    if next(_faults(journeys), None) is not None:
        return None
    return journeys.cost + instance.vehicle_cost * len(journeys.first)


def faults(instance: Instance, vector: Array) -> Iterator[str]:
    if _is_plan(instance, vector):
        yield from _faults(Journeys(instance, vector))
    else:
        yield "this is not a list of routes over the instance's stops"


def _is_plan(instance: Instance, vector: Array) -> bool:
    least, most = -len(instance.vehicle_types), len(instance.demands) - 1
    return not len(vector) or bool(vector[-1] < 0 and least <= vector.min() and vector.max() <= most)


def _faults(journeys: Journeys) -> Iterator[str]:
    instance = journeys.instance
    visits = np.bincount(journeys.vector[journeys.is_visit], minlength=len(instance.demands))
    for stop in np.flatnonzero((visits > 1) | (visits < instance.is_required)):
        yield f"{instance.name(stop)} is " + (f"visited {visits[stop]} times" if visits[stop] else "not visited")
    if len(journeys.first) > instance.fleet:
        yield f"there are {len(journeys.first)} routes, but only {instance.fleet} vehicles"
    elif len(instance.vehicle_types) > 1:
        used, available = np.bincount(journeys.route_types), instance.types.available
        for kind in np.flatnonzero(used > available[: len(used)]):
            yield f"{instance.type_names[kind]!r} has {used[kind]} routes, but only {available[kind]} vehicles"
    for route, fault in route_faults(journeys):
        yield f"route {route + 1} {fault}"


def route_faults(journeys: Journeys) -> Iterator[Fault]:
    """Each rule that a route breaks by itself."""
    if not len(journeys.vector):
        return
    yield from _visit_faults(journeys)
    yield from _load_faults(journeys)
    instance, route, sources, targets = journeys.instance, journeys.route, journeys.sources, journeys.targets
    for leg in np.flatnonzero(~instance.has_road(sources, targets)):
        yield route[leg], f"has no road from {instance.name(sources[leg])} to {instance.name(targets[leg])}"
    limits = instance.types.max_distance[journeys.route_types]
    for number in np.flatnonzero(is_past(journeys.distances, limits)):
        yield number, f"is {journeys.distances[number]:.10g} long, over the limit of {limits[number]:.10g}"
    if instance.timed:
        with np.errstate(invalid="ignore"):  # a road that does not exist takes for ever
            late = list(_time_faults(journeys))
        yield from late


def _visit_faults(journeys: Journeys) -> Iterator[Fault]:
    instance, route, sources, targets = journeys.instance, journeys.route, journeys.sources, journeys.targets
    for leg in np.flatnonzero((journeys.vector >= 0) & ~instance.types.visits[journeys.type, targets]):
        verb, vehicle = "reload at" if journeys.is_reload[leg] else "serve", instance.type_names[journeys.type[leg]]
        yield route[leg], f"is driven by {vehicle!r}, which may not {verb} {instance.name(targets[leg])}"
    for leg in np.flatnonzero(instance.is_depot[sources] & ~journeys.is_visit):
        yield route[leg], f"has a trip from {instance.name(sources[leg])} that serves no customer"
    reloads, most = np.bincount(route, journeys.is_reload), instance.types.max_reloads[journeys.route_types]
    for number in np.flatnonzero((reloads > most) & (most > 0)):
        yield number, f"reloads {reloads[number]:g} times, over the limit of {most[number]}"
    for leg in np.flatnonzero(instance.breaks_backhauls(sources, targets)):
        wrong = "opens a trip with the backhaul at" if instance.is_depot[sources[leg]] else "has a backhaul before"
        yield route[leg], f"{wrong} {instance.name(targets[leg])}"


def _load_faults(journeys: Journeys) -> Iterator[Fault]:
    instance = journeys.instance
    peaks, capacity = np.maximum.reduceat(journeys.loads, journeys.first), instance.types.capacity[journeys.route_types]
    for route, dimension in np.argwhere(~fits(peaks, capacity)):
        amount = " of ".join(filter(None, [f"{peaks[route, dimension]:.10g}", instance.dimension_name(dimension)]))
        yield route, f"carries {amount}, over the capacity of {capacity[route, dimension]:.10g}"


def _time_faults(journeys: Journeys) -> Iterator[Fault]:
    instance, times = journeys.instance, journeys.timing
    for route in np.flatnonzero(is_past(times.departures, times.last_departures)):
        yield route, f"cannot leave before {times.departures[route]:.10g}, when its depot has closed or its shift ended"
    for leg in np.flatnonzero(is_past(times.starts, times.latest)):
        is_end = journeys.vector[leg] < 0 and times.latest[leg] == instance.types.shift[journeys.type[leg], 1]
        where = "the end of its shift" if is_end else instance.name(journeys.targets[leg])
        yield journeys.route[leg], f"is {times.starts[leg] - times.latest[leg]:.6g} late at {where}"
    limits = instance.types.max_duration[journeys.route_types]
    for route in np.flatnonzero(times.durations > limits + time_slack(times.starts[journeys.last])):
        yield route, f"lasts {times.durations[route]:.10g}, over the limit of {limits[route]:.10g}"
