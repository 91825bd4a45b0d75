"""Hands a p-median or facility location problem to the default search of `matheur.pmedian`."""

import numpy as np

from matheur.analysis.rows import Sums
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.matches import Binding
from matheur.pmedian.checker import service_in, space_of
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods.settings import Hybrid
from matheur.pmedian.problem import PROBLEM
from matheur.pmedian.service import Service
from matheur.structures.pmedian.capacities import SiteLimits
from matheur.structures.pmedian.detect import Layout
from matheur.structures.pmedian.pairs import Pairs


class Structure:
    name = "pmedian"

    def __init__(self, layout: Layout) -> None:
        self._layout, (customers, sites) = layout, layout.pairs.shape
        kind = "a facility location problem" if layout.pairs.counting_row is None else "a p-median problem"
        limits = "" if layout.limits.capacities is None else " with capacities"
        self.description = f"{kind}: {customers:,} customers, {sites:,} sites{limits}"

    def bind(self, program: Program) -> Binding | None:
        pairs, limits, sums, explained_rows = self._layout
        instance, fee = _instance(program, sums, pairs, limits)
        if pairs.counting_row is None and not (instance.fixed_costs.any() and _has_distances(instance)):
            return None
        serves, opens, customers, sites = pairs.serves, pairs.opens, pairs.customers, pairs.site_of[pairs.serves]

        def from_model(values: Array) -> Array:
            opened, shares = np.flatnonzero(values[opens]), values[serves] / pairs.amounts
            if instance.capacities is None:
                return opened
            return Service.of(opened, customers[shares > 0], sites[shares > 0], shares[shares > 0]).vector

        def to_model(plan: Array) -> Array:
            service = service_in(instance, plan)
            shares, itself = service.shares_of(customers, sites), pairs.own & np.isin(sites, service.opened)
            shares[np.isin(customers, customers[itself])] = 0.0
            values = np.full(program.size, np.nan)
            values[serves] = shares * pairs.amounts
            values[opens] = np.bincount(service.opened, minlength=len(opens))
            return values

        is_same = pairs.variables == program.size and _is_same(program, sums, pairs, instance, fee)
        offset, space = program.offset + fee * (instance.p or 0) if is_same else None, space_of(instance)
        return Binding(instance, space, explained_rows, offset, from_model, to_model, Hybrid().steps, PROBLEM.kernels)


def _instance(program: Program, sums: Sums, pairs: Pairs, found: SiteLimits) -> tuple[Instance, float]:
    """The instance, and the part of every site's fee that it leaves out, since p sites pay that anyway."""
    serves, opens = pairs.serves, pairs.opens
    costs, usable = np.full(pairs.shape, np.inf), program.upper[serves] > 0
    costs[pairs.customers[usable], pairs.site_of[serves[usable]]] = (program.cost[serves] * pairs.amounts)[usable]
    forbidden, must_open = np.flatnonzero(program.upper[opens] == 0), np.flatnonzero(program.lower[opens] == 1)
    fees, p = np.where(np.isin(opens, serves), 0.0, program.cost[opens]), None
    if (counting := pairs.counting_row) is not None:
        allowed = len(opens) - len(forbidden)
        is_idle = sums.most[counting] >= allowed and sums.least[counting] <= 1 and fees.min() >= 0 and fees.any()
        p = None if is_idle else min(int(sums.most[counting]), allowed)
    fee = 0.0 if p is None else float(fees.min())
    instance = Instance(
        costs,
        p,
        must_open=must_open,
        forbidden=forbidden,
        capacities=found.capacities,
        loads=found.loads,
        fixed_costs=fees - fee,
        split=not program.integer[serves].any(),
    )
    return instance, fee


def _has_distances(instance: Instance) -> bool:
    """Without them it is bin packing or set covering, for which the searches are not made."""
    return bool((instance.metric.farthest > instance.homes[0]).mean() > 0.5)


def _is_same(program: Program, sums: Sums, pairs: Pairs, instance: Instance, fee: float) -> bool:
    """Whether bounds, types and costs agree too, where all variables are known."""
    serves, own = pairs.serves, pairs.own
    shares, upper = serves[~own], program.upper[serves[~own]]
    may_have_more = sums.most[pairs.serving][pairs.customers] > pairs.amounts
    least = -np.inf if pairs.counting_row is None else sums.least[pairs.counting_row]
    is_free = not fee and not instance.fixed_costs.any()
    return bool(
        (program.lower[shares] == 0).all()
        and ((upper >= pairs.amounts[~own]) | (upper == 0)).all()
        and (instance.p is None or least == instance.p or (is_free and least < instance.p))
        # To serve a customer twice, or a site to serve itself, must never be a way to save or to lose.
        and (program.cost[serves[may_have_more]] >= 0).all()
        and (program.cost[serves[own]] <= instance.homes[0][pairs.customers[own]]).all()
        and (instance.capacities is None or (not own.any() and instance.split != program.integer[serves].all()))
    )
