import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from matheur import gap


def _small(seed, agents=3, tasks=7):
    """Tight or infeasible, with forbidden pairs, zero use, negative costs, either sense, and whole or real data."""
    rng = np.random.default_rng(seed)
    costs, use = rng.uniform(-5, 30, (agents, tasks)), rng.uniform(0, 12, (agents, tasks))
    capacities = use.sum(axis=1) / agents * rng.uniform(0.6, 1.3, agents)
    if seed % 3:
        costs, use, capacities = costs.round(), use.round(), capacities.round()
    if seed % 5 == 4:
        costs, use, capacities = costs * 1e6, use * 1024, capacities * 1024
    allowed = rng.random((agents, tasks)) > 0.12
    return gap.Instance(costs, use, capacities, allowed=allowed, maximize=bool(seed % 2))


def _enumerated(instance):
    """Every feasible assignment, with its objective and its balance."""
    vectors = np.array(list(itertools.product(range(instance.agents), repeat=instance.tasks)))
    tasks = np.arange(instance.tasks)
    use = instance.use[vectors, tasks]
    loads = np.stack([(use * (vectors == agent)).sum(axis=1) for agent in range(instance.agents)], axis=1)
    feasible = (loads <= instance.capacities).all(axis=1) & instance.allowed[vectors, tasks].all(axis=1)
    return vectors[feasible], instance.costs[vectors, tasks].sum(axis=1)[feasible], np.ptp(loads, axis=1)[feasible]


def _optimum(instance):
    objectives = _enumerated(instance)[1]
    return None if not objectives.size else objectives.max() if instance.maximize else objectives.min()


@pytest.fixture(scope="session")
def brute():
    return SimpleNamespace(small=_small, enumerated=_enumerated, optimum=_optimum)
