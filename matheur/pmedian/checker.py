"""Checks a solution's vector against every rule, and finds its cost.

Without capacities, a vector lists the open sites. With them, it is that of a `Service`.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from matheur.core.arrays import Array
from matheur.pmedian.instance import SHARE_ROUNDING, Instance, overfilled
from matheur.pmedian.service import Service
from matheur.search.space import Space, unit_of


def space_of(instance: Instance) -> Space:
    identity = np.sort if instance.capacities is None else np.asarray
    unit = unit_of(np.append(instance.dearest, instance.fixed_costs))
    return Space(partial(cost_of, instance), step=instance.step, unit=unit, identity=identity)


def cost_of(instance: Instance, vector: Array) -> float | None:
    """None if the vector breaks a rule."""
    if instance.capacities is None:
        cost = np.inf if any(_site_faults(instance, vector)) else instance.cost(vector)
        return cost if np.isfinite(cost) else None
    return None if any(faults(instance, vector)) else service_cost(instance, Service.from_vector(vector))


def service_in(instance: Instance, vector: Array) -> Service:
    """Who is served where, by a vector that keeps the rules."""
    return nearest_service(instance, vector) if instance.capacities is None else Service.from_vector(vector)


def nearest_service(instance: Instance, sites: Array) -> Service:
    opened = sites.astype(np.int64)
    return Service.whole(opened, opened[instance.nearest(opened)[1]] if opened.size else opened)


def service_cost(instance: Instance, service: Service) -> float:
    distances = instance.metric.pairs(service.customers, service.sites)
    travel = (instance.demands[service.customers] * service.shares * distances).sum()
    return float(travel + instance.fixed_costs[service.opened].sum())


def faults(instance: Instance, vector: Array) -> Iterator[str]:
    """The rules that the vector breaks, in the user's words."""
    if instance.capacities is None:
        yield from list(_site_faults(instance, vector)) or _stranded(instance, vector.astype(np.int64))
    elif not _is_service(instance, vector):
        yield "it does not say which site serves each customer"
    else:
        service = Service.from_vector(vector)
        yield from _site_faults(instance, service.opened)
        yield from _service_faults(instance, service, instance.capacities)


def _are_positions(values: Array, size: int) -> bool:
    return bool(((values >= 0) & (values < size) & (values == np.round(values))).all())


def _site_faults(instance: Instance, sites: Array) -> Iterator[str]:
    if sites.ndim != 1 or not _are_positions(sites, instance.sites):
        yield f"sites must be whole numbers from 0 to {instance.sites - 1}"
        return
    times, name = np.bincount(sites.astype(np.int64), minlength=instance.sites), instance.site_name
    if instance.p not in (None, len(sites)):
        yield f"{len(sites)} sites are open, but p is {instance.p}"
    elif not len(sites):
        yield "no site is open"
    yield from (f"site {name(site)!r} is listed more than once" for site in np.flatnonzero(times > 1))
    yield from (f"site {name(site)!r} must be open" for site in instance.must_open[times[instance.must_open] == 0])
    yield from (f"site {name(site)!r} may not be open" for site in instance.forbidden[times[instance.forbidden] > 0])


def _stranded(instance: Instance, sites: Array) -> Iterator[str]:
    for customer in np.flatnonzero(np.isinf(instance.nearest(sites)[0])):
        yield f"no open site can reach customer {instance.customer_name(customer)!r}"


def _is_service(instance: Instance, vector: Array) -> bool:
    if vector.ndim != 1 or not len(vector) or not _are_positions(vector[:1], len(vector)):
        return False
    opened, rest = np.split(vector[1:], [int(vector[0])])
    if len(rest) % 3 or not _are_positions(opened, instance.sites):
        return False
    customers, sites, shares = rest.reshape(3, -1)
    return (
        _are_positions(customers, instance.customers) and _are_positions(sites, instance.sites) and (shares > 0).all()
    )


def _service_faults(instance: Instance, service: Service, capacities: Array) -> Iterator[str]:
    customers, sites, shares = service.customers, service.sites, service.shares
    customer_name, site_name = instance.customer_name, instance.site_name
    served = np.bincount(customers, shares, instance.customers)
    for customer in np.flatnonzero(np.abs(served - 1) > SHARE_ROUNDING):
        yield f"the shares of customer {customer_name(customer)!r} add up to {served[customer]:.10g}"
    for customer in () if instance.split else np.flatnonzero(np.bincount(customers) > 1):
        yield f"customer {customer_name(customer)!r} is split among several sites"
    for pair in np.flatnonzero(~np.isin(sites, service.opened)):
        yield f"customer {customer_name(customers[pair])!r} is at site {site_name(sites[pair])!r}, which is not open"
    for pair in np.flatnonzero(np.isinf(instance.metric.pairs(customers, sites))) if instance.metric.has_holes else ():
        yield f"site {site_name(sites[pair])!r} cannot reach customer {customer_name(customers[pair])!r}"
    amounts = instance.loads[customers] * (shares if instance.split else 1.0)
    for site in overfilled(instance, sites, amounts):
        load = amounts[sites == site].sum()
        yield f"site {site_name(site)!r} has a load of {load:.10g}, over its capacity of {capacities[site]:.10g}"
