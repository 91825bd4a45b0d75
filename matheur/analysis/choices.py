"""Finds a model's choices: rows that share no variable, and each limit how many of their options are taken."""

import numpy as np
from scipy import sparse

from matheur.analysis.rows import Rows
from matheur.core.arrays import Array

_MOST_WORK = 10_000_000  # for the overlaps of rows, beyond which the choices are picked without them
_GRADES = 1000  # of a merit that is a share


def tight_choices(rows: Rows, is_flag: Array) -> Array:
    """Each variable's row among those for exactly so many, and then those for at most one that are not over flags."""
    program, sums = rows.program, rows.sums
    exact = _over(rows, program.integer) & (sums.least == sums.most) & (sums.least >= 1)
    # Of a league's rows for the matches and for the teams' rounds, only the first share no variable, and cross more.
    crossings = np.diff(_overlaps(rows, exact, exact).indptr)
    families = [rows.disjoint(exact, merit, program.integer) for merit in (crossings, crossings.max() - crossings)]
    owner = max(families, key=lambda each: int((each >= 0).sum()))
    at_most_one = _over(rows, program.binary & (owner < 0)) & (sums.most == 1) & (rows.count(~is_flag) > 0)
    return np.maximum(owner, rows.disjoint(at_most_one, _cohesion(rows, at_most_one), program.binary))


def _cohesion(rows: Rows, own: Array) -> Array:
    """How many of their rows two options share. Two shifts of one day share more than two that a rest rule parts."""
    shared, entries = _overlaps(rows, own, rows.lengths > 0).tocoo(), rows.pattern @ np.diff(rows.program.by_column.indptr)
    pairs = np.bincount(shared.row, shared.data * (shared.data - 1), len(own))
    cohesion = _GRADES * pairs / np.maximum(1, (rows.lengths - 1) * entries)
    is_within = own[shared.col] & (shared.data == rows.lengths[shared.row]) & (shared.data < rows.lengths[shared.col])
    cohesion[shared.row[is_within]] = 0
    return cohesion


def with_loose_choices(rows: Rows, owner: Array, is_decision: Array) -> Array:
    """Decisions that are in no choice yet join the longest plain sums over them, such as "at most five"."""
    is_lone = is_decision & (owner < 0)
    return np.maximum(owner, rows.disjoint(_over(rows, is_lone), rows.lengths, is_lone))


def _over(rows: Rows, marked: Array) -> Array:
    """The plain sums of two or more of the marked variables, which must count from 0."""
    return rows.sums.rows & (rows.lengths > 1) & (rows.count(marked & (rows.program.lower == 0)) == rows.lengths)


def _overlaps(rows: Rows, own: Array, others: Array) -> sparse.csr_array:
    """How many variables each of the `own` rows shares with each of the `others`."""
    if not own.any() or (own @ rows.pattern * (others @ rows.pattern)).sum() > _MOST_WORK:
        return sparse.csr_array((len(own), len(own)))
    left, right = (sparse.diags_array(marked * 1.0, format="csr") @ rows.pattern for marked in (own, others))
    return sparse.csr_array(left @ right.T)
