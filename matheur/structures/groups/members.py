"""Finds the items of a model, the groups that they choose from, and each group's rows."""

from typing import NamedTuple

import numpy as np

from matheur.analysis.blocks import joined_labels
from matheur.analysis.parts import integer_bounds
from matheur.analysis.rows import Rows, numbered
from matheur.core.arrays import Array

_FEWEST_ITEMS, _MOST_GROUPS = 4, 3000  # renumbering the groups takes a table of each with each
_MOST_CELLS_PER_OPTION = 4  # of the items x groups table; a triangular model has half of them


class Members(NamedTuple):
    """A packing row holds down a sum of one group's options, less at most one flag or the span."""

    item_rows: Array
    options: Array  # by item and group: the column, or -1 where the model has none or rules it out
    flags: Array  # for each group, its "used" column, or -1
    span: int  # its column, or -1
    item_of: Array  # for each column that is among the `options`, or -1
    group_of: Array  # likewise, for all options and flags
    signs: Array  # for each packing row, the factor that makes it an "at most"; else 0
    base: Array  # every variable at its least, but for a free option of each item that has one, which is left out
    upper: Array  # as the rows imply


def members_in(rows: Rows) -> Members | None:
    program, costly = rows.program, np.flatnonzero(rows.program.cost)
    may_be_option = program.integer & (program.lower == 0) & (program.cost == 0)
    span = int(costly[0]) if len(costly) == 1 and not program.binary[costly[0]] else -1
    if (program.cost < 0).any() or (span < 0 and not program.binary[costly].all()):
        return None
    candidates = rows.choices & (rows.count(may_be_option) == rows.lengths)
    merit = rows.lengths + (rows.sums.most == 1) * program.size
    item_rows, item_of = numbered(rows.disjoint(candidates, merit, may_be_option))
    is_option, is_span = item_of >= 0, np.arange(program.size) == span
    is_idle = np.diff(program.by_column.indptr) == 0
    if len(item_rows) < _FEWEST_ITEMS or not (is_option | is_span | is_idle | program.binary).all():
        return None
    signs = _packing_signs(rows, item_of, is_span)
    signs[item_rows] = 0
    is_flag = np.bincount(rows.columns, rows.data * rows.spread(signs) < 0, program.size).astype(bool) & ~is_span
    row, column = rows.entries(signs != 0)
    row, column = (each[(is_option | is_flag)[column]] for each in (row, column))
    labels = joined_labels(np.arange(program.size), column, column[np.searchsorted(row, row)])
    groups, group_of = numbered(np.where(np.bincount(column, minlength=program.size) > 0, labels, -1))
    if not 2 <= len(groups) <= _MOST_GROUPS or len(item_rows) * len(groups) > _MOST_CELLS_PER_OPTION * is_option.sum():
        return None

    # What the capacities imply stays out, or the first item's place would make its group unlike the others.
    is_filled = (signs != 0) & (rows.sides(signs)[1] < 0)  # by an item that was fixed there
    plain = np.union1d(item_rows, np.flatnonzero(bounding_rows(rows) | is_filled))
    lower, upper = integer_bounds(program.with_only_rows(plain))
    is_usable = is_option & (upper >= 1)
    base = np.where(is_option | is_idle | is_span, np.clip(0.0, program.lower, program.upper), lower)
    free = np.flatnonzero(is_usable & (group_of < 0))
    unbound, firsts = np.unique(item_of[free], return_index=True)
    base[free[firsts]] = 1.0
    is_kept = ~np.isin(np.arange(len(item_rows)), unbound)
    item_of = np.where(is_usable & is_kept[item_of], is_kept.cumsum()[item_of] - 1, -1)
    options, flags = np.full((is_kept.sum(), len(groups)), -1), np.full(len(groups), -1)
    options[item_of[item_of >= 0], group_of[item_of >= 0]] = np.flatnonzero(item_of >= 0)
    flags[group_of[is_flag]] = np.flatnonzero(is_flag)
    has_repeats = (options >= 0).sum() < (item_of >= 0).sum() or (flags >= 0).sum() < is_flag.sum()
    if has_repeats or len(options) < _FEWEST_ITEMS:
        return None
    return Members(item_rows, options, flags, span, item_of, group_of, signs, base, upper)


def bounding_rows(rows: Rows) -> Array:
    """A mask of those that only bound integers: a row of one, or a sum of binaries that must be 0."""
    program, sums = rows.program, rows.sums
    is_zero = sums.rows & (sums.most == 0) & (sums.least <= 0) & (rows.count(program.binary) == rows.lengths)
    return is_zero | ((rows.lengths == 1) & (rows.count(program.integer) == 1))


def _packing_signs(rows: Rows, item_of: Array, is_span: Array) -> Array:
    signs = rows.direction((item_of >= 0) * 1.0)
    signed = rows.data * rows.spread(signs)
    is_packing = np.isfinite(rows.sides(signs)[1]) & (rows.total(signed < 0) <= 1)
    is_packing &= rows.total(signed > 0, is_span | (rows.program.cost != 0)) == 0
    return signs * rows.without_repeats(is_packing & (signs != 0), item_of)
