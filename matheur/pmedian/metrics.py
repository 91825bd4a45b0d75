"""The two ways in which an instance holds its distances. Searches ask both the same questions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from matheur.core.arrays import Array, common_step
from matheur.core.geometry import distance_matrix, embedded, finished

_BLOCK = 1 << 20  # cells handled at a time
_ROUNDING = 1e-12  # so that a point at just the greatest distance stays within it


def _blocks(rows: Array, width: int) -> list[Array]:
    return np.array_split(rows, max(1, min(len(rows), len(rows) * width // _BLOCK)))


def _cut_off(distances: Array, reach: float) -> Array:
    if reach < np.inf:
        distances[distances > reach * (1 + _ROUNDING)] = np.inf
    return distances


@dataclass(frozen=True, eq=False)
class Matrix:
    costs: Array  # customers by sites; infinite where a site cannot serve a customer

    @property
    def shape(self) -> tuple[int, ...]:
        return self.costs.shape

    @cached_property
    def step(self) -> float:
        blocks = _blocks(np.arange(self.shape[0]), self.shape[1])
        steps = np.array([common_step(self.costs[rows]) for rows in blocks])
        return common_step(steps) if steps.all() else 0.0

    @cached_property
    def farthest(self) -> Array:
        """No finite distance from a customer is greater."""
        farthest = self.costs.max(axis=1, where=np.isfinite(self.costs), initial=-np.inf)
        return np.where(np.isfinite(farthest), farthest, 0.0)

    @cached_property
    def has_holes(self) -> bool:
        return bool(np.isinf(self.costs).any())

    def block(self, customers: Array, sites: Array) -> Array:
        return self.costs[np.ix_(customers, sites)]

    def pairs(self, customers: Array, sites: Array) -> Array:
        """From each of `customers` to its own entry of `sites`."""
        return self.costs[customers, sites]

    def within(self, reach: float) -> Matrix:
        """The same, less the pairs that are farther apart than `reach`."""
        return Matrix(_cut_off(self.costs.copy(), reach))

    def among(self, sites: Array) -> MatrixIndex:
        return MatrixIndex(self, sites)

    def centres(self, sites: Array, served_by: Array, demands: Array, allowed: Array) -> Array:
        """For each of `sites`, the allowed site that serves its customers best."""
        from scipy import sparse

        size = len(served_by)
        members = sparse.csr_array((np.maximum(demands, 1e-300), (served_by, np.arange(size))), (len(sites), size))
        blocks = _blocks(np.arange(len(sites)), self.shape[1])
        return np.concatenate([allowed[(members[rows] @ self.costs)[:, allowed].argmin(axis=1)] for rows in blocks])


@dataclass(frozen=True, eq=False)
class MatrixIndex:
    matrix: Matrix
    sites: Array

    def nearest(self, customers: Array, count: int, workers: int = 1) -> tuple[Array, Array]:
        """Each customer's `count` least distances in order, and their places in `sites`."""
        distances, places = [], []
        for rows in _blocks(customers, len(self.sites)):
            block = self.matrix.block(rows, self.sites)
            if count == 1:
                order = block.argmin(axis=1)[:, None]
            elif 3 * count > len(self.sites):
                order = block.argsort(axis=1)[:, :count]
            else:
                order = block.argpartition(count - 1, axis=1)[:, :count]
                order = np.take_along_axis(order, np.take_along_axis(block, order, 1).argsort(axis=1), 1)
            distances.append(np.take_along_axis(block, order, 1))
            places.append(order)
        return np.concatenate(distances), np.concatenate(places)

    def count_within(self, customers: Array, others: Array, workers: int = 1) -> Array:
        """How many sites are nearer to each customer than its entry of `others`, or about that many."""
        radius = np.zeros(self.matrix.shape[0])
        radius[customers] = self.matrix.costs[customers, others]
        blocks = _blocks(customers, len(self.sites))
        return np.concatenate([(self.matrix.block(r, self.sites) <= radius[r, None]).sum(axis=1) for r in blocks])


