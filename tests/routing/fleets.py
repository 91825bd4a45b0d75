"""Random instances with any mix of the rules, a plain judge of their plans, and brute force.

They work on the keywords of an Instance, in whole numbers, and use no code of the product.
"""

import math
from itertools import pairwise, permutations, product

import numpy as np

from matheur.routing import Vehicle


def random_keywords(seed, customers=4):
    """Matrices are asymmetric, break the triangle inequality and may lack roads. Depots stand anywhere."""
    rng = np.random.default_rng([seed, customers])

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def number(least, most):
        return int(rng.integers(least, most))

    size = customers + number(1, 4)
    depots = [0, *sorted(rng.permutation(np.arange(1, size))[: size - customers - 1].tolist())]
    served, dimensions = ~np.isin(np.arange(size), depots), number(1, 3)
    demands, pickups = rng.integers(0, 6, (2, size, dimensions)) * served[:, None]
    backhauls, pickups = rng.random() < 0.2, pickups * (rng.random((size, 1)) < maybe(0.5, 0.4, 0))
    opens = rng.integers(0, 60, size) * np.where(served, 1, 0.3) // 1
    windows = np.column_stack(
        [opens, opens + np.where(served, rng.integers(20, 90, size), rng.integers(70, 180, size))]
    )
    roads = {"points": rng.integers(0, 20, (size, 2)), "distance": "round"}
    if rng.random() < 0.5:
        holes = np.where(rng.random((2, size, size)) < maybe(0.5, 0.1, 0), np.inf, 0)
        roads = dict(zip(("distances", "travel_times"), rng.integers(0, 25, (2, size, size)) + holes, strict=True))

    def vehicle():
        reloads = maybe(0.4, maybe(0.5, True, rng.choice(depots, 2).tolist()), False)
        return Vehicle(
            maybe(0.9, number(1, 2 + customers // 3)),
            maybe(0.9, rng.integers(4, 14, dimensions).tolist()),
            start=int(rng.choice(depots)),
            end=maybe(0.6, ..., maybe(0.5, int(rng.choice(depots)))),
            fixed_cost=maybe(0.5, number(0, 40), 0),
            distance_cost=maybe(0.5, number(0, 4), 1),
            time_cost=maybe(0.3, number(1, 3), 0),
            shift=maybe(0.3, (number(0, 30), number(70, 160))),
            max_duration=maybe(0.3, number(50, 110)),
            max_distance=maybe(0.3, number(30, 80)),
            allowed=maybe(0.3, np.flatnonzero(served & (rng.random(size) < 0.7)).tolist()),
            reloads=reloads,
            max_reloads=maybe(0.5, number(0, 3)) if reloads else None,
            reload_time=number(0, 6) if reloads else 0,
        )

    return roads | {
        "demands": demands * (~pickups.any(axis=1) if backhauls else np.ones(size, dtype=bool))[:, None],
        "pickups": pickups,
        "backhauls": backhauls,
        "depots": depots,
        "fleet": [vehicle() for _ in range(number(1, 4))],
        "service": rng.integers(0, 6, size) * served,
        "windows": maybe(0.6, windows, np.tile([0, np.inf], (size, 1))),
        "finish_in_window": rng.random() < 0.2,
        "releases": rng.integers(0, 50, size) * served * (rng.random(size) < maybe(0.4, 0.5, 0)),
        "prizes": rng.integers(1, 70, size) * served * (rng.random(size) < maybe(0.5, maybe(0.5, 1, 0.5), 0)),
        "vehicles": maybe(0.15, customers // 2),
    }


def _road(given, one, two):
    if "points" in given:
        return [math.floor(math.dist(given["points"][one], given["points"][two]) + 0.5)] * 2
    return given["distances"][one][two], given["travel_times"][one][two]


def _trips(given, route):
    trips = [[]]
    for stop in route:
        trips.append([]) if stop in given["depots"] else trips[-1].append(stop)
    return trips


def _can_carry(given, vehicle, trip):
    is_pickup = [given["pickups"][stop].any() for stop in trip]
    if not trip or (given["backhauls"] and (is_pickup[0] or is_pickup != sorted(is_pickup))):
        return False
    loads = [sum(given["demands"][stop] for stop in trip)]
    for stop in trip:
        loads.append(loads[-1] - given["demands"][stop] + given["pickups"][stop])
    return vehicle.capacity is None or bool((np.array(loads) <= vehicle.capacity).all())


def _least_duration(given, vehicle, stops, trips, is_open):
    """By trying every whole departure time."""
    begins, ends = vehicle.shift or (0, math.inf)
    windows, least = given["windows"].tolist(), math.inf
    released = [max(given["releases"][stop] for stop in trip) for trip in trips]
    drives = [_road(given, *leg)[1] for leg in pairwise(stops)]
    for departure in range(
        int(max(begins, windows[stops[0]][0], released[0])), int(min(windows[stops[0]][1], 130)) + 1
    ):
        now, trip = departure, 0
        for place, (stop, drive) in enumerate(zip(stops[1:], drives, strict=True), 2):
            is_reload = stop in given["depots"] and (is_open or place < len(stops))
            trip += is_reload
            start = max(now + drive, windows[stop][0], released[trip] if is_reload else 0)
            now = start + (vehicle.reload_time if is_reload else given["service"][stop])
            if (now if given["finish_in_window"] and not is_reload else start) > windows[stop][1] or now > ends:
                return least
        if now - departure >= least:
            return least
        least = now - departure
    return least


def route_cost(given, kind, route):
    """Infinite if the route breaks a rule."""
    vehicle, trips = given["fleet"][kind], _trips(given, route)
    reloads = [vehicle.start] if vehicle.reloads is True else vehicle.reloads or []
    may_visit = {*reloads, *(set(route) - set(given["depots"]) if vehicle.allowed is None else vehicle.allowed)}
    if not set(route) <= may_visit or (vehicle.max_reloads is not None and len(trips) > vehicle.max_reloads + 1):
        return math.inf
    stops = [
        vehicle.start,
        *route,
        *([] if vehicle.end is None else [vehicle.start if vehicle.end is ... else vehicle.end]),
    ]
    roads = [_road(given, *leg) for leg in pairwise(stops)]
    length = sum(distance for distance, _ in roads)
    if math.isinf(sum(map(sum, roads))) or length > (vehicle.max_distance or math.inf):
        return math.inf
    if not all(_can_carry(given, vehicle, trip) for trip in trips):
        return math.inf
    duration = _least_duration(given, vehicle, stops, trips, vehicle.end is None)
    if duration > (vehicle.max_duration or 1e9):
        return math.inf
    return vehicle.fixed_cost + vehicle.distance_cost * length + vehicle.time_cost * duration


def customers_of(given):
    return [stop for stop in range(len(given["demands"])) if stop not in given["depots"]]


def _forgone(given, served):
    return sum(given["prizes"][stop] or math.inf for stop in customers_of(given) if stop not in served)


def plan_cost(given, routes, types):
    """Infinite if the plan breaks a rule."""
    served = [stop for route in routes for stop in route if stop not in given["depots"]]
    too_many = any(types.count(kind) > (each.count or math.inf) for kind, each in enumerate(given["fleet"]))
    if too_many or len(routes) > (given["vehicles"] or math.inf) or len(set(served)) < len(served):
        return math.inf
    return _forgone(given, served) + sum(route_cost(given, *each) for each in zip(types, routes, strict=True))


def optimum(given):
    """By trying every order with every choice of reloads, on every vehicle."""
    customers, best = customers_of(given), {(frozenset(), 0): 0}
    for kind, vehicle in enumerate(given["fleet"]):
        between = [(), *((depot,) for depot in given["depots"] if vehicle.reloads)]
        single = {}
        for order in (order for size in range(len(customers)) for order in permutations(customers, size + 1)):
            for gaps in product(between, repeat=len(order) - 1):
                route = [stop for customer, gap in zip(order, [*gaps, ()], strict=True) for stop in (customer, *gap)]
                single[frozenset(order)] = min(single.get(frozenset(order), math.inf), route_cost(given, kind, route))
        for _ in range(vehicle.count or len(customers)):
            for (served, routes), cost in list(best.items()):
                for more, added in single.items():
                    if not served & more and routes < (given["vehicles"] or math.inf):
                        key = served | more, routes + 1
                        best[key] = min(best.get(key, math.inf), cost + added)
    return min(cost + _forgone(given, served) for (served, _), cost in best.items())
