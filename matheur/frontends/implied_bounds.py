"""Finds the bounds that a model's rows put on its variables."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import INFINITE, Program

_ROUNDS = 20  # each carries a bound one row further; a long chain seldom gives a useful one


def implied_bounds(program: Program) -> tuple[Array, Array]:
    """The lower and the upper bounds that every solution meets."""
    lower, upper = program.lower.copy(), program.upper.copy()
    data, columns, rows = program.matrix.data, program.matrix.indices, program.entry_rows
    for _ in range(_ROUNDS):
        before = lower.copy(), upper.copy()
        for sign, side in ((1.0, program.row_upper), (-1.0, program.row_lower)):
            signed = sign * data
            least = signed * np.where(signed > 0, lower[columns], upper[columns])
            with np.errstate(invalid="ignore", over="ignore"):
                limit = (sign * side[rows] - _others(least, rows, program.height)) / signed
            is_usable = np.abs(limit) < INFINITE
            np.minimum.at(upper, columns[is_usable & (signed > 0)], limit[is_usable & (signed > 0)])
            np.maximum.at(lower, columns[is_usable & (signed < 0)], limit[is_usable & (signed < 0)])
        if (lower > upper).any() or (np.allclose(lower, before[0]) and np.allclose(upper, before[1])):
            break
    return lower, upper


def _others(least: Array, rows: Array, height: int) -> Array:
    """For each entry, the least that the other entries of its row can add up to, less any rounding error."""
    is_endless = np.isinf(least)
    finite = np.where(is_endless, 0.0, least)
    rest: Array = np.bincount(rows, finite, height)[rows] - finite
    rest = rest - 1e-15 * np.bincount(rows, np.abs(finite), height)[rows]
    return np.where(np.bincount(rows, is_endless, height)[rows] > is_endless, -np.inf, rest)
