"""A multidimensional knapsack instance."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from matheur.core import limits
from matheur.core.arrays import labels_of, numbers
from matheur.core.errors import require
from matheur.files.tables.report import Tabular


class Instance(Tabular):
    """Choose the most profitable items that fit within the capacity of every resource.

    profits: one for each item.
    weights: `weights[r][j]` is how much of resource r item j takes; at least 0.
    capacities: one for each resource, in the unit of its weights.
    items, resources: their labels, if any.
    """

    def __init__(
        self,
        profits: ArrayLike,
        weights: ArrayLike,
        capacities: ArrayLike,
        *,
        items: Iterable[object] | None = None,
        resources: Iterable[object] | None = None,
    ) -> None:
        self.profits = numbers("profits", profits, ["item"])
        self.weights = numbers("weights", weights, ["resource", "item"], negative=False)
        self.capacities = numbers("capacities", capacities, ["resource"], negative=False)
        shape = len(self.capacities), len(self.profits)
        require(min(shape), "there must be at least one item and one resource")
        require(self.weights.shape == shape, f"weights must be resources by items, {shape}, not {self.weights.shape}")
        limits.within("resources times items", self.weights.size, limits.MATRIX_CELLS)
        self.items = labels_of("items", items, shape[1])
        self.resources = labels_of("resources", resources, shape[0])

    def __repr__(self) -> str:
        return f"knapsack.Instance({len(self.profits)} items, {len(self.capacities)} resources)"
