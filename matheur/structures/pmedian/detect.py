"""Finds the assignment formulation of a p-median or a facility location problem."""

from typing import NamedTuple

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.analysis.rows import Sums
from matheur.core import limits
from matheur.core.arrays import Array
from matheur.structures.pmedian.capacities import SiteLimits, limits_in
from matheur.structures.pmedian.pairs import Pairs, pairs_in

_MOSTLY = 0.9  # of the rows and the variables; many models have fixed charges, and few of them are this problem
_MOST_CELLS_PER_PAIR, _FREE_CELLS = 50, 1_000_000  # of the dense customers x sites matrix


class Layout(NamedTuple):
    pairs: Pairs
    limits: SiteLimits
    sums: Sums
    explained_rows: Array


def detect(analysis: Analysis) -> Layout | None:
    program, rows = analysis.program, analysis.rows
    if program.integer.sum() < 2 or np.count_nonzero((program.row_upper == 0) | (program.row_lower == 0)) < 2:
        return None
    if (pairs := pairs_in(rows)) is None:
        return None
    if np.prod(pairs.shape) > min(limits.MATRIX_CELLS, _FREE_CELLS + _MOST_CELLS_PER_PAIR * len(pairs.serves)):
        return None
    found = limits_in(rows, pairs)
    explained = found.rows | pairs.serving | (np.arange(program.height) == pairs.counting_row)
    is_mostly = explained.mean() >= _MOSTLY and pairs.variables >= _MOSTLY * program.size
    return Layout(pairs, found, rows.sums, explained) if is_mostly or pairs.counting_row is not None else None
