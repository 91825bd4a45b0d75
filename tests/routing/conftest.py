import math
from itertools import pairwise, permutations

import numpy as np
import pyomo.environ as pyo
import pytest

from matheur import routing


def _route_cost(instance, route):
    """By plain simulation of every whole departure time: the small instances have whole numbers only."""
    stops = [0, *route, 0]
    if sum(instance.demands[stop] for stop in route) > instance.capacity:
        return math.inf
    (opens, closes), service = instance.windows.T.tolist(), instance.service.tolist()
    drives = instance.drives(np.array(stops[:-1]), np.array(stops[1:])).tolist()
    for departure in range(int(opens[0]), 200):
        now = departure
        for stop, drive in zip(stops[1:], drives, strict=True):
            start = max(now + drive, opens[stop])
            now = start + service[stop]
            if (now if instance.finish_in_window else start) > closes[stop]:
                return math.inf
        if now - departure <= instance.max_duration:
            return sum(float(instance.legs(a, b)) for a, b in pairwise(stops)) + instance.vehicle_cost
    return math.inf


def _brute_force(instance):
    best = {frozenset(): 0.0}
    customers = range(1, instance.customers + 1)
    single = {}
    for size in customers:
        for route in permutations(customers, size):
            single[frozenset(route)] = min(single.get(frozenset(route), math.inf), _route_cost(instance, route))
    for _ in range(instance.fleet):
        for served, cost in list(best.items()):
            for more, added in single.items():
                if not served & more:
                    best[served | more] = min(best.get(served | more, math.inf), cost + added)
    return best.get(frozenset(customers), math.inf)


def _small(seed, customers=5):
    """Any mix of the rules; matrices are asymmetric and break the triangle inequality."""
    rng, size = np.random.default_rng(seed), customers + 1
    opens = rng.integers(0, 60, size)
    windows = np.column_stack([opens, opens + rng.integers(10, 70, size)])
    windows[0] = rng.integers(5), 160
    if rng.random() < 0.5:
        geography = {"points": rng.integers(0, 20, (size, 2)), "distance": "round"}
    else:
        geography = {"distances": rng.integers(0, 30, (size, size)), "travel_times": rng.integers(0, 30, (size, size))}
    return routing.Instance(
        np.append(0, rng.integers(0, 7, customers)),
        int(rng.integers(7, 20)) if rng.random() < 0.8 else None,
        **geography,
        service=np.append(0, rng.integers(0, 8, customers)),
        windows=windows if rng.random() < 0.6 else None,
        finish_in_window=rng.random() < 0.3,
        max_duration=int(rng.integers(35, 80)) if rng.random() < 0.5 else None,
        vehicles=customers // 2 if rng.random() < 0.3 else None,
        fewest_vehicles=rng.random() < 0.3,
    )


@pytest.fixture(scope="session")
def small():
    return _small


@pytest.fixture(scope="session")
def route_cost():
    return _route_cost


@pytest.fixture(scope="session")
def brute_force():
    return _brute_force


@pytest.fixture(scope="session")
def pyomo_optimum():
    def optimum(instance):
        solver = pyo.SolverFactory("appsi_highs")
        results = solver.solve(routing.to_pyomo(instance), load_solutions=False, options={"mip_rel_gap": 0})
        return math.inf if str(results.solver.termination_condition) == "infeasible" else results.problem.upper_bound

    return optimum
