"""The classic assignment formulation (ReVelle and Swain 1970), for Pyomo and as a Program."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Formulation
from matheur.pmedian.instance import Instance

MOST_PAIRS = 5_000_000


def _pairs(instance: Instance) -> tuple[Array, Array, Array]:
    """The customer, the site and the cost of each pair in which the site can serve the customer."""
    limits.within("customers times sites in the exact formulation", instance.customers * instance.sites, MOST_PAIRS)
    distances = instance.metric.block(np.arange(instance.customers), np.arange(instance.sites))
    customers, sites = np.nonzero(np.isfinite(distances))
    return customers, sites, instance.demands[customers] * distances[customers, sites]


def to_pyomo(instance: Instance) -> Any:
    """A model with binaries `open[site]` and shares `serve[customer, site]`, indexed by position from 0."""
    import pyomo.environ as pyo

    customers, sites, costs = (part.tolist() for part in _pairs(instance))
    pairs = list(zip(customers, sites, strict=True))
    reachable: list[list[int]] = [[] for _ in range(instance.customers)]
    for customer, site in pairs:
        reachable[customer].append(site)

    model = pyo.ConcreteModel("p-median")
    model.customers = pyo.RangeSet(0, instance.customers - 1)
    model.sites = pyo.RangeSet(0, instance.sites - 1)
    model.pairs = pyo.Set(initialize=pairs, dimen=2)
    model.open = pyo.Var(model.sites, domain=pyo.Binary)
    model.serve = pyo.Var(model.pairs, bounds=(0, 1))
    model.cost = pyo.Objective(expr=pyo.quicksum(c * model.serve[pair] for c, pair in zip(costs, pairs, strict=True)))
    model.served = pyo.Constraint(model.customers, rule=lambda m, i: sum(m.serve[i, j] for j in reachable[i]) == 1)
    model.only_if_open = pyo.Constraint(model.pairs, rule=lambda m, i, j: m.serve[i, j] <= m.open[j])
    model.count = pyo.Constraint(expr=pyo.quicksum(model.open.values()) == instance.p)
    for site in instance.must_open.tolist():
        model.open[site].setlb(1)
    for site in instance.forbidden.tolist():
        model.open[site].setub(0)
    return model


def formulation_of(instance: Instance) -> Formulation:
    """The same model with the sites' variables first."""
    customers, sites, costs = _pairs(instance)
    size, count, pairs = instance.sites, len(costs), np.arange(len(costs))
    served = sparse.csr_array((np.ones(count), (customers, pairs)), shape=(instance.customers, count))
    opening = sparse.csr_array((-np.ones(count), (pairs, sites)), shape=(count, size))
    blocks = [[None, served], [opening, sparse.eye_array(count)], [sparse.csr_array(np.ones((1, size))), None]]
    lower, upper = np.zeros(size + count), np.ones(size + count)
    lower[instance.must_open], upper[instance.forbidden] = 1, 0
    program = Program(
        cost=np.concatenate([np.zeros(size), costs]),
        matrix=sparse.block_array(blocks, format="csr"),
        row_lower=np.concatenate([np.ones(instance.customers), np.full(count, -np.inf), [instance.p]]),
        row_upper=np.concatenate([np.ones(instance.customers), np.zeros(count), [instance.p]]),
        lower=lower,
        upper=upper,
        integer=np.arange(size + count) < size,
    )

    def to_values(opened: Array) -> Array:
        nearest = opened[instance.nearest(opened)[1]]
        return np.concatenate([np.bincount(opened, minlength=size), nearest[customers] == sites]).astype(np.float64)

    return Formulation(program, lambda values: np.flatnonzero(values[:size] > 0.5), to_values)
