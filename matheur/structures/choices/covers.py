"""Takes out the choices that only need one option to be open, and asks instead for one of the guards that open them.

A customer who may go to any open site within reach is such a choice. Closing a site then moves no customer.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from matheur.analysis.blocks import owners_of_rows
from matheur.analysis.rows import Rows
from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.core.program import Program


@dataclass(frozen=True)
class Covers:
    program: Program  # with those options fixed at 0
    _options: Array  # those that ask least of their choice's rows first
    _choices: Array
    _guards: Array  # -1 for an option that is always open

    def completed(self, values: Array) -> Array:
        is_open, values = (self._guards < 0) | (values[self._guards] > 0), values.copy()
        values[self._options[is_open][np.unique(self._choices[is_open], return_index=True)[1]]] = 1.0
        return values


def as_covers(program: Program) -> Covers:
    """For a program with no costs."""
    rows, size = Rows(program), program.size
    choice = rows.disjoint(rows.choices & (rows.count(program.binary) == rows.lengths), rows.lengths, program.binary)
    owner = owners_of_rows(rows, choice)
    low, high = program.row_lower - TOLERANCE, program.row_upper + TOLERANCE
    suits = (rows.spread(low) <= rows.data) & (rows.data <= rows.spread(high))
    suits &= rows.spread((owner >= 0) & (((low <= 0) & (high >= 0)) | (rows.lengths == rows.lengths[owner])))
    signed, guard = rows.data * rows.spread(rows.sense), rows.spread(rows.guards.binary)
    is_guarded = rows.spread(rows.guards.rows & (rows.total(signed) <= TOLERANCE)) & (signed > 0)
    is_bound = np.bincount(rows.columns, np.where(is_guarded, 1, np.where(suits, 0, 2)), size) > 1
    options = np.flatnonzero((choice >= 0) & ~np.isin(choice, choice[is_bound]))
    options = options[np.argsort(np.bincount(rows.columns, signed * suits, size)[options], kind="stable")]
    guards = np.full(size, -1)
    guards[rows.columns[is_guarded]] = guard[is_guarded]
    choices, guards = choice[options], guards[options]

    needs_one = ~np.isin(choices, choices[guards < 0])
    kept, line = np.unique(choices[needs_one], return_inverse=True)
    covers = sparse.csr_array((np.ones(len(line)), (line, guards[needs_one])), (len(kept), size)).minimum(1.0)
    is_gone, upper = np.isin(owner, choices), program.upper.copy()
    upper[options] = 0.0
    free_below, free_above = np.where(is_gone, [[-np.inf], [np.inf]], [program.row_lower, program.row_upper])
    rest = replace(program, upper=upper, row_lower=free_below, row_upper=free_above)
    return Covers(rest.with_rows(covers, 1.0, np.inf), options, choices, guards)
