"""Prices for the few rows by which a model differs from a recognised problem, such as a budget."""

from __future__ import annotations

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program

_FIRST_SHARE = 0.1  # of the objective, that a row's first price adds to it
_LEAST_STEP = 0.01  # of a price; smaller changes seldom give another solution


class SidePrices:
    """A price rises while its row is broken, by steps that double until it first turns and then halve."""

    def __init__(self, program: Program, rows: Array) -> None:
        self._program, self._matrix = program, program.matrix[rows]
        self._lower, self._upper = program.row_lower[rows], program.row_upper[rows]
        self.prices, self._steps, self._last = np.zeros((3, len(rows)))  # above 0 on an upper limit, below on a lower
        self._has_turned = np.zeros(len(rows), bool)

    @property
    def cost(self) -> Array:
        return self._program.cost + self.prices @ self._matrix

    @property
    def offset(self) -> float:
        """With this added, no solution of the model costs more under `cost` than it really does."""
        limits = np.where(self.prices > 0, self._upper, np.where(self.prices < 0, self._lower, 0.0))
        return -float(self.prices @ limits)

    @property
    def are_settled(self) -> bool:
        return bool(((self._steps <= _LEAST_STEP * np.abs(self.prices)) | (self._last == 0)).all())

    def learn(self, point: Array) -> None:
        """From the best solution under the present prices."""
        activity, prices = self._matrix @ point, self.prices
        wanted = np.where(
            prices > 0, self._upper, np.where(prices < 0, self._lower, activity.clip(self._lower, self._upper))
        )
        direction = np.sign(np.round((activity - wanted) / (1 + np.abs(wanted)), 9))
        self._has_turned |= direction * self._last < 0
        size = np.maximum(abs(self._matrix) @ np.abs(point), np.abs(wanted))
        first = _FIRST_SHARE * (np.abs(self._program.cost) @ np.abs(point) or 1.0) / np.where(size > 0, size, 1.0)
        later = np.maximum(self._steps * np.where(self._has_turned, 0.5, 2.0), 0.5 * _LEAST_STEP * np.abs(prices))
        self._steps = np.where(direction == 0, self._steps, np.where(self._steps == 0, first, later))
        least, most = np.where(np.isinf(self._lower), 0, -np.inf), np.where(np.isinf(self._upper), 0, np.inf)
        self.prices, self._last = (prices + direction * self._steps).clip(least, most), direction
