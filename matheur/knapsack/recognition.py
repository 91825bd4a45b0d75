"""Finds a multidimensional knapsack inside a Program."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.problem import Recognised
from matheur.knapsack.instance import Instance

_MOST_CELLS = 20_000_000
_LEAST_DENSITY = 0.3


def recognise(program: Program) -> Recognised[Instance] | None:
    """Binaries that pay, under dense rows that they use up. A binary that costs is read as its item left out."""
    items = np.flatnonzero(program.binary)
    paying = program.cost[items]
    if len(items) < max(2, 0.8 * program.size) or np.count_nonzero(paying) < 0.5 * len(items):
        return None
    lengths = np.diff(program.matrix.indptr)
    if (lengths >= _LEAST_DENSITY * len(items)).sum() < max(1, 0.2 * program.height) or program.height * len(
        items
    ) > _MOST_CELLS:
        return None
    flipped = paying > 0 if paying.all() else (paying > 0) | ((paying == 0) & (paying.sum() > 0))
    signs = np.where(flipped, -1.0, 1.0)
    rows = program.by_column[:, items].toarray()
    base = rows[:, flipped].sum(axis=1)
    rows *= signs
    only_items = np.count_nonzero(rows, axis=1) == lengths
    rising = only_items & (rows >= 0).all(axis=1) & np.isfinite(program.row_upper)
    falling = only_items & (rows <= 0).all(axis=1) & np.isfinite(program.row_lower) & ~rising
    capacities = np.append((program.row_upper - base)[rising], (base - program.row_lower)[falling])
    # The other side of each row must hold even with no item taken.
    whole = (rising & (program.row_lower <= base)) | (falling & (program.row_upper >= base))
    if whole.sum() < max(1, 0.5 * program.height) or (capacities < 0).any():
        return None

    def to_values(taken: Array) -> Array:
        values = np.full(program.size, np.nan)
        values[items] = np.where(flipped, 1 - taken, taken)
        return values

    instance = Instance(-paying * signs, np.vstack([rows[rising], -rows[falling]]), capacities)
    exact = whole.all() and len(items) == program.size
    return Recognised(instance, to_values, program.offset + float(paying[flipped].sum()) if exact else None)
