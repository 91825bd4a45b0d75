"""Who is served where when sites have capacities, as arrays and as the vector that a search pools."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from matheur.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Service:
    """The open sites, and an entry in the other arrays for each customer and each site that serves some of it."""

    opened: Array
    customers: Array
    sites: Array
    shares: Array

    @classmethod
    def of(cls, opened: Array, customers: Array, sites: Array, shares: Array) -> Service:
        """In order, and with each pair once."""
        width = int(sites.max(initial=0)) + 1
        keys, places = np.unique(customers.astype(np.int64) * width + sites, return_inverse=True)
        return cls(np.sort(opened), keys // width, keys % width, np.bincount(places, shares, len(keys)))

    @classmethod
    def whole(cls, opened: Array, assignment: Array) -> Service:
        """With all of each customer at its entry of `assignment`."""
        return cls(np.sort(opened), np.arange(len(assignment)), assignment, np.ones(len(assignment)))

    @classmethod
    def from_vector(cls, vector: Array) -> Service:
        count = int(vector[0])
        customers, sites, shares = vector[1 + count :].reshape(3, -1)
        return cls(vector[1 : 1 + count].astype(np.int64), customers.astype(np.int64), sites.astype(np.int64), shares)

    @property
    def vector(self) -> Array:
        return np.concatenate([[len(self.opened)], self.opened, self.customers, self.sites, self.shares])

    @property
    def assignment(self) -> Array:
        """The site that has the largest share of each customer."""
        order = np.lexsort((-self.shares, self.customers))
        return self.sites[order[np.diff(self.customers[order], prepend=-1) != 0]]

    def shares_of(self, customers: Array, sites: Array) -> Array:
        """The share that each of `sites` has of its own entry of `customers`."""
        width = int(max(sites.max(initial=0), self.sites.max(initial=0))) + 1
        own, wanted = self.customers * width + self.sites, customers * width + sites
        places = np.minimum(np.searchsorted(own, wanted), len(own) - 1)
        return np.where(own[places] == wanted, self.shares[places], 0.0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Service) and np.array_equal(self.vector, other.vector)

    def __hash__(self) -> int:
        return hash(self.vector.tobytes())
