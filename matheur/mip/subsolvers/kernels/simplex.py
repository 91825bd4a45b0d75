"""The dual simplex method for `A x = 0` with finite bounds on every variable, so that any basis can start it.

It prices by steepest edge (Forrest and Goldfarb 1992), and its ratio test flips bounds (Koberstein 2005).
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.core.kernels.sparse import Compressed
from matheur.mip.subsolvers.kernels.factoring import (
    COUNT,
    ENTRIES,
    TINY,
    Etas,
    add_entry,
    close_eta,
    factorise,
    solve_column,
    solve_row,
)

_PRIMAL_SLACK, _DUAL_SLACK, _LEAST_PIVOT = 2e-8, 1e-9, 1e-7
SOLVED, CUT_OFF, PAUSED = range(3)
COST, LOWER, UPPER, VALUE, REDUCED, WEIGHT, TABLEAU = range(7)  # the rows of `Lp.variables`
OBJECTIVE, WORK, CREDIT, FRESH_ENTRIES = range(4)  # CREDIT: work left until a new factorisation pays


class Lp(NamedTuple):
    columns: Compressed
    rows: Compressed
    variables: Array
    basic: Array
    head: Array  # each row's basic variable
    etas: Etas
    vectors: Array  # three, as long as a column
    scratch: Array
    totals: Array


@inline
def _add_line(matrix: Compressed, line: int, factor: float, vector: Array) -> None:
    for entry in range(matrix.start[line], matrix.start[line + 1]):
        vector[matrix.indices[entry]] += factor * matrix.value[entry]


@inline
def _clear(vector: Array) -> None:
    for place in range(len(vector)):
        vector[place] = 0.0


@part
def settle(lp: Lp) -> None:
    """After a change of bounds: put each nonbasic variable where its reduced cost wants it, and the rest to fit."""
    lower, upper, x, reduced = lp.variables[LOWER], lp.variables[UPPER], lp.variables[VALUE], lp.variables[REDUCED]
    rest, objective = lp.vectors[0], 0.0
    _clear(rest)
    for column in range(len(x)):
        if not lp.basic[column]:
            pull = reduced[column] if abs(reduced[column]) > 10 * _DUAL_SLACK else upper[column] - x[column] - TINY
            x[column] = lower[column] if pull > 0 else upper[column]
            if x[column] != 0.0:
                _add_line(lp.columns, column, -x[column], rest)
                objective += lp.variables[COST, column] * x[column]
    solve_column(lp.etas, rest, 0)
    for row in range(len(rest)):
        x[lp.head[row]] = rest[row]
        objective += lp.variables[COST, lp.head[row]] * rest[row]
    lp.totals[OBJECTIVE] = objective
    lp.totals[WORK] += 4 * len(x) + 6 * len(rest) + lp.etas.sizes[ENTRIES]


@part
def _refresh(lp: Lp) -> None:
    duals, reduced = lp.vectors[0], lp.variables[REDUCED]
    work = factorise(lp.columns, lp.rows, lp.basic, lp.head, lp.etas, duals, lp.scratch)
    for row in range(len(duals)):
        duals[row] = lp.variables[COST, lp.head[row]]
    solve_row(lp.etas, duals)
    for column in range(len(reduced)):
        reduced[column] = lp.variables[COST, column]
    for row in range(len(duals)):
        _add_line(lp.rows, row, -duals[row], reduced)
    settle(lp)
    lp.totals[WORK] += work
    lp.totals[CREDIT], lp.totals[FRESH_ENTRIES] = work, lp.etas.sizes[ENTRIES]


@part
def _leaving_row(variables: Array, head: Array) -> int:
    chosen, most = -1, 0.0
    for row in range(len(head)):
        column = head[row]
        x = variables[VALUE, column]
        excess = variables[LOWER, column] - x if x < variables[LOWER, column] else x - variables[UPPER, column]
        if excess > _PRIMAL_SLACK and excess * excess > most * variables[WEIGHT, column]:
            chosen, most = row, excess * excess / variables[WEIGHT, column]
    return chosen


@part
def _entering(variables: Array, basic: Array, candidates: Array, excess: float) -> tuple[int, int]:
    """The entering variable, or -1 if nothing can undo `excess`; and how many of `candidates` flip."""
    lower, upper, tableau, reduced = variables[LOWER], variables[UPPER], variables[TABLEAU], variables[REDUCED]
    count = flips = 0
    for column in range(len(tableau)):
        if abs(tableau[column]) > _LEAST_PIVOT and lower[column] < upper[column] and not basic[column]:
            candidates[count] = column
            count += (tableau[column] * excess > 0) == (variables[VALUE, column] < upper[column])
    slope = abs(excess)
    while flips < count:
        reach = np.inf
        for column in candidates[flips:count]:
            if abs(reduced[column]) + _DUAL_SLACK < reach * abs(tableau[column]):
                reach = (abs(reduced[column]) + _DUAL_SLACK) / abs(tableau[column])
        end, chosen = flips, -1
        for place in range(flips, count):
            column = candidates[place]
            if abs(reduced[column]) <= reach * abs(tableau[column]) * (1 + 1e-9):
                candidates[place], candidates[end] = candidates[end], column
                end += 1
                slope -= abs(tableau[column]) * (upper[column] - lower[column])
                if chosen < 0 or abs(tableau[column]) > abs(tableau[chosen]):
                    chosen = column
        if slope <= _PRIMAL_SLACK or chosen < 0:
            return chosen, flips
        flips = end
    return -1, 0


@part
def _flip(lp: Lp, columns: Array) -> None:
    x, shift = lp.variables[VALUE], lp.vectors[2]
    _clear(shift)
    for column in columns:
        goal = lp.variables[UPPER if x[column] < lp.variables[UPPER, column] else LOWER, column]
        _add_line(lp.columns, column, goal - x[column], shift)
        lp.totals[OBJECTIVE] += lp.variables[REDUCED, column] * (goal - x[column])
        x[column] = goal
    solve_column(lp.etas, shift, 0)
    for row in range(len(shift)):
        x[lp.head[row]] -= shift[row]


@part
def _exchange(lp: Lp, row: int, entering: int, goal: float, norm: float) -> None:
    """The basic variable of `row` leaves at `goal`. `norm` is the squared length of that row of the inverse."""
    x, reduced, weight = lp.variables[VALUE], lp.variables[REDUCED], lp.variables[WEIGHT]
    edge, column, etas, leaving = lp.vectors[0], lp.vectors[1], lp.etas, lp.head[row]
    pivot, begin = column[row], etas.sizes[ENTRIES]
    step, dual_step = (x[leaving] - goal) / pivot, reduced[entering] / pivot
    lp.totals[OBJECTIVE] += reduced[entering] * step
    for other in range(len(reduced)):
        reduced[other] -= dual_step * lp.variables[TABLEAU, other]
    solve_column(etas, edge, 0)
    for other in range(len(column)):
        if abs(column[other]) > TINY and other != row:
            add_entry(etas, other, column[other])
            variable, ratio = lp.head[other], column[other] / pivot
            x[variable] -= step * column[other]
            updated = weight[variable] + ratio * (ratio * norm - 2 * edge[other])
            weight[variable] = updated if updated > 1e-4 + ratio * ratio * 1e-2 else 1e-4 + ratio * ratio * 1e-2
    etas.sizes[COUNT] += close_eta(etas, etas.sizes[COUNT], row, pivot, begin)
    x[entering] += step
    x[leaving], reduced[entering], weight[entering] = goal, 0.0, norm / (pivot * pivot)
    lp.head[row], lp.basic[entering], lp.basic[leaving] = entering, True, False


@part
def optimise(lp: Lp, cutoff: float, work_limit: float) -> int:
    """Pivot until the LP is solved, or is infeasible or dearer than `cutoff`, or the work is done."""
    x, tableau, inverse_row, column = lp.variables[VALUE], lp.variables[TABLEAU], lp.vectors[0], lp.vectors[1]
    totals, sizes = lp.totals, lp.etas.sizes
    while totals[WORK] < work_limit:
        full = sizes[COUNT] + 1 >= len(lp.etas.pivot) or sizes[ENTRIES] + len(column) > len(lp.etas.indices)
        fresh = full or totals[CREDIT] <= 0
        if fresh:
            _refresh(lp)
        if not totals[OBJECTIVE] <= cutoff:
            return CUT_OFF
        row = _leaving_row(lp.variables, lp.head)
        if row < 0:
            return SOLVED
        leaving, norm = lp.head[row], 0.0
        goal = lp.variables[LOWER if x[leaving] < lp.variables[LOWER, leaving] else UPPER, leaving]
        _clear(inverse_row)
        _clear(tableau)
        inverse_row[row] = 1.0
        solve_row(lp.etas, inverse_row)
        for other in range(len(inverse_row)):
            if inverse_row[other] != 0.0:
                norm += inverse_row[other] ** 2
                _add_line(lp.rows, other, inverse_row[other], tableau)
                totals[WORK] += 10 + 2 * (lp.rows.start[other + 1] - lp.rows.start[other])
        entering, flips = _entering(lp.variables, lp.basic, lp.scratch[0], x[leaving] - goal)
        totals[WORK] += 2 * len(x) + 6 * len(column) + 2 * sizes[ENTRIES] + 8 * sizes[COUNT]
        if entering < 0:
            return CUT_OFF
        _clear(column)
        _add_line(lp.columns, entering, 1.0, column)
        solve_column(lp.etas, column, 0)
        if not abs(column[row] - tableau[entering]) < 1e-6 * abs(column[row]):  # the two ways to the pivot disagree
            totals[CREDIT] = 0.0
            if fresh:
                return CUT_OFF
            continue
        if flips:
            _flip(lp, lp.scratch[0, :flips])
        _exchange(lp, row, entering, goal, norm)
        totals[CREDIT] -= 2 * (sizes[ENTRIES] - totals[FRESH_ENTRIES]) + 100
    return PAUSED
