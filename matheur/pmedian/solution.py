"""A choice of open sites, and who is served where."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.pmedian.checker import nearest_service
from matheur.pmedian.instance import Instance
from matheur.pmedian.service import Service


@dataclass(frozen=True)
class Solution:
    """The open `sites` of an `instance`, by position from 0 and in order, and how they serve its customers."""

    sites: tuple[int, ...]
    instance: Instance = field(repr=False, compare=False)
    _given: Service | None = field(default=None, repr=False)  # without it, each customer is at its nearest site

    @property
    def labels(self) -> tuple[str, ...] | None:
        """The names of the open sites, if the instance has any."""
        names = self.instance.site_labels
        return None if names is None else tuple(names[site] for site in self.sites)

    @property
    def assignment(self) -> Array:
        """The site that serves each customer, or that has its largest share."""
        return service_of(self).assignment

    @property
    def distances(self) -> Array:
        """From each customer to its site in `assignment`."""
        return self.instance.metric.pairs(np.arange(self.instance.customers), self.assignment)

    @property
    def shares(self) -> list[tuple[int, int, float]]:
        """Each customer, a site that serves it, and that site's share of it. The share is 1 unless it is split."""
        service = service_of(self)
        return list(zip(service.customers.tolist(), service.sites.tolist(), service.shares.tolist(), strict=True))

    @property
    def loads(self) -> Array:
        """The load on each of `sites`."""
        return site_totals(self, self.instance.loads[service_of(self).customers])

    @cached_property
    def _service(self) -> Service:
        return self._given or nearest_service(self.instance, np.array(self.sites))

    def to_json(self) -> dict[str, Any]:
        instance, labels = self.instance, self.labels
        fields: dict[str, Any] = {"sites": list(self.sites), **({} if labels is None else {"labels": list(labels)})}
        if instance.capacities is not None:
            fields |= {"assignment": self.assignment.tolist(), "loads": self.loads.tolist()}
            fields |= {"shares": list(map(list, self.shares))} if instance.split else {}
            fields |= {"customer_labels": list(instance.customer_labels)} if instance.customer_labels else {}
        return fields


def service_of(solution: Solution) -> Service:
    return solution._service


def site_totals(solution: Solution, values: Array) -> Array:
    """For each open site, its shares of `values`, which has an entry for each pair of the service."""
    service = service_of(solution)
    return np.bincount(np.searchsorted(solution.sites, service.sites), values * service.shares, len(solution.sites))


def load_text(instance: Instance, site: int, load: float) -> str:
    capacity = np.inf if instance.capacities is None else instance.capacities[site]
    return f"load {load:,.10g}" + f" of {capacity:,.10g}" * bool(capacity < np.inf)
