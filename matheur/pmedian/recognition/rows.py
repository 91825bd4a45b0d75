"""Finds which rows and variables of a Program are the sites, the customers and their pairs.

Rows x <= y, one by one or summed, tie the pairs x to the open sites y, which one row may count. Each customer has a row
in which its x add up to 1, or to its demand. A site's y may itself be the x by which it serves itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.program import Program


def _tidy(values: Array) -> Array:
    """Whole where a division has only just missed that."""
    return np.where(np.isclose(values, np.round(values), 1e-13, 0), np.round(values), values)


class Rows:
    """Sums over each row. Where all its coefficients are equal, `least` and `most` bound the plain sum."""

    def __init__(self, program: Program) -> None:
        self.program, self.columns, self.data = program, program.matrix.indices, program.matrix.data
        self.lengths = np.diff(program.matrix.indptr)
        self.filled = self.lengths > 0
        self._ones = np.ones(len(self.data))
        self.leading = self.data[np.minimum(program.matrix.indptr[:-1], len(self.data) - 1)]
        self.even = self.filled & (self.total(self.data != np.repeat(self.leading, self.lengths)) == 0)
        factor = np.where(self.even, self.leading, 1.0)
        low, high = (_tidy(side / factor) for side in (program.row_lower, program.row_upper))
        self.least, self.most = np.where(factor > 0, low, high), np.where(factor > 0, high, low)

    def total(self, entries: Array, weights: Array | None = None) -> Array:
        """Each row's sum of `entries`, which stand in for its coefficients, times the `weights` of the columns."""
        matrix = self.program.matrix
        other = sparse.csr_array((entries.astype(np.float64, copy=False), matrix.indices, matrix.indptr), matrix.shape)
        return other @ (np.ones(matrix.shape[1]) if weights is None else weights.astype(np.float64))

    def count(self, marked: Array) -> Array:
        """How many of the `marked` columns each row holds."""
        return self.total(self._ones, marked)

    def entries(self, rows: Array) -> tuple[Array, Array]:
        """The row and the column of each entry in the marked rows."""
        return np.repeat(np.flatnonzero(rows), self.lengths[rows]), self.columns[np.repeat(rows, self.lengths)]


class _Links(NamedTuple):
    rows: Array  # a mask of the rows that hold some variables at 0 while one switch is off
    switch: Array  # that switch's column, for each such row


def _links(rows: Rows, binary: Array) -> _Links:
    program = rows.program
    at_most = (program.row_upper == 0) & (program.row_lower == -np.inf)
    at_least = (program.row_lower == 0) & (program.row_upper == np.inf)
    signed = rows.data * np.repeat(at_most.astype(np.int8) - at_least, rows.lengths)
    negative = (signed < 0).astype(np.float64)
    found = (rows.total(negative) == 1) & (rows.lengths > 1)
    switch = np.where(found, rows.total(negative, np.arange(program.size)), 0).astype(np.int64)
    return _Links(found & binary[switch], switch)


def _customer_rows(rows: Rows, site_of: Array, is_switch: Array, counting: Array) -> Array:
    """A mask of rows that ask for one of several sites and share no variable. Equalities and long rows go first."""
    is_of_amounts = (rows.least > 0) & (rows.count(rows.program.integer) == 0)
    found = rows.even & ((rows.least == 1) | is_of_amounts) & (rows.most >= rows.least) & ~counting
    found &= (rows.count(site_of >= 0) == rows.lengths) & (rows.count(is_switch) <= 1)
    owners, columns = rows.entries(found)
    pairs = np.sort(owners * len(site_of) + site_of[columns])
    found[pairs[1:][pairs[1:] == pairs[:-1]] // len(site_of)] = False  # two variables for one site
    owners, columns = rows.entries(found)
    rank = (rows.lengths[owners] + (rows.most == rows.least)[owners] * len(site_of)) * len(found) + owners
    claim = np.zeros(len(site_of), np.int64)
    np.maximum.at(claim, columns, rank)
    found[owners[claim[columns] != rank]] = False
    return found


class Layout(NamedTuple):
    counting_row: int | None
    opens: Array  # each site's column
    site_of: Array  # the site of each column, or -1
    serving: Array  # a mask of the customers' rows
    serves: Array  # each pair's column
    customers: Array  # each pair's customer
    amounts: Array  # each pair's value when its site has all of its customer
    own: Array  # a mask of the pairs in which an open site has to serve itself

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.serving.sum()), len(self.opens)


def layout_of(rows: Rows) -> Layout | None:
    program = rows.program
    binary = program.integer & (program.lower >= 0) & (program.upper <= 1)
    links = _links(rows, binary)
    is_switch = np.bincount(links.switch[links.rows], minlength=program.size) > 0
    if is_switch.sum() < 2:
        return None
    may_count = rows.even & (rows.count(binary) == rows.lengths) & (rows.most >= 1) & np.isfinite(rows.most)
    votes = np.where(may_count, rows.count(is_switch), 0)
    row = int(np.where(votes == votes.max(), rows.most, np.inf).argmin())
    counting = np.arange(program.height) == row
    layout = _layout(rows, links, rows.entries(counting)[1], row) if votes.max() >= 2 else None
    return layout or _layout(rows, links, np.flatnonzero(is_switch), None)


def _layout(rows: Rows, links: _Links, opens: Array, counting_row: int | None) -> Layout | None:
    site_of = np.full(rows.program.size, -1)
    site_of[opens] = np.arange(len(opens))
    is_switch = site_of >= 0
    link_rows, linked = rows.entries(links.rows & is_switch[links.switch] & (rows.count(is_switch) == 1))
    site_of[linked] = site_of[links.switch[link_rows]]
    serving = _customer_rows(rows, site_of, is_switch, np.arange(rows.program.height) == counting_row)
    owners, serves = rows.entries(serving)
    if 2 * len(serves) < (site_of >= 0).sum() - len(opens) or not len(serves):
        return None
    customers = (np.cumsum(serving) - 1)[owners]
    return Layout(counting_row, opens, site_of, serving, serves, customers, rows.least[owners], is_switch[serves])
