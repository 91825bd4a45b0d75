"""Quick proofs that an instance has no plan."""

from collections.abc import Callable
from functools import cache

import numpy as np

from matheur.core.arrays import Array
from matheur.routing.checker import fits, is_past
from matheur.routing.instance import Instance
from matheur.routing.vehicle import OPEN

PRIZE_ADVICE = "give the customers prizes to get the best plan that leaves some of them out"
_Ways = Callable[[int, bool, bool], Array]  # (depot, outward, in time): the distance or time between it and each stop


def obstacles(instance: Instance) -> list[str]:
    """Each customer that must be served and cannot be, or else too small a fleet."""
    if instance.fleet and _unserved(instance, _ways(instance, _direct)):
        # In a matrix, or after rounding, a way round by other customers can be quicker than the direct one.
        return _unserved(instance, _ways(instance, _shortest)) or _shortage(instance)
    return _shortage(instance)


def _unserved(instance: Instance, ways: _Ways) -> list[str]:
    causes: dict[int, dict[str, None]] = {stop: {} for stop in np.flatnonzero(instance.is_required).tolist()}
    left, kinds = np.array(list(causes), dtype=np.int64), np.flatnonzero(instance.types.available).tolist()
    for kind in kinds:
        if not len(left):
            break
        hindrances = _hindrances(instance, kind, ways)
        masks = np.array(list(hindrances.values()))[:, left]
        left, firsts = left[masks.any(axis=0)], masks.argmax(axis=0)[masks.any(axis=0)]
        for stop, cause in zip(left.tolist(), np.array(list(hindrances))[firsts].tolist(), strict=True):
            causes[stop][cause] = None
    return [_complaint(instance, stop, list(causes[stop]), kinds) for stop in left.tolist()]


def _complaint(instance: Instance, stop: int, causes: list[str], kinds: list[int]) -> str:
    capacity = instance.types.capacity[kinds].max(axis=0)
    for noun, load in (("demand", instance.deliveries[stop]), ("pickup", instance.collections[stop])):
        for dimension in np.flatnonzero(~fits(load, capacity)):
            amount = f"{load[dimension]:.10g} {instance.dimension_name(dimension)}".strip()
            cause = f"its {noun} of {amount} is over the capacity of {capacity[dimension]:.10g}"
            return f"{instance.name(stop)} is too heavy: {cause}"
    by_type = "" if len(causes) == 1 else "for each type of vehicle, "
    return f"{instance.name(stop)} cannot be served: {by_type}{' or '.join(causes)}"


def _hindrances(instance: Instance, kind: int, ways: _Ways) -> dict[str, Array]:
    """For each cause, the customers whom it keeps from this type of vehicle."""
    types = instance.types
    start, end, shift = int(types.start[kind]), int(types.end[kind]), types.shift[kind]
    heaviest = np.maximum(instance.deliveries, instance.collections)
    causes = {
        "the vehicle may not serve it": ~types.visits[kind],
        "it is too heavy": ~fits(heaviest, types.capacity[kind]).all(axis=1),
    }
    if instance.lacks_roads or np.isfinite(types.max_distance[kind]):
        out, back = ways(start, True, False), ways(end, False, False)
        causes["no road leads to it from the depot"] = np.isinf(out)
        causes["no road leads from it to the depot"] = np.isinf(back)
        causes["it is too far for the limit on a route's distance"] = is_past(out + back, types.max_distance[kind])
    if instance.timed:
        out, back = ways(start, True, True), ways(end, False, True)
        opens, latest, opening = (
            instance.windows[:, 0],
            instance.latest_starts,
            max(instance.windows[start, 0], shift[0]),
        )
        arrivals = np.maximum(
            opening + out, instance.releases + (0 if types.max_reloads[kind] else np.minimum(out, 1e300))
        )
        home = np.maximum(arrivals, opens) + instance.service + back
        closing = np.inf if end == OPEN else instance.windows[end, 1]
        causes |= {
            "its service is longer than its window": is_past(opens, latest),
            "no vehicle can reach it in time for its window": is_past(opening + out, latest),
            "its goods are released too late for its window": is_past(arrivals, latest),
            "no vehicle can be back before the depot closes": is_past(home, closing),
            "it cannot be reached within the shift": is_past(home, shift[1]),
            "it is too far for the limit on a route's duration": is_past(
                out + instance.service + back, types.max_duration[kind]
            ),
        }
    return causes


def _ways(instance: Instance, measure: Callable[[Instance, int, bool, bool], Array]) -> _Ways:
    """Each is measured once, however many types share the depot. The way to an open end is nothing."""

    @cache
    def ways(depot: int, outward: bool, in_time: bool) -> Array:
        return np.zeros(len(instance.stops)) if depot == OPEN else measure(instance, depot, outward, in_time)

    return ways


def _direct(instance: Instance, depot: int, outward: bool, in_time: bool) -> Array:
    return _steps(instance, depot, instance.stops, outward, in_time)


def _steps(instance: Instance, stop: int, others: Array, outward: bool, in_time: bool) -> Array:
    ends = (stop, others) if outward else (others, stop)
    return np.where(instance.has_road(*ends), instance.drives(*ends) if in_time else instance.legs(*ends), np.inf)


def _shortest(instance: Instance, depot: int, outward: bool, in_time: bool) -> Array:
    """The least distance or time between a depot and each stop, service on the way included (Dijkstra)."""
    least, pending = np.where(instance.stops == depot, 0.0, np.inf), instance.stops
    while len(pending) > 1:
        stop = pending[least[pending].argmin()]
        pending = pending[pending != stop]
        onward = least[stop] + instance.service[stop] * in_time + _steps(instance, stop, pending, outward, in_time)
        least[pending] = np.minimum(least[pending], onward)
    return least


def _shortage(instance: Instance) -> list[str]:
    if instance.fleet < instance.least_vehicles:
        need = f"the demands need at least {instance.least_vehicles} vehicles, but there are {instance.fleet}"
        return [f"{need}; {PRIZE_ADVICE}"]
    types = instance.types
    each = np.repeat(types.capacity * (1 + types.max_reloads[:, None]), types.available, axis=0)
    carried = np.sort(each, axis=0)[::-1][: instance.fleet].sum(axis=0)
    for noun, loads in (("demands", instance.deliveries), ("pickups", instance.collections)):
        totals = loads[instance.is_required].sum(axis=0)
        for dimension in np.flatnonzero(totals > carried * (1 + 1e-9)):
            amount = f"{totals[dimension]:.10g} {instance.dimension_name(dimension)}".strip()
            return [f"the {noun} add up to {amount}, but the fleet carries {carried[dimension]:.10g}; {PRIZE_ADVICE}"]
    return []
