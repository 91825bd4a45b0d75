from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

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


def _ruled_instance(seed, most_customers=7, most_sites=5):
    """The seed's last five bits switch on capacities, splitting, fixed costs, a free p and a greatest distance."""
    rng = np.random.default_rng(seed)
    has_capacities, split, has_fees, is_free, has_reach = (bool(seed >> bit & 1) for bit in range(5))
    customers, sites = rng.integers(1, most_customers + 1), rng.integers(2, most_sites + 1)
    p, order = int(rng.integers(2, sites // 2 + 2)), rng.permutation(sites)
    amounts = [rng.integers(0, 6, customers), rng.integers(1, 20, customers), rng.random(customers) * 1e-3]
    demands, loads = amounts[rng.integers(3)], [None, *amounts][rng.integers(4)]
    capacities = (demands if loads is None else loads).sum() / p * rng.uniform(0.8, 1.8, sites)
    capacities = np.ceil(capacities) if capacities.max() > 1 and rng.random() < 0.7 else capacities
    capacities[rng.integers(sites)] = rng.choice([0, np.inf, *[capacities[0]] * 6])
    fees = rng.integers(0, 15, sites) * demands.mean() ** rng.integers(2)
    rules = {
        "p": None if is_free else p,
        "demands": demands,
        "loads": loads,
        "capacities": capacities if has_capacities else None,
        "fixed_costs": fees if has_fees else 0 if is_free else None,
        "split": split,
        "max_distance": rng.integers(8, 18) if has_reach else None,
        "must_open": order[: rng.choice([0, 0, 1])],
        "forbidden": order[p : p + rng.choice([0, 0, 1])],
    }
    if rng.random() < 0.5:
        points, places = rng.integers(0, 16, (customers, 2)), rng.integers(0, 16, (sites, 2))
        return pmedian.Instance.from_points(points, sites=places, distance=str(rng.choice(["exact", "round"])), **rules)
    costs = rng.random((customers, sites)) * 20 - 5 * rng.integers(2)
    return pmedian.Instance(costs.round() if rng.random() < 0.5 else costs, **rules)


def _plain_arrays(instance):
    distances = instance.metric.block(np.arange(instance.customers), np.arange(instance.sites))
    usable = np.isfinite(distances) & ~np.isin(np.arange(instance.sites), instance.forbidden)
    room = np.minimum(np.inf if instance.capacities is None else instance.capacities, instance.loads.sum())
    return np.where(usable, distances, 0) * instance.demands[:, None], usable, np.broadcast_to(room, instance.sites)


def _by_enumeration(instance):
    """Every assignment of whole customers, each with the cheapest sites that make up the number."""
    (costs, usable, room), everyone, best = _plain_arrays(instance), np.arange(instance.customers), np.inf
    plans = np.array(list(product(range(instance.sites), repeat=instance.customers)))
    at = plans[:, :, None] == np.arange(instance.sites)
    fits = usable[everyone, plans].all(axis=1) & (instance.loads @ at <= room * (1 + 1e-12)).all(axis=1)
    travel = costs[everyone, plans].sum(axis=1)
    for count in range(1, instance.sites + 1) if instance.p is None else [instance.p]:
        for opened in map(list, combinations(instance.allowed, count)):
            if np.isin(instance.must_open, opened).all():
                least = travel.min(where=fits & np.isin(plans, opened).all(axis=1), initial=np.inf)
                best = min(best, least + instance.fixed_costs[opened].sum())
    return best


def _by_plain_highs(instance):
    (costs, usable, room), size, unit = _plain_arrays(instance), instance.sites, instance.loads.sum() / 1000 or 1.0
    by_site, by_customer = np.tile(np.eye(size), instance.customers), np.kron(np.eye(instance.customers), np.ones(size))
    filling = np.hstack([-np.diag(room), by_site * np.repeat(instance.loads, size)]) / unit
    rows = [
        LinearConstraint(np.hstack([np.zeros((instance.customers, size)), by_customer]), 1, 1),
        LinearConstraint(np.hstack([-by_site.T, np.eye(costs.size)]), ub=0),
        LinearConstraint(filling, ub=0),
        LinearConstraint(np.arange(size + costs.size) < size, instance.p or 1, instance.p or size),
    ]
    lower = np.isin(np.arange(size + costs.size), instance.must_open)
    upper = np.append(np.isin(np.arange(size), instance.allowed), usable)
    cost, is_whole = (
        np.append(instance.fixed_costs, costs),
        np.append(np.ones(size), np.full(costs.size, not instance.split)),
    )
    scale = 1000 / (np.abs(cost).max() or 1.0)
    options = {"mip_rel_gap": 0, "presolve": False}
    found = milp(scale * cost, constraints=rows, bounds=Bounds(lower, upper), integrality=is_whole, options=options)
    return found.fun / scale if found.success else np.inf


@pytest.fixture(scope="session")
def ruled_instance():
    return _ruled_instance


@pytest.fixture(scope="session")
def by_enumeration():
    return _by_enumeration


@pytest.fixture(scope="session")
def by_plain_highs():
    return _by_plain_highs


@pytest.fixture(scope="session")
def random_instance():
    return _random_instance


@pytest.fixture(scope="session")
def brute_force():
    return _brute_force
