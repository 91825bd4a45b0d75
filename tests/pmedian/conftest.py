from itertools import combinations

import numpy as np
import pytest

from matheur import pmedian
from matheur.core.errors import InputError


def _random_instance(seed, most=11):
    """A small instance with any mix of points, ties, negative costs, holes, demands and rules on sites."""
    rng = np.random.default_rng(seed)
    while True:
        customers, sites = rng.integers(1, 2 * most), rng.integers(2, most + 1)
        order = rng.permutation(sites)
        rules = {
            "demands": [None, rng.integers(0, 5, customers), rng.random(customers) * 1e-3][rng.integers(3)],
            "must_open": order[: rng.choice([0, 0, 1, 2])],
            "forbidden": order[2 : 2 + rng.choice([0, 0, 2])],
        }
        p, kind = int(rng.integers(1, sites // 2 + 2)), rng.integers(5)
        try:
            if kind == 0:
                distance = str(rng.choice(["exact", "round", "floor"]))
                points, places = rng.integers(0, 9, (customers, 2)), rng.integers(0, 9, (sites, 2))
                geographic = bool(rng.integers(2))
                return pmedian.Instance.from_points(
                    points, p, sites=places, distance=distance, geographic=geographic, **rules
                )
            costs = rng.random((customers, sites)) * 20 - 10 * (kind == 1)
            costs = costs.round() if rng.random() < 0.5 else costs
            costs[rng.random(costs.shape) < 0.55 * (kind == 2)] = np.inf
            return pmedian.Instance(costs, p, **rules)
        except InputError:
            continue


def _brute_force(instance):
    distances = instance.metric.block(np.arange(instance.customers), np.arange(instance.sites))
    best = np.inf
    for others in combinations(instance.free, instance.p - len(instance.must_open)):
        nearest = distances[:, [*instance.must_open, *others]].min(axis=1)
        if np.isfinite(nearest).all():
            best = min(best, nearest @ instance.demands)
    return best


@pytest.fixture(scope="session")
def random_instance():
    return _random_instance


@pytest.fixture(scope="session")
def brute_force():
    return _brute_force
