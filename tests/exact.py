"""The optimum of a tiny model in exact arithmetic: an LP in whole numbers for every choice of the integers."""

import itertools
import math
from fractions import Fraction

import numpy as np

FAR = 5000  # a side beyond this is what a big M leaves when its row is switched off


def exact_answer(program):
    """The status and the optimum. The integers must be bounded, and the other variables bounded below.

    An LP does not see the rows that are switched off, unless its answer would break one.
    """
    whole, real = np.flatnonzero(program.integer), np.flatnonzero(~program.integer)
    dense, sign = program.matrix.toarray(), -1 if program.maximize else 1
    rows = np.vstack([dense, -dense, np.eye(program.size)[real]])
    sides = np.concatenate([program.row_upper, -program.row_lower, program.upper[real]])
    rows = np.array([_whole(row)[0] for row in np.column_stack([rows, sides])[np.isfinite(sides)]], dtype=object)
    rows = rows.reshape(-1, program.size + 1)
    cost, unit = _whole(sign * program.cost)
    cost, point, best = np.array(cost, dtype=object), np.array([int(low) for low in program.lower], dtype=object), None
    lefts = rows[:, real].tolist()
    reach = [FAR * max(map(abs, left), default=0) for left in lefts]
    for choice in itertools.product(*(range(int(program.lower[j]), int(program.upper[j]) + 1) for j in whole)):
        point[whole] = choice
        room = (rows[:, -1] - rows[:, :-1] @ point).tolist()
        if any(side < 0 and not far for side, far in zip(room, reach, strict=True)):
            continue
        lp = [([*left, side], side > far) for left, side, far in zip(lefts, room, reach, strict=True) if far]
        off = [row for row, is_off in lp if is_off]
        value, x = _simplex([row for row, is_off in lp if not is_off], cost[real].tolist())
        if off and value < math.inf and (x is None or any(np.dot(row[:-1], x) > row[-1] for row in off)):
            value, x = _simplex([row for row, _ in lp], cost[real].tolist())
        if value == -math.inf:
            return "unbounded", None
        if x is not None and (best is None or value + cost @ point < best):
            best = value + cost @ point
    return ("infeasible", None) if best is None else ("optimal", sign * float(best / unit) + program.offset)


def _whole(numbers):
    """The numbers times the least power of 2 that makes them whole, and that power."""
    ratios = [float(number).as_integer_ratio() for number in numbers]
    unit = max(below for _, below in ratios)
    return [above * (unit // below) for above, below in ratios], unit


def _simplex(rows, cost):
    """Minimise over x >= 0 with `row[:-1] @ x <= row[-1]`, by the criss-cross rule (Terlaky 1985) on integer pivots."""
    table, size, scale = [*map(list, rows), [*cost, 0]], len(cost), 1
    outside, inside = list(range(size)), list(range(size, size + len(rows)))
    while True:
        short = [(inside[i], i, None) for i in range(len(rows)) if table[i][-1] < 0]
        gaining = [(outside[j], None, j) for j in range(size) if table[-1][j] < 0]
        if not short and not gaining:
            values = {name: Fraction(table[i][-1], scale) for i, name in enumerate(inside)}
            return Fraction(-table[-1][-1], scale), [values.get(j, 0) for j in range(size)]
        _, i, j = min(short + gaining)
        if j is None:
            j = min((j for j in range(size) if table[i][j] < 0), key=outside.__getitem__, default=None)
            if j is None:
                return math.inf, None
        else:
            i = min((i for i in range(len(rows)) if table[i][j] > 0), key=inside.__getitem__, default=None)
            if i is None:
                return (math.inf if _simplex(rows, [0] * size)[1] is None else -math.inf), None
        line, flip = table[i], 1 if table[i][j] > 0 else -1
        pivot = flip * line[j]
        for k, row in enumerate(table):
            factor = flip * row[j]
            if k == i:
                table[k] = [flip * entry for entry in line]
            else:
                table[k] = [(entry * pivot - factor * other) // scale for entry, other in zip(row, line, strict=True)]
            table[k][j] = flip * scale if k == i else -factor
        scale, inside[i], outside[j] = pivot, outside[j], inside[i]
