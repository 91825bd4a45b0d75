"""Finds which rows and variables of a Program are the sites, the customers and their pairs.

Rows x <= y, one by one or summed, tie the pairs x to the open sites y, which one row may count. Each customer has a row
in which its x add up to 1, or to its demand. A site's y may itself be the x by which it serves itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from matheur.analysis.rows import Rows
from matheur.core.arrays import Array


class Pairs(NamedTuple):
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

    @property
    def variables(self) -> int:
        return int((~self.own).sum()) + len(self.opens)


def pairs_in(rows: Rows) -> Pairs | None:
    program, guards, sums = rows.program, rows.guards, rows.sums
    is_switch = np.bincount(guards.binary[guards.rows], minlength=program.size) > 0
    if is_switch.sum() < 2:
        return None
    binary = program.integer & (program.lower >= 0) & (program.upper <= 1)
    may_count = sums.rows & (rows.count(binary) == rows.lengths) & (sums.most >= 1) & np.isfinite(sums.most)
    votes = np.where(may_count, rows.count(is_switch), 0)
    row = int(np.where(votes == votes.max(), sums.most, np.inf).argmin())
    counted = _pairs(rows, rows.entries(np.arange(program.height) == row)[1], row) if votes.max() >= 2 else None
    return counted or _pairs(rows, np.flatnonzero(is_switch), None)


def _pairs(rows: Rows, opens: Array, counting_row: int | None) -> Pairs | None:
    site_of, guards = np.full(rows.program.size, -1), rows.guards
    site_of[opens] = np.arange(len(opens))
    is_switch = site_of >= 0
    guarding, guarded = rows.entries(guards.rows & is_switch[guards.binary] & (rows.count(is_switch) == 1))
    site_of[guarded] = site_of[guards.binary[guarding]]
    serving = _customer_rows(rows, site_of, is_switch, counting_row)
    owners, serves = rows.entries(serving)
    if 2 * len(serves) < (site_of >= 0).sum() - len(opens) or not len(serves):
        return None
    customers = (np.cumsum(serving) - 1)[owners]
    return Pairs(counting_row, opens, site_of, serving, serves, customers, rows.sums.least[owners], is_switch[serves])


def _customer_rows(rows: Rows, site_of: Array, is_switch: Array, counting_row: int | None) -> Array:
    """A mask of rows that ask for one of several sites and share no variable. Equalities and long rows go first."""
    (is_sum, least, most), places = rows.sums, np.arange(rows.program.height)
    found = rows.choices | (is_sum & (least > 0) & (most >= least) & (rows.count(rows.program.integer) == 0))
    found &= (rows.count(site_of >= 0) == rows.lengths) & (rows.count(is_switch) <= 1) & (places != counting_row)
    merit = rows.lengths + (most == least) * len(site_of)
    return np.isin(places, rows.disjoint(rows.without_repeats(found, site_of), merit, site_of >= 0))
