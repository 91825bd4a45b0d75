"""Finds a model's choices: rows that share no variable, and each limit how many of their options are taken."""

import numpy as np
from scipy import sparse

from matheur.analysis.blocks import joined_labels
from matheur.analysis.rows import Rows
from matheur.core.arrays import Array

_MOST_WORK = 10_000_000  # for the overlaps of rows, beyond which the choices are picked without them
_LENGTH_POWERS = (0.15, 0.5, 1.0)  # on the length in a merit; each alone splits the days of some people in a roster
_GRADES = 1000  # of a merit that is a share


def tight_choices(rows: Rows, is_flag: Array) -> Array:
    """Each variable's row among those for exactly so many, and then those for at most one that are not over flags."""
    program, sums = rows.program, rows.sums
    exact = _over(rows, program.integer) & (sums.least == sums.most) & (sums.least >= 1)
    # Of a league's rows for the matches and for the teams' rounds, only the first share no variable, and cross more.
    crossings = np.diff(_overlaps(rows, exact, exact).indptr)
    owner = _best_family(rows, exact, crossings, crossings.max() - crossings)
    at_most_one = _over(rows, program.binary & (owner < 0)) & (sums.most == 1) & (rows.count(~is_flag) > 0)
    merit = _GRADES * _cohesion(rows, at_most_one)
    return np.maximum(
        owner, _best_family(rows, at_most_one, *(merit * rows.lengths**power for power in _LENGTH_POWERS))
    )


def _best_family(rows: Rows, candidates: Array, *merits: Array) -> Array:
    """Each merit picks disjoint rows. Wherever the picks overlap, those win that leave the fewest choices to make."""
    size = rows.program.size
    if not candidates.any():
        return np.full(size, -1)
    best, *others = (rows.disjoint(candidates, merit, rows.program.integer) for merit in merits)
    for other in others:
        leaders = [np.where(owner < 0, np.arange(size), rows.first(rows.columns)[owner]) for owner in (best, other)]
        parts = joined_labels(np.arange(size), np.tile(np.arange(size), 2), np.concatenate(leaders))
        before, after = (np.bincount(parts, each == np.arange(size)) for each in leaders)
        best = np.where((after < before)[parts], other, best)
    return best


def _cohesion(rows: Rows, own: Array) -> Array:
    """The share of their rows that two options have in common: more for one day's shifts than across a rest rule."""
    shared = _overlaps(rows, own, rows.lengths > 0).tocoo()
    entries = rows.pattern @ np.diff(rows.program.by_column.indptr)
    return np.bincount(shared.row, shared.data * (shared.data - 1), len(own)) / np.maximum(
        1, (rows.lengths - 1) * entries
    )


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
