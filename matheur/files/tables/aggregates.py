"""Finds the rows of an array that aggregate the rows beside them, and weighs how unlikely that is by chance.

Evidence is counted in bits: a coincidence of b bits befalls about one row in 2^b.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array

AGGREGATES: dict[str, Callable[[Array], Any]] = {
    "sum": np.sum,
    "mean": np.mean,
    "median": np.median,
    "count": len,
    "minimum": np.min,
    "maximum": np.max,
    "deviation": lambda cells: np.std(cells, ddof=len(cells) > 1),  # of a sample, as a spreadsheet's STDEV is
}
_LONGEST_GROUP = 500  # rows over a subtotal that only its numbers give away; a grand total may cover any number
_LAST_ROWS = 3  # at an end of the table, where a mean, a minimum and a maximum may stand one under the other
_ALIKE = 0.06  # of a column's largest number: what rounding may leave between two columns in proportion
_DECIMALS = 6  # beyond which a number counts as not rounded


class Fit(NamedTuple):
    """A row that is the `aggregate` of the rows in `block`, in at least half of the columns that it fills."""

    row: int
    aggregate: str
    block: range
    is_exact: bool  # whether in all of them
    bits: float


class Lines:
    """Rows of numbers, with NaN where there is none. A row is held against those above it."""

    def __init__(self, values: Array) -> None:
        self._values = values
        self._sums = np.vstack([np.zeros(values.shape[1]), np.nancumsum(values, axis=0)])
        self._units = np.array([_last_digit(column[~np.isnan(column)]) for column in values.T])

    def named_fits(self, names: Mapping[int, str]) -> Iterator[Fit]:
        """Of the rows that `names` gives an aggregate. Each may cover the rows since the last one, or fewer."""
        start = 0
        for row, aggregate in sorted(names.items()):
            first = start
            if aggregate == "sum" and row > start:
                starts = np.unique([start, *range(max(start, row - _LONGEST_GROUP), row)])
                first = int(starts[self._are_sums(row, starts).sum(axis=1).argmax()])
            if fit := self._fit(row, aggregate, first):
                yield fit._replace(bits=fit.bits - math.log2(row - start) * (first > start))
                start = row + 1 if fit.is_exact or aggregate == "sum" else start

    def unnamed_fits(self, accepts: Callable[[Fit], bool]) -> Iterator[Fit]:
        """Sums of all rows since the last one; and near the end, any aggregate of all above."""
        start, size = 0, len(self._values)
        for row in range(2, size):
            tries = [(aggregate, 0) for aggregate in AGGREGATES if row >= size - _LAST_ROWS]
            if row <= start + _LONGEST_GROUP or tries:
                # The first row may be a depot, or a grand total.
                starts = np.array([start] if start else [0, 1])
                tries += [("sum", int(first)) for first in starts[self._are_sums(row, starts).any(axis=1)]]
            fits = (self._fit(row, aggregate, first) for aggregate, first in tries)
            if fit := next(filter(accepts, filter(None, fits)), None):
                yield fit
                start = row + 1

    def _are_sums(self, row: int, starts: Array) -> Array:
        """For each start and column. Decimals may have been rounded for show, each by half of its last digit."""
        slack = np.outer(np.sqrt(row - starts + 1) / 2, self._units * (self._units < 1))
        return np.asarray(np.abs(self._sums[row] - self._sums[starts] - self._values[row]) <= slack + 1e-9)

    def _fit(self, row: int, aggregate: str, first: int) -> Fit | None:
        own, block = self._values[row], self._values[first:row]
        filled = np.flatnonzero(~np.isnan(own) & ~np.isnan(block).all(axis=0))
        are_sums, matched = self._are_sums(row, np.array([first]))[0], list[tuple[float, Array]]()
        for column in filled:
            cells, value, unit = block[:, column], own[column], self._units[column]
            cells = cells[~np.isnan(cells)]
            if are_sums[column] if aggregate == "sum" else abs(AGGREGATES[aggregate](cells) - value) <= unit * 0.501:
                matched.append((_surprise(value, cells, unit), np.nan_to_num(block[:, column])))
        if not matched or 2 * len(matched) < len(filled):
            return None
        evidence = _independent_bits(matched) - math.log2(math.comb(len(filled), len(matched)))
        if (block[:, filled] == own[filled]).all(axis=1).any():
            evidence = 0  # it merely repeats a row
        elif aggregate == "sum" and evidence > 0 and np.nanmin(block[:, filled]) >= 0:
            evidence += 2 * math.log2(max(1, np.count_nonzero(block[:, filled] > 0, axis=0).min() / 2))  # by its size
        return Fit(row, aggregate, range(first, row), len(matched) == len(filled), evidence)


def _independent_bits(columns: list[tuple[float, Array]]) -> float:
    """Columns in proportion, as weights and their prices may be, are one coincidence: the least surprising."""
    bits, cells = zip(*sorted(columns, key=lambda each: each[0]), strict=True)
    shapes = np.array([each / (np.abs(each).max() or 1) for each in cells])
    is_new = [(np.abs(shapes[:place] - shape).max(axis=1) > _ALIKE).all() for place, shape in enumerate(shapes)]
    return float(np.dot(bits, is_new))


def _last_digit(values: Array) -> float:
    """The place value of the last decimal that any of these numbers has."""
    units = 10.0 ** -np.arange(_DECIMALS + 1)
    return float(next((unit for unit in units if np.allclose(values / unit, np.round(values / unit), 0)), units[-1]))


def _surprise(value: float, cells: Array, unit: float) -> float:
    """The bits of hitting this very value, among those that the cells' range and step allow."""
    steps = np.round(np.append(cells, value) / unit).clip(-1e18, 1e18).astype(np.int64)
    choices = np.ptp(steps) / max(np.gcd.reduce(steps), 1 if unit == 1 else 2) + 1
    repeats = np.count_nonzero(cells == value)
    return math.log2(min(choices, len(cells) / repeats) if repeats > 1 or repeats == len(cells) else choices)
