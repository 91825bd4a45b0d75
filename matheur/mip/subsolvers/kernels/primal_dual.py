"""Steps of the reflected Halpern primal-dual hybrid gradient method for an LP (Lu and Yang 2024)."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import kernel
from matheur.core.kernels.sparse import Compressed

POINT, ANCHOR, RESULT, CHANGE = range(4)  # the rows of `Side.state`


class Side(NamedTuple):
    """The primal side, with the columns' bounds, or the dual side, with the rows'."""

    lower: Array
    upper: Array
    state: Array


@kernel
def iterate(
    columns: Compressed, cost: Array, primal: Side, dual: Side, step: float, weight: float, first: int, count: int
) -> None:
    """Take `count` steps, after `first` since the anchor was set. Only RESULT is sure to be within its bounds."""
    x, y, activity = primal.state, dual.state, np.zeros(len(dual.lower))
    duals, primal_step, dual_step = y[POINT], step / weight, step * weight
    for number in range(first, first + count):
        pull, is_last = 1 / (number + 2), number == first + count - 1
        for column in range(len(cost)):
            price = cost[column]
            for entry in range(columns.start[column], columns.start[column + 1]):
                price -= columns.value[entry] * duals[columns.indices[entry]]
            old = x[POINT, column]
            new = min(max(old - primal_step * price, primal.lower[column]), primal.upper[column])
            reflected = 2 * new - old
            x[POINT, column] = reflected + pull * (x[ANCHOR, column] - reflected)
            if is_last:
                x[RESULT, column], x[CHANGE, column] = new, new - old
            if reflected != 0:
                for entry in range(columns.start[column], columns.start[column + 1]):
                    activity[columns.indices[entry]] += columns.value[entry] * reflected
        for row in range(len(duals)):
            old, level, activity[row] = duals[row], activity[row], 0.0
            new = max(0.0, old + dual_step * (dual.lower[row] - level))
            new += min(0.0, old + dual_step * (dual.upper[row] - level))
            reflected = 2 * new - old
            duals[row] = reflected + pull * (y[ANCHOR, row] - reflected)
            if is_last:
                y[RESULT, row], y[CHANGE, row] = new, new - old