@dataclass(frozen=True, eq=False)
class Points:
    customers: Array
    sites: Array
    geographic: bool
    rounding: str
    reach: float = np.inf  # a site cannot serve a customer that is farther away

    @property
    def has_holes(self) -> bool:
        return self.reach < np.inf

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.customers), len(self.sites)

    @property
    def step(self) -> float:
        return 0.0 if self.rounding == "exact" else 1.0

    @cached_property
    def customer_xyz(self) -> Array:
        return embedded(self.customers, self.geographic)

    @cached_property
    def site_xyz(self) -> Array:
        return embedded(self.sites, self.geographic)

    @cached_property
    def farthest(self) -> Array:
        """No distance from a customer is greater."""
        low, high = self.site_xyz.min(axis=0), self.site_xyz.max(axis=0)
        corner = np.maximum(self.customer_xyz - low, high - self.customer_xyz)
        return finished(np.linalg.norm(corner, axis=1) * (1 + 1e-12), self.geographic, self.rounding)

    def block(self, customers: Array, sites: Array) -> Array:
        distances = distance_matrix(self.customers[customers], self.sites[sites], self.geographic, self.rounding)
        return _cut_off(distances, self.reach)

    def pairs(self, customers: Array, sites: Array) -> Array:
        """From each of `customers` to its own entry of `sites`."""
        return self.finished(np.linalg.norm(self.customer_xyz[customers] - self.site_xyz[sites], axis=1))

    def finished(self, straight: Array) -> Array:
        """Straight lines, turned in place into this instance's distances."""
        return _cut_off(finished(straight, self.geographic, self.rounding), self.reach)

    def within(self, reach: float) -> Points:
        """The same, less the pairs that are farther apart than `reach`."""
        return replace(self, reach=reach)

    def among(self, sites: Array) -> PointIndex:
        from scipy.spatial import KDTree

        return PointIndex(self, KDTree(self.site_xyz[sites], leafsize=24, balanced_tree=False))

    def centres(self, sites: Array, served_by: Array, demands: Array, allowed: Array) -> Array:
        """For each of `sites`, the allowed site nearest to its customers' geometric median (Weiszfeld 1937)."""
        xyz, centres = self.customer_xyz, self.site_xyz[sites]
        for step in range(6):
            offsets = xyz - centres.take(served_by, axis=0)
            apart = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
            # The first step goes to the mean, since a centre that lies on a customer would never leave it.
            pull = demands / np.maximum(apart, 1e-6 * apart.mean() + 1e-100) if step else demands
            total = np.bincount(served_by, pull, len(sites))[:, None]
            sums = np.column_stack([np.bincount(served_by, pull * axis, len(sites)) for axis in xyz.T])
            np.divide(sums, total, out=centres, where=total > 0)
        whole = len(allowed) == len(self.sites)
        return allowed[(self._all_sites if whole else self.among(allowed)).tree.query(centres)[1]]

    @cached_property
    def _all_sites(self) -> PointIndex:
        return self.among(np.arange(len(self.sites)))


@dataclass(frozen=True, eq=False)
class PointIndex:
    points: Points
    tree: Any

    def nearest(self, customers: Array, count: int, workers: int = 1) -> tuple[Array, Array]:
        straight, places = self.tree.query(self.points.customer_xyz[customers], count, workers=workers)
        distances = self.points.finished(straight)
        return distances.reshape(-1, count), places.reshape(-1, count)

    def count_within(self, customers: Array, others: Array, workers: int = 1) -> Array:
        xyz = self.points.customer_xyz[customers]
        radius = np.linalg.norm(xyz - self.points.site_xyz[others], axis=1) * (1 + 1e-12)
        return np.asarray(self.tree.query_ball_point(xyz, radius, return_length=True, workers=workers))
