"""Finds the bounds that a model's rows put on its variables."""

from itertools import count

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.program import INFINITE, Program

_ROUNDS = 20  # each carries a bound one row further; after so many, only a first bound of a variable is carried on
_LEAST_CHANGE = 1e-7  # of a bound, for which its rows are looked at again


def implied_bounds(program: Program, first: Array | None = None) -> tuple[Array, Array]:
    """The lower and the upper bounds that every solution meets. They cross if there is none.

    The first round looks only at the rows that `first` marks, if it is given.
    """
    lower, upper = program.lower.copy(), program.upper.copy()
    rows = np.flatnonzero(np.isfinite(program.row_lower) | np.isfinite(program.row_upper) if first is None else first)
    for done in count():
        matrix = program.matrix[rows]
        columns = np.unique(matrix.indices)
        before = np.array([lower[columns], upper[columns]])
        tighten(matrix, program.row_lower[rows], program.row_upper[rows], program.integer, lower, upper)
        after = np.array([lower[columns], upper[columns]])
        is_news = ~np.isclose(after, before, _LEAST_CHANGE, _LEAST_CHANGE) & (np.isinf(before) | (done < _ROUNDS))
        if not is_news.any() or have_crossed(*after):
            break
        rows = np.unique(program.by_column[:, columns[is_news.any(axis=0)]].indices)
    return lower, upper


def have_crossed(lower: Array, upper: Array) -> bool:
    """By more than rounding and the tolerance can explain."""
    return bool(((lower > upper) & ~np.isclose(lower, upper, 1e-6, 1e-5)).any())


def tighten(
    matrix: sparse.csr_array, row_lower: Array, row_upper: Array, integer: Array, lower: Array, upper: Array
) -> None:
    """One round over these rows, which changes `lower` and `upper` in place."""
    columns, height = matrix.indices, matrix.shape[0]
    rows = np.repeat(np.arange(height), np.diff(matrix.indptr))
    for sign, side in ((1.0, row_upper), (-1.0, row_lower)):
        signed = sign * matrix.data
        least = signed * np.where(signed > 0, lower[columns], upper[columns])
        with np.errstate(invalid="ignore", over="ignore"):
            limit = (sign * side[rows] - _others(least, rows, height)) / np.abs(signed)
            limit = np.where(integer[columns], np.floor(limit + 1e-6 + 1e-9 * np.abs(limit)), limit)
        is_usable = np.abs(limit) < INFINITE
        np.minimum.at(upper, columns[is_usable & (signed > 0)], limit[is_usable & (signed > 0)])
        np.maximum.at(lower, columns[is_usable & (signed < 0)], -limit[is_usable & (signed < 0)])


def _others(least: Array, rows: Array, height: int) -> Array:
    """For each entry, the least that the other entries of its row can add up to, less any rounding error."""
    is_endless = np.isinf(least)
    finite = np.where(is_endless, 0.0, least)
    rest: Array = np.bincount(rows, finite, height)[rows] - finite
    rest = rest - 1e-15 * np.bincount(rows, np.abs(finite), height)[rows]
    return np.where(np.bincount(rows, is_endless, height)[rows] > is_endless, -np.inf, rest)
