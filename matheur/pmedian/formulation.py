"""The classic assignment formulation (ReVelle and Swain 1970) with all the rules, for Pyomo and as a Program."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Formulation
from matheur.pmedian.checker import service_in
from matheur.pmedian.instance import SHARE_ROUNDING, Instance, room_of
from matheur.pmedian.service import Service

MOST_PAIRS = 5_000_000
_ROOM_IN_A_ROW = 1024  # a solver's tolerance of 1e-6 is then within SHARE_ROUNDING of a capacity


class ServicePairs(NamedTuple):
    """The customer, the site and the cost of each pair that may be used."""

    customers: Array
    sites: Array
    costs: Array


class SiteRules(NamedTuple):
    """The rules of an instance, or of a part of one, whose customers and sites are counted from 0."""

    loads: Array
    room: Array | None
    fees: Array
    must_open: Array  # a mask
    p: int | None
    split: bool


def terms_of(instance: Instance) -> SiteRules:
    room = None if instance.capacities is None else room_of(instance)
    must_open = np.isin(np.arange(instance.sites), instance.must_open)
    return SiteRules(instance.loads, room, instance.fixed_costs, must_open, instance.p, instance.split)


def _pairs(instance: Instance) -> ServicePairs:
    limits.within("customers times sites in the exact formulation", instance.customers * instance.sites, MOST_PAIRS)
    distances = instance.metric.block(np.arange(instance.customers), np.arange(instance.sites))
    customers, sites = np.nonzero(np.isfinite(distances))
    return ServicePairs(customers, sites, instance.demands[customers] * distances[customers, sites])


def to_pyomo(instance: Instance) -> Any:
    """Return the `instance`'s exact Pyomo model, with binaries `open[site]` and shares `serve[customer, site]`.

    Indices are positions from 0. With capacities, the shares are binary unless customers may be split.
    """
    import pyomo.environ as pyo

    customers, sites, costs = (part.tolist() for part in _pairs(instance))
    pairs = list(zip(customers, sites, strict=True))
    sites_of: list[list[int]] = [[] for _ in range(instance.customers)]
    customers_of: list[list[int]] = [[] for _ in range(instance.sites)]
    for customer, site in pairs:
        sites_of[customer].append(site)
        customers_of[site].append(customer)

    model = pyo.ConcreteModel("p-median")
    model.customers = pyo.RangeSet(0, instance.customers - 1)
    model.sites = pyo.RangeSet(0, instance.sites - 1)
    model.pairs = pyo.Set(initialize=pairs, dimen=2)
    model.open = pyo.Var(model.sites, domain=pyo.Binary)
    is_whole = instance.capacities is not None and not instance.split
    model.serve = pyo.Var(model.pairs, bounds=(0, 1), domain=pyo.Binary if is_whole else pyo.Reals)
    travel = pyo.quicksum(cost * model.serve[pair] for cost, pair in zip(costs, pairs, strict=True))
    fees = pyo.quicksum(fee * model.open[site] for site, fee in enumerate(instance.fixed_costs.tolist()) if fee)
    model.cost = pyo.Objective(expr=travel + fees)

    @model.Constraint(model.customers)
    def served(m: Any, i: int) -> Any:
        # Pyomo refuses a row without variables, so a customer that is out of reach gets one that cannot hold.
        return sum(m.serve[i, j] for j in sites_of[i]) == 1 if sites_of[i] else m.open[0] <= -1

    model.only_if_open = pyo.Constraint(model.pairs, rule=lambda m, i, j: m.serve[i, j] <= m.open[j])
    if instance.p is not None:
        model.count = pyo.Constraint(expr=pyo.quicksum(model.open.values()) == instance.p)
    if instance.capacities is not None:
        loads, room = instance.loads.tolist(), room_of(instance).tolist()

        @model.Constraint(model.sites)
        def capacity(m: Any, j: int) -> Any:
            taken = [loads[i] * m.serve[i, j] for i in customers_of[j] if loads[i]]
            return pyo.quicksum(taken) <= room[j] * m.open[j] if taken else pyo.Constraint.Skip

    for site in instance.must_open.tolist():
        model.open[site].setlb(1)
    for site in instance.forbidden.tolist():
        model.open[site].setub(0)
    return model


class AssignmentModel:
    """The same model over some pairs, as a Program with the sites' variables first."""

    def __init__(self, pairs: ServicePairs, terms: SiteRules, forbidden: Array | None = None) -> None:
        self.pairs, self.terms = pairs, terms
        size, count, each = len(terms.fees), len(pairs.costs), np.arange(len(pairs.costs))
        served = sparse.csr_array((np.ones(count), (pairs.customers, each)), shape=(len(terms.loads), count))
        opening = sparse.csr_array((-np.ones(count), (each, pairs.sites)), shape=(count, size))
        rows = [([None, served], 1.0, 1.0), ([opening, sparse.eye_array(count)], -np.inf, 0.0)]
        if terms.p is not None:
            rows.append(([sparse.csr_array(np.ones((1, size))), None], terms.p, terms.p))
        if terms.room is not None:
            # Scaled, by powers of two, so that a solver's tolerance means the same whatever the unit of load.
            unit = np.where(terms.room > 0, terms.room, terms.loads.max(initial=0.0) or 1.0) / _ROOM_IN_A_ROW
            unit = np.exp2(np.round(np.log2(unit)))
            taken = terms.loads[pairs.customers] / unit[pairs.sites]
            filling = sparse.csr_array((taken, (pairs.sites, each)), shape=(size, count))
            rows.append(([sparse.diags_array(-terms.room / unit), filling], -np.inf, 0.0))
        heights = [(opens if shares is None else shares).shape[0] for (opens, shares), _, _ in rows]
        matrix = sparse.block_array([blocks for blocks, _, _ in rows], format="csr")
        matrix.eliminate_zeros()
        upper = np.ones(size + count)
        upper[[] if forbidden is None else forbidden] = 0
        self.program = Program(
            cost=np.concatenate([terms.fees, pairs.costs]),
            matrix=matrix,
            row_lower=np.repeat([float(least) for _, least, _ in rows], heights),
            row_upper=np.repeat([float(most) for _, _, most in rows], heights),
            lower=np.concatenate([terms.must_open, np.zeros(count)]),
            upper=upper,
            integer=(np.arange(size + count) < size) | (terms.room is not None and not terms.split),
        )

    def opened(self, values: Array) -> Array:
        return np.flatnonzero(values[: len(self.terms.fees)] > 0.5)

    def service(self, values: Array) -> Service:
        """Shares within a solver's tolerance of 0 are dropped, and the others brought to a sum of 1."""
        opened, shares = self.opened(values), values[len(self.terms.fees) :]
        used = (shares > (SHARE_ROUNDING if self.terms.split else 0.5)) & np.isin(self.pairs.sites, opened)
        customers, shares = self.pairs.customers[used], shares[used]
        return Service.of(opened, customers, self.pairs.sites[used], shares / np.bincount(customers, shares)[customers])

    def values(self, service: Service) -> Array:
        return np.concatenate(
            [np.bincount(service.opened, minlength=len(self.terms.fees)), service.shares_of(*self.pairs[:2])]
        )


def formulation_of(instance: Instance) -> Formulation:
    model = AssignmentModel(_pairs(instance), terms_of(instance), instance.forbidden)

    def to_vector(values: Array) -> Array:
        return model.opened(values) if instance.capacities is None else model.service(values).vector

    return Formulation(model.program, to_vector, lambda vector: model.values(service_in(instance, vector)))
