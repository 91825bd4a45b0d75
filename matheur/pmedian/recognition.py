"""Finding the assignment formulation of a p-median problem in a Program, whatever its names, order and row signs.

It has a row that counts the open sites y; rows x <= y, one by one or summed; and a row for each customer in which
its x add up to 1. A site's y may itself be the x by which it serves itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.engine.problem import Recognised
from matheur.pmedian.instance import Instance


class _Rows:
    """Sums over each row. Where all its coefficients are equal, `least` and `most` bound the plain sum."""

    def __init__(self, program: Program) -> None:
        self.program, self.columns, self.data = program, program.matrix.indices, program.matrix.data
        self.lengths = np.diff(program.matrix.indptr)
        self.filled = self.lengths > 0
        self._ones = np.ones(len(self.data))
        self.leading = self.data[np.minimum(program.matrix.indptr[:-1], len(self.data) - 1)]
        self.even = self.filled & (self.total(self.data != np.repeat(self.leading, self.lengths)) == 0)
        factor = np.where(self.even, self.leading, 1.0)
        low, high = (np.round(side / factor, 12) for side in (program.row_lower, program.row_upper))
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
    roomy: Array  # rows that allow anything once the switch is on


def _links(rows: _Rows, binary: Array) -> _Links:
    program = rows.program
    at_most = (program.row_upper == 0) & (program.row_lower == -np.inf)
    at_least = (program.row_lower == 0) & (program.row_upper == np.inf)
    signed = rows.data * np.repeat(at_most.astype(np.int8) - at_least, rows.lengths)
    negative = (signed < 0).astype(np.float64)
    found = (rows.total(negative) == 1) & (rows.lengths > 1)
    switch = np.where(found, rows.total(negative, np.arange(program.size)), 0).astype(np.int64)
    roomy = rows.total(signed) <= 1e-12 * np.abs(rows.leading)
    return _Links(found & binary[switch], switch, roomy)


def _customer_rows(rows: _Rows, site_of: Array, is_switch: Array, counting_row: int) -> Array:
    """A mask of rows that ask for one of several sites and share no variable. Equalities and long rows go first."""
    found = rows.even & (rows.least == 1) & (rows.most >= 1) & (rows.count(site_of >= 0) == rows.lengths)
    found &= rows.count(is_switch) <= 1
    found[counting_row] = False
    owners, columns = rows.entries(found)
    pairs = np.sort(owners * len(site_of) + site_of[columns])
    found[pairs[1:][pairs[1:] == pairs[:-1]] // len(site_of)] = False  # two variables for one site
    owners, columns = rows.entries(found)
    rank = (rows.lengths[owners] + (rows.most[owners] == 1) * len(site_of)) * len(found) + owners
    claim = np.zeros(len(site_of), np.int64)
    np.maximum.at(claim, columns, rank)
    found[owners[claim[columns] != rank]] = False
    return found


def recognise(program: Program) -> Recognised[Instance] | None:
    binary = program.integer & (program.lower >= 0) & (program.upper <= 1)
    if program.height < 3 or binary.sum() < 2 or not program.matrix.nnz:
        return None
    if np.count_nonzero((program.row_upper == 0) | (program.row_lower == 0)) < 2:
        return None
    rows = _Rows(program)
    links = _links(rows, binary)
    switches = np.bincount(links.switch[links.rows], minlength=program.size) > 0
    counting = rows.even & (rows.count(binary) == rows.lengths) & (rows.most >= 1) & np.isfinite(rows.most)
    votes = np.where(counting, rows.count(switches), 0)
    if votes.max() < 2:
        return None
    counting_row = int(np.where(votes == votes.max(), rows.most, np.inf).argmin())
    opens = rows.entries(np.arange(program.height) == counting_row)[1]
    site_of = np.full(program.size, -1)
    site_of[opens] = np.arange(len(opens))
    is_switch = site_of >= 0
    linking = links.rows & is_switch[links.switch] & (rows.count(is_switch) == 1)
    link_rows, linked = rows.entries(linking)
    site_of[linked] = site_of[links.switch[link_rows]]

    serving = _customer_rows(rows, site_of, is_switch, counting_row)
    owners, serves = rows.entries(serving)
    shape = int(serving.sum()), len(opens)
    if 2 * len(serves) < (site_of >= 0).sum() - len(opens) or not len(serves):
        return None
    if shape[0] * shape[1] > min(limits.MATRIX_CELLS, 1_000_000 + 50 * len(serves)):
        return None
    customers, sites = (np.cumsum(serving) - 1)[owners], site_of[serves]
    costs, usable = np.full(shape, np.inf), program.upper[serves] > 0
    costs[customers[usable], sites[usable]] = program.cost[serves[usable]]
    forbidden = np.flatnonzero(program.upper[opens] == 0)
    p = min(int(rows.most[counting_row]), len(opens) - len(forbidden))
    try:
        instance = Instance(costs, p, must_open=np.flatnonzero(program.lower[opens] == 1), forbidden=forbidden)
    except InputError:
        return None
    own = is_switch[serves]  # pairs in which an open site has to serve itself

    def to_values(opened: Array) -> Array:
        nearest = opened[instance.nearest(opened)[1]]
        itself = own & np.isin(sites, opened)
        nearest[customers[itself]] = sites[itself]
        values = np.full(program.size, np.nan)
        values[serves] = nearest[customers] == sites
        values[opens] = np.bincount(opened, minlength=len(opens))
        return values

    shares, fees = serves[~own], program.cost[np.setdiff1d(opens, serves[own])]
    fee = float(fees[0]) if fees.size else 0.0
    exact = (
        len(shares) + len(opens) == program.size
        and linking.sum() + serving.sum() + 1 == program.height
        and links.roomy[linking].all()
        and (site_of[linked] == site_of[links.switch[link_rows]]).all()
        and (program.lower[shares] == 0).all()
        and ((program.upper[shares] >= 1) | (program.upper[shares] == 0)).all()
        and rows.least[counting_row] <= p
        # To serve a customer twice, or a site to serve itself, must never be a way to save or to lose.
        and (program.cost[serves[rows.most[owners] > 1]] >= 0).all()
        and (program.cost[serves[own]] <= costs.min(axis=1)[customers[own]]).all()
        and (fees == fee).all()
        and (fee == 0 or (rows.least[counting_row] == p and not own.any()))
    )
    return Recognised(instance, to_values, program.offset + fee * p if exact else None)
