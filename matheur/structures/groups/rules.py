"""Reads each group's packing rows as capacities and conflicts that all groups share."""

import numpy as np
from scipy import sparse

from matheur.analysis.rows import Rows
from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.structures.groups.instance import Instance, Span
from matheur.structures.groups.members import Members

_MOST_DIMENSIONS = 16
_MOST_PAIRS = 20_000_000  # in all the cliques
_MOST_ITEMS_IN_CONFLICT = 10_000  # of a packing, whose search has a table of each with each
_SAME_RATIO = 1e-12  # relative, between the terms of two rows that differ only by their scale


class _Packing:
    """The packing rows, over the options that can be taken. Arrays go by row, or by entry."""

    def __init__(self, rows: Rows, members: Members) -> None:
        signed, height = rows.data * rows.spread(members.signs), rows.program.height
        self.height, self.limit = height, rows.sides(members.signs)[1]
        self.rates = -rows.total(signed, np.arange(rows.program.size) == members.span)
        is_flag = np.isin(np.arange(rows.program.size), members.flags)
        self.gates = -rows.total(signed * (signed < 0), is_flag)
        opened = -rows.total(signed * (signed < 0), np.where(is_flag, members.upper, 0.0))
        self.is_fixed = (members.signs != 0) & (self.rates == 0)  # the span does not stretch it
        self.capacity = self.limit + opened
        self.capacity[self.is_fixed] += TOLERANCE + _SAME_RATIO * np.abs(self.capacity[self.is_fixed])
        is_usable = members.item_of >= 0
        is_usable[rows.columns[rows.spread(self.is_fixed) & (signed > rows.spread(self.capacity))]] = False
        own = (signed > 0) & is_usable[rows.columns]
        self.allowed = (members.options >= 0) & is_usable[members.options]
        self.row, self.size = rows.program.entry_rows[own], signed[own]
        self.item, self.group = members.item_of[rows.columns[own]], members.group_of[rows.columns[own]]
        self.group_of_row = np.zeros(height, np.int64)
        np.maximum.at(self.group_of_row, rows.program.entry_rows, members.group_of[rows.columns])
        self.lengths = np.bincount(self.row, minlength=height)
        self.may_bind = (self.rates > 0) | (self.is_fixed & (np.bincount(self.row, self.size, height) > self.capacity))
        self.is_clique = self.may_bind & self.is_fixed & (2 * self.least(self.size) > self.capacity)

    def least(self, entries: Array) -> Array:
        least = np.full(self.height, np.inf)
        np.fmin.at(least, self.row, entries)
        return least

    def factors(self, sizes: Array) -> Array:
        """For each row whose terms are a multiple of all the known `sizes` of its group's items, that one; else 0."""
        is_known = sizes[self.item] > 0
        ratios = self.size / np.where(is_known, sizes[self.item], np.nan)
        least, most = self.least(ratios), -self.least(-ratios)
        is_whole = np.bincount(self.row, is_known, self.height) == ((sizes > 0) @ (self.allowed * 1))[self.group_of_row]
        return np.where(is_whole & np.isfinite(least) & (most <= least * (1 + _SAME_RATIO)), least, 0.0)

    def sizes_from(self, first: int, rows: Array) -> Array:
        """A row's terms. Those of the items that its group bars come from such of the other `rows` as agree with it."""
        sizes, own = np.zeros(len(self.allowed)), self.row == first
        sizes[self.item[own]] = self.size[own] / (self.rates[first] or 1.0)
        if (is_barred := ~self.allowed[:, self.group_of_row[first]]).any():
            factors = self.factors(sizes) * rows
            told = is_barred[self.item] & (factors[self.row] > 0)
            sizes[self.item[told]] = self.size[told] / factors[self.row[told]]
        return sizes


