"""The arrays of an assignment problem, and measures of their scale."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array, common_step

ROUNDING = 1e-12  # the share of a capacity that a sum of decimals may pass it by
FINE_GRID = 1000  # units in the largest use: a rounding error of a thousandth, in tables that stay small


class Data(NamedTuple):
    """The arrays that searches read. Costs are minimised, and infinite where a pair is forbidden or cannot fit."""

    cost: Array
    use: Array
    room: Array


def chosen(matrix: Array, vector: Array) -> Array:
    """Each task's entry under its agent."""
    return matrix[vector, np.arange(matrix.shape[1])]


def loads_of(use: Array, vector: Array) -> Array:
    return np.bincount(vector, chosen(use, vector), len(use))


def cost_spread(data: Data) -> float:
    """The mean difference between a task's dearest agent and its cheapest."""
    dearest = np.where(np.isfinite(data.cost), data.cost, -np.inf).max(axis=0)
    return float((dearest - data.cost.min(axis=0)).mean()) or 1.0


def mean_use(data: Data) -> Array:
    means = data.use.sum(axis=1) / np.maximum(1, (data.use > 0).sum(axis=1))
    return np.where(means > 0, means, 1.0)


class UseUnits(NamedTuple):
    """For each agent, a unit in which its tasks' use is a small number, and whether that number is whole."""

    unit: Array
    exact: Array


def grid_of(data: Data, most: int = FINE_GRID) -> UseUnits:
    """No task takes more than `most` units."""
    units, exact = np.ones(len(data.room)), np.ones(len(data.room), dtype=bool)
    for agent, row in enumerate(data.use):
        sizes = np.unique(np.append(row, 0.0))
        if len(sizes) == 1:
            continue
        # The least difference finds the unit of a row that was scaled by a third, say.
        for step in (common_step(sizes), np.diff(sizes).min()):
            if sizes[-1] <= most * step and np.abs(sizes / step - np.round(sizes / step)).max() < 1e-9:
                units[agent] = step
                break
        else:
            units[agent], exact[agent] = sizes[-1] / most, False
    return UseUnits(units, exact)
