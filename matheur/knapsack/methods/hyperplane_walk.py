"""Holds the state of the compiled tabu search on one core, among selections of one size."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array

_SLICE_WORK = 2e8


class Plane(NamedTuple):
    """The LP optimum among selections of one size."""

    values: Array
    prices: Array
    bound: float


class HyperplaneWalk:
    """Items outside `columns` stay as the LP has them. It looks for a profit of at least `needed`."""

    def __init__(
        self,
        profits: Array,
        weights: Array,
        capacities: Array,
        plane: Plane,
        columns: Array,
        needed: float,
        step: float,
        rng: np.random.Generator,
    ) -> None:
        from matheur.knapsack.kernels import hyperplane

        self._kernels, self._columns = hyperplane, columns
        self._base = np.round(plane.values)
        self._base[columns] = 0.0
        count = round(plane.values.sum() - self._base.sum())
        order = np.argsort(-plane.values[columns] + 0.3 * rng.random(len(columns)))
        inside, outside = order[:count], order[count:]
        start = self._selection(inside)
        scale = np.maximum(weights.std(axis=1) + 0.1 * weights.mean(axis=1), 1e-12)
        scaled = np.ascontiguousarray(weights[:, columns].T / scale)
        width = -(-len(capacities) // 8) * 8
        totals = np.zeros(hyperplane.FOUND + 1)
        totals[hyperplane.PROFIT], totals[hyperplane.STEP] = (profits * start).sum(), step
        totals[hyperplane.NEEDED] = needed
        totals[hyperplane.STRAY] = (plane.prices * (start - plane.values)).sum()
        totals[hyperplane.MOST_STRAY] = plane.bound - needed + 1e-6
        self.core = hyperplane.CoreItems(
            weights=np.pad(scaled, ((0, 0), (0, width - len(capacities)))).astype(np.float32),
            profits=profits[columns],
            prices=plane.prices[columns],
            codes=rng.integers(1 << hyperplane.SEEN_BITS, size=len(columns)),
            inside=inside.copy(),
            outside=outside[np.argsort(-profits[columns][outside])],
            excess=((weights * start).sum(axis=1) - capacities) / scale,
            exact_weights=scaled,
            without=np.zeros(width, dtype=np.float32),
            best=inside.copy(),
            seen=np.zeros(1 << hyperplane.SEEN_BITS - 3, dtype=np.uint8),
            hash=np.zeros(1, dtype=np.int64),
            totals=totals,
        )
        self._moves = int(_SLICE_WORK / (1000 + len(inside) * len(outside) * (width + 16))) + 1
        self.going = True

    def _selection(self, inside: Array) -> Array:
        taken = self._base.copy()
        taken[self._columns[inside]] = 1.0
        return taken

    def advance(self) -> Array | None:
        """One slice, and the best solution that it found."""
        before = self.core.totals[self._kernels.FOUND]
        self.going = self._kernels.advance(self.core, self._moves)
        return self._selection(self.core.best) if self.core.totals[self._kernels.FOUND] > before else None