def instance_in(rows: Rows, members: Members) -> Instance | None:
    """Its plans are just those that the packing rows allow. None where the groups' rules differ in more than room."""
    program, packing = rows.program, _Packing(rows, members)
    fees = np.where(members.flags >= 0, (program.cost * (1 - members.base))[members.flags], 0.0)
    opens = np.zeros(packing.allowed.shape, bool)
    forces = (packing.gates[packing.row] > 0) & (packing.size > packing.limit[packing.row] + TOLERANCE)
    opens[packing.item[forces], packing.group[forces]] = True
    if (packing.allowed & ~opens & (fees > 0)).any() or (packing.is_fixed & (packing.capacity < 0)).any():
        return None
    if (dimensions := _dimensions(packing)) is None:
        return None
    sizes, capacities, rates, is_left = dimensions
    if (conflicts := _conflicts(packing, is_left)) is None or (members.span >= 0 and not rates.all()):
        return None
    if sizes.size and conflicts.nnz and len(sizes) > _MOST_ITEMS_IN_CONFLICT:
        return None
    column = members.span
    ends = float(program.lower[column]), float(program.upper[column])
    span = Span(rates, float(program.cost[column]), *ends, bool(program.integer[column])) if column >= 0 else None
    return Instance(sizes, capacities, fees, conflicts, packing.allowed, span)


def _dimensions(packing: _Packing) -> tuple[Array, Array, Array, Array] | None:
    """Sizes, capacities, the span's rates, and the rows that are none of these. The longest row sets each dimension."""
    (items, groups), is_timed, is_left = packing.allowed.shape, packing.rates > 0, packing.may_bind.copy()
    sizes, capacities, rates = list[Array](), list[Array](), np.zeros(groups)
    while (is_wanted := is_left & ~packing.is_clique).any():
        first = int(np.argmax(is_wanted * (1 + packing.lengths + is_timed * items)))
        if len(sizes) == _MOST_DIMENSIONS or not packing.lengths[first] or (is_timed[first] and sizes):
            return None
        peers = (is_left | ~packing.may_bind) & (is_timed == is_timed[first])
        size = packing.sizes_from(first, peers & is_wanted)
        factors, has_others = packing.factors(size), np.bincount(packing.row, size[packing.item] == 0, len(peers)) > 0
        like = np.flatnonzero(peers & (factors > 0) & ~has_others)
        group, capacity = packing.group_of_row[like], np.full(groups, np.inf)
        np.minimum.at(capacity, group, packing.capacity[like] / factors[like])
        if is_timed[first]:
            rates[group] = packing.rates[like] / factors[like]
            if len(np.unique(group)) < len(group):
                return None
        sizes.append(size)
        capacities.append(capacity)
        is_left[like] = False
    return np.reshape(sizes, (-1, items)).T.copy(), np.reshape(capacities, (-1, groups)).T.copy(), rates, is_left


def _conflicts(packing: _Packing, is_left: Array) -> sparse.csr_array | None:
    """The pairs of the rows that are left. None unless each is kept apart in every group that both may join."""
    items, groups = packing.allowed.shape
    if not is_left.any():
        return sparse.csr_array((items, items))
    if (packing.lengths[packing.is_clique] ** 2).sum() > _MOST_PAIRS:
        return None

    def pairs(rows: Array, labels: Array, count: int) -> sparse.coo_array:
        own = rows[packing.row]
        cliques = sparse.csr_array((np.ones(own.sum()), (packing.row[own], labels[own])), (packing.height, count))
        return sparse.triu(cliques.T @ cliques, 1, format="coo")

    wanted = pairs(is_left, packing.item, items)
    apart = pairs(packing.is_clique, packing.item * groups + packing.group, items * groups)
    counts = sparse.csr_array((np.ones(apart.nnz), (apart.row // groups, apart.col // groups)), (items, items))
    if wanted.nnz * groups > _MOST_PAIRS:
        return None
    if (counts[wanted.row, wanted.col] < (packing.allowed[wanted.row] & packing.allowed[wanted.col]).sum(axis=1)).any():
        return None
    return sparse.csr_array(wanted + wanted.T)
