"""Classifies rows by what they say, whatever their order, sign and scale. Each step is one pass over the nonzeros."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, is_whole
from matheur.core.checker import TOLERANCE
from matheur.core.program import Program

_LEAST_TERM = 100 * TOLERANCE  # of a plain sum, or the checker would let a whole term pass
_PICKING_ROUNDS = 4  # of disjoint rows; one finds a whole family, and the others fill the holes that side rows made


class Sums(NamedTuple):
    """The rows whose coefficients are all equal, with the limits on the plain sum of their variables."""

    rows: Array  # a mask
    least: Array
    most: Array


class Guards(NamedTuple):
    """The rows that hold their other variables at 0 while one binary is off, as x + z <= 5 y does."""

    rows: Array  # a mask
    binary: Array  # that one's column, for each such row


class Rows:
    def __init__(self, program: Program) -> None:
        self.program, self.columns, self.data = program, program.matrix.indices, program.matrix.data
        self.lengths = np.diff(program.matrix.indptr)

    @cached_property
    def pattern(self) -> sparse.csr_array:
        """The matrix with 1 for each coefficient."""
        return self._with(np.ones(len(self.data)))

    def _with(self, entries: Array) -> sparse.csr_array:
        matrix = self.program.matrix
        return sparse.csr_array((entries.astype(np.float64, copy=False), matrix.indices, matrix.indptr), matrix.shape)

    def total(self, entries: Array, weights: Array | None = None) -> Array:
        """Each row's sum of `entries`, which stand in for its coefficients, times the `weights` of the columns."""
        return self._with(entries) @ (np.ones(self.program.size) if weights is None else weights.astype(np.float64))

    def count(self, marked: Array) -> Array:
        """How many of the `marked` columns each row holds."""
        return self.pattern @ marked.astype(np.float64)

    def first(self, entries: Array) -> Array:
        """Of a value for each coefficient, each row's first. It means nothing for an empty row."""
        return np.append(entries, 0)[self.program.matrix.indptr[:-1]]

    def spread(self, values: Array) -> Array:
        """A value for each row, repeated for each of its coefficients."""
        return np.repeat(values, self.lengths)

    def entries(self, rows: Array) -> tuple[Array, Array]:
        """The row and the column of each coefficient in the marked rows."""
        return np.repeat(np.flatnonzero(rows), self.lengths[rows]), self.columns[self.spread(rows)]

    def sides(self, factors: Array) -> tuple[Array, Array]:
        """The lower and upper sides of the rows, each divided by its factor. A factor of 0 stands for 1."""
        factors = np.where(factors == 0, 1.0, factors)
        low, high = self.program.row_lower / factors, self.program.row_upper / factors
        return np.where(factors > 0, low, high), np.where(factors > 0, high, low)

    @cached_property
    def sense(self) -> Array:
        """1 for a row with only an upper side, -1 for one with only a lower side, and otherwise 0."""
        return np.isinf(self.program.row_lower).astype(np.int8) - np.isinf(self.program.row_upper)

    def direction(self, signs: Array) -> Array:
        """1 for a row that rises as each variable moves by its sign, -1 for one that falls, and otherwise 0."""
        changes = self.data * signs[self.columns]
        return (self.total(changes < 0) == 0).astype(np.int8) - (self.total(changes > 0) == 0)

    @cached_property
    def sums(self) -> Sums:
        leading = self.first(self.data)
        is_even = (self.lengths > 0) & (self.total(self.data != self.spread(leading)) == 0)
        is_even &= np.abs(leading) > _LEAST_TERM
        return Sums(is_even, *map(_tidied, self.sides(leading * is_even)))

    @cached_property
    def choices(self) -> Array:
        """A mask of the rows that ask for one of their variables, or for at least one."""
        return self.sums.rows & (self.sums.least == 1) & (self.sums.most >= 1)

    @cached_property
    def guards(self) -> Guards:
        program, is_negative = self.program, self.data * self.spread(self.sense) < 0
        found = (self.sides(self.sense)[1] == 0) & (self.total(is_negative) == 1) & (self.lengths > 1)
        column = np.where(found, self.total(is_negative, np.arange(program.size)), 0).astype(np.int64)
        return Guards(found & (program.integer & (program.lower >= 0) & (program.upper <= 1))[column], column)

    def is_whole_in(self, units: Array, whole: Array) -> Array:
        """A mask of the rows over `whole` variables whose coefficients and sides are multiples of the row's unit."""
        units = np.where(units == 0, 1.0, units)
        is_odd = ~is_whole(self.data / self.spread(units)) | ~whole[self.columns]
        return (self.total(is_odd) == 0) & is_whole(np.array(self.sides(units))).all(axis=0)

    def without_repeats(self, rows: Array, group_of: Array) -> Array:
        """Those of the marked rows that have no two variables of one group. -1 is no group."""
        owners, columns = self.entries(rows)
        groups, count = group_of[columns], int(group_of.max(initial=0)) + 1
        keys = np.sort((owners * count + groups)[groups >= 0])
        return rows & (np.bincount(keys[1:][keys[1:] == keys[:-1]] // count, minlength=len(rows)) == 0)

    def disjoint(self, rows: Array, merit: Array, among: Array) -> Array:
        """For each column, the row that has it among a family of the marked rows, or -1.

        The family's rows share none of the columns `among`, and those of greater `merit` are taken first.
        """
        owner, rows, height = np.full(self.program.size, -1), rows.copy(), len(rows)
        rank = merit.astype(np.int64) * height + np.arange(height)
        for _ in range(_PICKING_ROUNDS):
            row, column = self.entries(rows)
            row, column, top = row[among[column]], column[among[column]], np.full(len(owner), -1)
            np.maximum.at(top, column, rank[row])
            wins = (np.bincount(row, top[column] != rank[row], height) == 0)[row]
            owner[column[wins]] = row[wins]
            rows &= np.bincount(row, owner[column] >= 0, height) == 0
        return owner


def numbered(owner: Array) -> tuple[Array, Array]:
    """The rows that `Rows.disjoint` took, and each column's place among them, or -1."""
    rows = np.unique(owner[owner >= 0])
    return rows, np.where(owner >= 0, np.searchsorted(rows, owner), -1)


def _tidied(values: Array) -> Array:
    return np.where(is_whole(values), np.round(values), values)
