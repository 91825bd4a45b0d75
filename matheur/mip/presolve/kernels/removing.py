"""Removing variables: those that no row keeps from their cheaper bound, and those that an equation ties to another.

Both reductions are described by Achterberg, Bixby, Gu, Rothberg and Weninger (2020).
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.sparse import Compressed, signed

_SWEEPS = 4
_WIDEST_RATIO = 1e3  # between an equation's two coefficients, so that substitution does not magnify the tolerance
_FAR = 1e6  # a bound from here on stands for none, and a variable fixed there would swamp its rows


class Ties(NamedTuple):
    """Each variable is `shift + factor * leader`. One that is tied to no other leads itself."""

    leader: Array
    factor: Array
    shift: Array
    is_used: Array  # of each row, whether it made a tie


@part
def _lock(rows: Compressed, row: int, lower: float, upper: float, box: Array, is_locked: Array) -> None:
    """Mark each way, down or up, in which a variable of this row could break it."""
    least = most = 0.0
    for entry in range(rows.start[row], rows.start[row + 1]):
        column, value = rows.indices[entry], rows.value[entry]
        least += value * box[int(value < 0), column]
        most += value * box[int(value > 0), column]
    above, below = not most <= upper + 1e-9, not least >= lower - 1e-9
    for entry in range(rows.start[row], rows.start[row + 1]):
        is_locked[int(rows.value[entry] > 0), rows.indices[entry]] |= above
        is_locked[int(rows.value[entry] < 0), rows.indices[entry]] |= below


@kernel
def fix_dominated(rows: Compressed, sides: Array, cost: Array, box: Array, is_locked: Array) -> None:
    """`sides` holds the rows' bounds as `box` does the variables'. `is_locked` is scratch, of the shape of `box`."""
    for _ in range(_SWEEPS):
        for column in range(len(cost)):
            is_locked[0, column], is_locked[1, column] = cost[column] < 0, cost[column] > 0
        for row in range(sides.shape[1]):
            _lock(rows, row, sides[0, row], sides[1, row], box, is_locked)
        fixed = 0
        for column in range(len(cost)):
            for way in range(2):
                if not is_locked[way, column] and box[0, column] < box[1, column] and abs(box[way, column]) < _FAR:
                    box[1 - way, column] = box[way, column]
                    fixed += 1
        if not fixed:
            break


@part
def _follow(ties: Ties, column: int) -> int:
    """Tie a variable straight to the end of its chain, which is returned."""
    while ties.leader[ties.leader[column]] != ties.leader[column]:
        between = ties.leader[column]
        ties.shift[column] += ties.factor[column] * ties.shift[between]
        ties.factor[column] *= ties.factor[between]
        ties.leader[column] = ties.leader[between]
    return signed(ties.leader[column])


@inline
def _is_whole(number: float) -> bool:
    return bool(abs(number - np.floor(number + 0.5)) < 1e-9)


@part
def _tie(ties: Ties, column: int, leader: int, factor: float, shift: float, box: Array, integer: Array) -> bool:
    """The leader takes over the variable's bounds. False where it could not take over its integrality too."""
    if integer[column] and not (integer[leader] and _is_whole(factor) and _is_whole(shift)):
        return False
    lower, upper = (box[int(factor < 0), column] - shift) / factor, (box[int(factor > 0), column] - shift) / factor
    if integer[leader]:
        lower, upper = np.ceil(lower - 1e-6), np.floor(upper + 1e-6)
    lower, upper = max(lower, box[0, leader]), min(upper, box[1, leader])
    if lower >= upper:  # the LP will find that out
        return False
    box[0, leader], box[1, leader] = lower, upper
    ties.leader[column], ties.factor[column], ties.shift[column] = leader, factor, shift
    return True


@part
def _tie_by(rows: Compressed, row: int, side: float, box: Array, integer: Array, ties: Ties) -> bool:
    """If this equation has just two leaders that are not fixed."""
    first, second, first_value, second_value = -1, -1, 0.0, 0.0
    for entry in range(rows.start[row], rows.start[row + 1]):
        column = signed(rows.indices[entry])
        leader = _follow(ties, column)
        side, value = side - rows.value[entry] * ties.shift[column], rows.value[entry] * ties.factor[column]
        if box[0, leader] == box[1, leader]:
            side -= value * box[0, leader]
        elif first < 0 or first == leader:
            first, first_value = leader, first_value + value
        elif second < 0 or second == leader:
            second, second_value = leader, second_value + value
        else:
            return False
    if not abs(first_value) / _WIDEST_RATIO < abs(second_value) < abs(first_value) * _WIDEST_RATIO:
        return False
    if min(abs(first_value), abs(second_value)) < 1e-6:
        return False
    # The later variable is the first choice, which keeps a chain of periods flat.
    if second < first:
        first, second, first_value, second_value = second, first, second_value, first_value
    return _tie(ties, second, first, -first_value / second_value, side / second_value, box, integer) or _tie(
        ties, first, second, -second_value / first_value, side / first_value, box, integer
    )


@kernel
def tie_pairs(rows: Compressed, sides: Array, box: Array, integer: Array, ties: Ties) -> None:
    """`ties` must start with each variable as its own leader."""
    for _ in range(_SWEEPS):
        tied = 0
        for row in range(sides.shape[1]):
            if sides[0, row] == sides[1, row] and not ties.is_used[row]:
                ties.is_used[row] = _tie_by(rows, row, sides[0, row], box, integer, ties)
                tied += ties.is_used[row]
        if not tied:
            break
    for column in range(len(integer)):
        _follow(ties, column)
