"""Finds the items and the resources of a multidimensional knapsack."""

from typing import NamedTuple

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.core.arrays import Array, placed

_MOST_CELLS = 20_000_000  # of the dense weights
_LEAST_ITEMS, _LEAST_PAYING = 0.8, 0.5  # shares of the variables, and of the items
_DENSE, _LEAST_DENSE_ROWS = 0.3, 0.2  # the share of the items in a dense row, and of such rows; the search is dense
_LEAST_EXPLAINED = 0.5  # of the rows


class Layout(NamedTuple):
    items: Array  # their columns
    is_flipped: Array  # a binary that costs is read as its item left out
    weights: Array
    capacities: Array
    explained_rows: Array


def detect(analysis: Analysis) -> Layout | None:
    program, rows = analysis.program, analysis.rows
    items = np.flatnonzero(program.binary)
    costs, dense_rows = program.cost[items], (rows.lengths >= _DENSE * len(items)).sum()
    if len(items) < max(2, _LEAST_ITEMS * program.size) or np.count_nonzero(costs) < _LEAST_PAYING * len(items):
        return None
    if dense_rows < max(1, _LEAST_DENSE_ROWS * program.height) or program.height * len(items) > _MOST_CELLS:
        return None
    is_flipped = (costs > 0) | ((costs == 0) & (costs.sum() > 0))
    signs = placed(np.zeros(program.size), items, np.where(is_flipped, -1.0, 1.0))
    direction = rows.direction(signs) * (rows.count(program.binary) == rows.lengths)
    lower, upper = rows.sides(direction) - direction * (program.matrix @ (signs < 0))
    resources = np.flatnonzero((direction != 0) & np.isfinite(upper))
    is_explained = (direction != 0) & np.isfinite(upper) & (lower <= 0)  # it holds even with no item taken
    if is_explained.sum() < max(1, _LEAST_EXPLAINED * program.height) or (upper[resources] < 0).any():
        return None
    weights = np.abs(program.matrix[resources][:, items].toarray())
    return Layout(items, is_flipped, weights, upper[resources], is_explained)
