"""Tightening the variables' bounds by what each row implies (Savelsbergh 1994), once, before a search.

Every search uses the propagator in `subsolvers/propagation`. That one needs finite bounds, which this helps to find,
and its tolerance leaves continuous variables unfixed. Setting it up would nearly double a sub-MIP's presolve.
"""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import kernel, part
from matheur.core.kernels.sparse import Compressed

_SWEEPS = 6


@part
def _tighten_by(rows: Compressed, row: int, sign: float, side: float, box: Array, integer: Array) -> bool:
    """By `sign * row <= side`. Returns whether a bound moved."""
    least, unbounded, moved = 0.0, 0, False
    for entry in range(rows.start[row], rows.start[row + 1]):
        value = sign * rows.value[entry]
        term = value * box[int(value < 0), rows.indices[entry]]
        unbounded += term == -np.inf
        least += 0.0 if term == -np.inf else term
    if unbounded > 1:
        return False
    for entry in range(rows.start[row], rows.start[row + 1]):
        column, value = rows.indices[entry], sign * rows.value[entry]
        near, far, way = box[int(value < 0), column], box[int(value > 0), column], 1.0 if value > 0 else -1.0
        if unbounded and abs(near) < np.inf:
            continue
        # From here on in the direction in which the variable uses up the row.
        reach = (side - least + (0.0 if unbounded else value * near)) / abs(value)
        reach = np.floor(reach + 1e-6) if integer[column] else reach
        reach = way * near if reach < way * near + 1e-9 else reach
        if reach < way * far - 1e-9 and abs(reach) < 1e9:
            box[int(value > 0), column], moved = way * reach, True
    return moved


@kernel
def propagate(rows: Compressed, row_lower: Array, row_upper: Array, box: Array, integer: Array) -> None:
    """`box` holds the lower and the upper bounds. They never cross: an infeasible row is left for the LP to find."""
    for _ in range(_SWEEPS):
        moved = False
        for row in range(len(row_lower)):
            if row_upper[row] < np.inf:
                moved |= _tighten_by(rows, row, 1.0, row_upper[row], box, integer)
            if row_lower[row] > -np.inf:
                moved |= _tighten_by(rows, row, -1.0, -row_lower[row], box, integer)
        if not moved:
            break
