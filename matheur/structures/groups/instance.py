"""The grouping problem itself. A plan is each item's group."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, common_step

_LEAST_WEIGHT = 1e-3  # of a mean item, so that one with no size is still worth packing


@dataclass(frozen=True)
class Span:
    """The longest of the machines' times, where that is the cost. It stretches the capacities of dimension 0."""

    rates: Array  # of each group: the capacity that a unit of it adds
    cost: float  # of a unit
    lower: float
    upper: float
    is_integer: bool


@dataclass(frozen=True)
class Instance:
    sizes: Array  # by item and dimension
    capacities: Array  # by group and dimension; infinite where there is none
    fees: Array  # for each group that has an item
    conflicts: sparse.csr_array  # symmetric: the items that may not share a group
    allowed: Array  # by item and group
    span: Span | None

    @cached_property
    def weights(self) -> Array:
        """Each item's sizes as one number, or else its count of conflicts."""
        if not self.sizes.shape[1]:
            return np.diff(self.conflicts.indptr) + 1.0
        return (self.sizes / self.sizes.mean(axis=0)).mean(axis=1).clip(min=_LEAST_WEIGHT)

    @cached_property
    def step(self) -> float:
        """The grid on which all costs lie, or 0."""
        if (span := self.span) is None:
            return common_step(self.fees)
        is_even = np.allclose(span.rates, 1.0, 1e-13, 0)
        grid = common_step(np.concatenate([self.sizes[:, 0], self.capacities[:, 0], [span.lower]])) if is_even else 0.0
        return span.cost * (1.0 if span.is_integer and (not grid or grid % 1) else grid)

    def loads(self, plan: Array) -> Array:
        """Items whose group is -1 are left out."""
        loads = np.zeros(self.capacities.shape)
        np.add.at(loads, plan[plan >= 0], self.sizes[plan >= 0])
        return loads

    def room(self, length: float) -> Array:
        """The capacities at this length of the span."""
        room = self.capacities.copy()
        if self.span:
            room[:, 0] += self.span.rates * length
        return room

    def length(self, plan: Array) -> float:
        """The least span for a plan."""
        if (span := self.span) is None:
            return 0.0
        length = max(span.lower, float(((self.loads(plan) - self.capacities)[:, 0] / span.rates).max()))
        return math.ceil(length - 1e-9) if span.is_integer else length

    def cost_of(self, plan: Array) -> float | None:
        """None for a plan that breaks a rule."""
        one, other = self.conflicts.nonzero()
        if (plan < 0).any() or not self.allowed[np.arange(len(plan)), plan].all() or (plan[one] == plan[other]).any():
            return None
        length, first = self.length(plan), int(self.span is not None)
        if (self.loads(plan) > self.capacities)[:, first:].any() or (self.span and length > self.span.upper):
            return None
        return self.span.cost * length if self.span else float(self.fees[np.unique(plan)].sum())
