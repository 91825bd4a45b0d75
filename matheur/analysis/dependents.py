"""Finds the variables that follow from the decisions: "used" flags, maxima, minima, penalties and products.

Such a variable takes the least value that its defining rows allow, or the greatest. That is also best for the cost and
for each other row, so a search never needs to choose it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from matheur.analysis.rows import Rows
from matheur.analysis.slacks import SoftSides
from matheur.core.arrays import Array, is_whole
from matheur.core.program import Program

_MOST_WORK, _MOST_LEVELS = 20_000_000, 200  # each level is one pass over the entries that are not yet known


class Dependents(NamedTuple):
    direction: Array  # for each variable: 1 where its rows push it up, -1 where they push it down, 0 for a decision
    level: Array  # 0 for a decision; a dependent's is above those of all that it follows
    defined: Array  # for each row, the variable that it defines, or -1
    coefficient: Array  # of that variable in that row


class Pushes:
    """For each coefficient, whether its row may ask for a higher value of its variable, and for a lower one."""

    def __init__(self, rows: Rows, soft: SoftSides) -> None:
        self.rows, program, is_positive = rows, rows.program, rows.data > 0
        below, above = (rows.spread(np.isfinite(side)) for side in (soft.lower, soft.upper))
        self.ways = {1: np.where(is_positive, below, above), -1: np.where(is_positive, above, below)}
        is_soft = soft.is_soft
        is_tied = self.any_of(rows.spread((program.row_lower == program.row_upper) & ~is_soft))
        # What relieves a soft row is a trade between two costs.
        self.may_follow = {
            way: (is_tied | (way * program.cost >= 0)) & ~self.any_of(pushes & rows.spread(is_soft))
            for way, pushes in self.ways.items()
        }
        for way, rest in (1, program.lower), (-1, program.upper):
            self.may_follow[way] &= np.isfinite(rest) | self.any_of(self.ways[way])

    def any_of(self, entries: Array) -> Array:
        return np.bincount(self.rows.columns[entries], minlength=self.rows.program.size) > 0


def flags_in(pushes: Pushes) -> Array:
    """A mask of the variables that have a sign of their own in each row that pushes them, as y has in x + z <= 2 y."""
    rows, is_positive = pushes.rows, pushes.rows.data > 0
    positives = rows.total(is_positive)
    has_company = np.where(is_positive, rows.spread(positives > 1), rows.spread(rows.lengths - positives > 1))
    has_company |= rows.spread((positives == 0) | (positives == rows.lengths))
    found = [
        pushes.may_follow[way] & pushes.any_of(entries) & ~pushes.any_of(entries & has_company)
        for way, entries in pushes.ways.items()
    ]
    return np.any(found, axis=0)


def dependents_in(pushes: Pushes, is_decision: Array, is_flag: Array) -> Dependents | None:
    """Wave after wave. Where none follows, integers become decisions, flags last. None if a continuous one is left."""
    rows, program, is_known = pushes.rows, pushes.rows.program, is_decision.copy()
    size, height = program.size, program.height
    found = Dependents(np.zeros(size, np.int64), np.zeros(size, np.int64), np.full(height, -1), np.zeros(height))
    entries, work = np.arange(len(rows.data)), 0
    while not is_known.all():
        entries, level = entries[~is_known[rows.columns[entries]]], found.level.max() + 1
        if (work := work + len(entries) + height + size) > _MOST_WORK + 4 * len(rows.data) or level > _MOST_LEVELS:
            return None
        row, column = program.entry_rows[entries], rows.columns[entries]
        is_shared, unknown = np.bincount(row, minlength=height)[row] > 1, (~is_known).sum()
        for way, asks in pushes.ways.items():
            is_ready = ~is_known & pushes.may_follow[way] & ~pushes.any_of(entries[asks[entries] & is_shared])
            own = asks[entries] & is_ready[column]
            found.defined[row[own]], found.coefficient[row[own]] = column[own], rows.data[entries[own]]
            found.direction[is_ready], found.level[is_ready], is_known[is_ready] = way, level, True
        if (~is_known).sum() == unknown:
            left = program.integer & ~is_known
            if not left.any():
                return None
            is_known |= left & ~is_flag if (left & ~is_flag).any() else left
    return found


def with_ranges(program: Program, dependents: Dependents) -> Program:
    """Each dependent is bounded by the values that it can take, and is an integer if those are all whole."""
    lower, upper, integer = program.lower.copy(), program.upper.copy(), program.integer.copy()
    row_levels = np.where(dependents.defined >= 0, dependents.level[dependents.defined], 0)
    for level in range(1, dependents.level.max(initial=0) + 1):
        own, is_own = np.flatnonzero(row_levels == level), dependents.level == level
        column, coefficient = dependents.defined[own], dependents.coefficient[own]
        sides = program.row_lower[own], program.row_upper[own]
        least, most = np.where(is_own, 0.0, [lower, upper])
        others = Program(program.cost, program.matrix[own], *sides, least, most, integer)
        way = dependents.direction
        needs = (np.where(way[column] * coefficient > 0, *sides) - others.activity_range()) / coefficient * way[column]
        ends = np.full((2, program.size), -np.inf)
        np.maximum.at(ends[0], column, needs.min(axis=0))
        np.maximum.at(ends[1], column, needs.max(axis=0))
        is_odd = np.bincount(column, ~Rows(others).is_whole_in(coefficient, integer | is_own), program.size) > 0
        integer = integer | (is_own & ~is_odd & is_whole(lower) & is_whole(upper))
        ends = np.where(integer, np.ceil(ends - 1e-9), ends)[:, is_own] * way[is_own]
        lower[is_own], upper[is_own] = np.sort(ends.clip(lower[is_own], upper[is_own]), axis=0)
    return replace(program, lower=lower, upper=upper, integer=integer)
