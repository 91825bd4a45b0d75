"""The dual simplex method for `A x = 0` with finite bounds on every variable, so that any basis can start it.

It prices by steepest edge (Forrest and Goldfarb 1992), and its ratio test flips bounds (Koberstein 2005). Between
factorisations, the cost of a pivot or of a change of bounds follows the nonzeros that it meets, not the LP's size.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.core.kernels.sparse import Compressed, signed
from matheur.mip.subsolvers.kernels.etas import (
    COUNT,
    ENTRIES,
    WORK,
    Etas,
    add_entry,
    close_eta,
    inverse_row,
    link,
    solve_column,
    solve_dense_row,
)
from matheur.mip.subsolvers.kernels.factoring import factorise
from matheur.mip.subsolvers.kernels.vectors import (
    LISTED,
    TINY,
    Vector,
    add_line,
    add_line_unlisted,
    clear,
    enlist,
    is_dense,
    relist,
)

_PRIMAL_SLACK, _DUAL_SLACK, _LEAST_PIVOT = 2e-8, 1e-9, 1e-7
SOLVED, CUT_OFF, PAUSED = range(3)
COST, LOWER, UPPER, VALUE, REDUCED, WEIGHT = range(6)  # the rows of `Lp.variables`
OBJECTIVE, CREDIT, FRESH_ENTRIES = range(3)  # CREDIT: work left until a new factorisation pays


class Lp(NamedTuple):
    columns: Compressed
    rows: Compressed
    variables: Array
    basic: Array
    head: Array  # each row's basic variable
    row_of: Array  # each basic variable's row
    etas: Etas
    excess: Vector  # of each row: the square of its basic variable's distance from its bounds
    edge: Vector  # the leaving row of the inverse
    tableau: Vector  # and of the tableau
    column: Vector  # the entering one
    shift: Vector  # of the rows, by nonbasic variables that have moved since the basic ones were fitted
    scratch: Array
    totals: Array


@inline
def _measure_excess(lp: Lp, row: int) -> None:
    variables, column = lp.variables, lp.head[row]
    x = variables[VALUE, column]
    excess = max(variables[LOWER, column] - x, x - variables[UPPER, column])
    lp.excess.value[row] = excess * excess if excess > _PRIMAL_SLACK else 0.0
    if excess > _PRIMAL_SLACK:
        enlist(lp.excess, row)


@inline
def _wanted_bound(variables: Array, column: int) -> float:
    """Where a nonbasic variable's reduced cost wants it."""
    reduced, upper = variables[REDUCED, column], variables[UPPER, column]
    pull = reduced if abs(reduced) > 10 * _DUAL_SLACK else upper - variables[VALUE, column] - TINY
    return float(variables[LOWER, column] if pull > 0 else upper)


@inline
def _move_nonbasic(lp: Lp, column: int, goal: float) -> None:
    step, lp.variables[VALUE, column] = goal - lp.variables[VALUE, column], goal
    if step != 0.0:
        add_line(lp.columns, column, step, lp.shift)
        lp.totals[OBJECTIVE] += lp.variables[REDUCED, column] * step


@inline
def set_bounds(lp: Lp, column: int, lower: float, upper: float) -> None:
    """Call `fit_basic` after the last of these."""
    lp.variables[LOWER, column], lp.variables[UPPER, column] = lower, upper
    if lp.basic[column]:
        _measure_excess(lp, lp.row_of[column])
    else:
        _move_nonbasic(lp, column, _wanted_bound(lp.variables, column))


@part
def fit_basic(lp: Lp) -> None:
    """Move the basic variables to make up for the shift."""
    if lp.shift.counts[LISTED]:
        solve_column(lp.etas, lp.shift)
        for row in lp.shift.places[: lp.shift.counts[LISTED]]:
            lp.variables[VALUE, lp.head[row]] -= lp.shift.value[row]
            _measure_excess(lp, row)
        lp.etas.sizes[WORK] += 6 * lp.shift.counts[LISTED]
        clear(lp.shift)


@part
def _refresh(lp: Lp) -> None:
    """Factorise the basis, and work out the reduced costs and the point afresh."""
    variables, duals = lp.variables, lp.edge
    x, cost, reduced = variables[VALUE], variables[COST], variables[REDUCED]
    work = factorise(lp.columns, lp.rows, lp.basic, lp.head, lp.etas, duals.value, lp.scratch)
    for row in range(len(lp.head)):
        duals.value[row], x[lp.head[row]], lp.row_of[lp.head[row]] = cost[lp.head[row]], 0.0, row
    solve_dense_row(lp.etas, duals)
    for column in range(len(reduced)):
        reduced[column] = cost[column]
    for row in duals.places[: duals.counts[LISTED]]:
        add_line_unlisted(lp.rows, row, -duals.value[row], reduced)
    for column in range(len(x)):
        if not lp.basic[column]:
            goal, x[column] = _wanted_bound(variables, column), 0.0
            _move_nonbasic(lp, column, goal)
    fit_basic(lp)
    objective = 0.0
    for column in range(len(x)):
        objective += cost[column] * x[column]
    for row in range(len(lp.head)):
        _measure_excess(lp, row)
    work += 6 * len(x) + 10 * len(lp.head)
    lp.etas.sizes[WORK] += work
    lp.totals[OBJECTIVE], lp.totals[CREDIT], lp.totals[FRESH_ENTRIES] = objective, work, lp.etas.sizes[ENTRIES]


@inline
def _leaving_row(lp: Lp) -> int:
    """On the way, rows that are within bounds again leave the list."""
    excess, chosen, most, count = lp.excess, -1, 0.0, 0
    for row in excess.places[: excess.counts[LISTED]]:
        square = excess.value[row]
        excess.places[count], excess.is_listed[row] = row, square > 0
        count += square > 0
        weight = lp.variables[WEIGHT, lp.head[row]]
        if square > most * weight:
            chosen, most = signed(row), square / weight
    lp.etas.sizes[WORK] += 3 * excess.counts[LISTED]
    excess.counts[LISTED] = count
    return chosen


@part
def _price(rows: Compressed, edge: Vector, tableau: Vector) -> int:
    """Make the tableau's row. Returns the work done."""
    entries = 0
    for row in edge.places[: edge.counts[LISTED]]:
        entries += signed(rows.start[row + 1] - rows.start[row])
    clear(tableau)
    if is_dense(tableau, entries // 4):
        for row in edge.places[: edge.counts[LISTED]]:
            add_line_unlisted(rows, row, edge.value[row], tableau.value)
        relist(tableau)
    else:
        for row in edge.places[: edge.counts[LISTED]]:
            add_line(rows, row, edge.value[row], tableau)
    return int(2 * entries + 10 * edge.counts[LISTED] + 6 * tableau.counts[LISTED])


@part
def _entering(variables: Array, basic: Array, row: Vector, candidates: Array, excess: float) -> tuple[int, int]:
    """The entering variable, or -1 if nothing can undo `excess`; and how many of `candidates` flip."""
    lower, upper, tableau, reduced = variables[LOWER], variables[UPPER], row.value, variables[REDUCED]
    count = flips = 0
    for column in row.places[: row.counts[LISTED]]:
        can_move = (abs(tableau[column]) > _LEAST_PIVOT) & (lower[column] < upper[column]) & (not basic[column])
        candidates[count] = column
        count += can_move & ((tableau[column] * excess > 0) == (variables[VALUE, column] < upper[column]))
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


@inline
def _exchange(lp: Lp, row: int, entering: int, goal: float) -> None:
    """The basic variable of `row` leaves at `goal`."""
    x, reduced, weight = lp.variables[VALUE], lp.variables[REDUCED], lp.variables[WEIGHT]
    edge, column, etas, leaving = lp.edge.value, lp.column.value, lp.etas, lp.head[row]
    pivot, begin, norm = column[row], etas.sizes[ENTRIES], 0.0
    step, dual_step = (x[leaving] - goal) / pivot, reduced[entering] / pivot
    lp.totals[OBJECTIVE] += reduced[entering] * step
    for other in lp.tableau.places[: lp.tableau.counts[LISTED]]:
        reduced[other] -= dual_step * lp.tableau.value[other]
    for other in lp.edge.places[: lp.edge.counts[LISTED]]:
        norm += edge[other] * edge[other]
    solve_column(etas, lp.edge)
    for other in lp.column.places[: lp.column.counts[LISTED]]:
        if abs(column[other]) > TINY and other != row:
            add_entry(etas, other, column[other])
            variable, ratio = lp.head[other], column[other] / pivot
            x[variable] -= step * column[other]
            updated = weight[variable] + ratio * (ratio * norm - 2 * edge[other])
            weight[variable] = max(updated, 1e-4 + ratio * ratio * 1e-2)
            _measure_excess(lp, other)
    if close_eta(etas, etas.sizes[COUNT], row, pivot, begin):
        etas.sizes[COUNT] += 1
        link(etas, etas.sizes[COUNT] - 1)
    x[entering] += step
    x[leaving], reduced[entering], weight[entering] = goal, 0.0, norm / (pivot * pivot)
    lp.head[row], lp.row_of[entering], lp.basic[entering], lp.basic[leaving] = entering, row, True, False
    _measure_excess(lp, row)
    etas.sizes[WORK] += 12 * lp.column.counts[LISTED] + 200


@part
def optimise(lp: Lp, cutoff: float, work_limit: float) -> int:
    """Pivot until the LP is solved, or is infeasible or dearer than `cutoff`, or the work is done."""
    variables, totals, sizes = lp.variables, lp.totals, lp.etas.sizes
    x, column = variables[VALUE], lp.column.value
    while sizes[WORK] < work_limit:
        full = sizes[COUNT] + 1 >= len(lp.etas.spans) or sizes[ENTRIES] + len(column) >= len(lp.etas.indices)
        fresh = full or totals[CREDIT] <= 0
        if fresh:
            _refresh(lp)
        if not totals[OBJECTIVE] <= cutoff:
            return CUT_OFF
        row, work_before = _leaving_row(lp), sizes[WORK]
        if row < 0:
            return SOLVED
        leaving = lp.head[row]
        goal = variables[LOWER if x[leaving] < variables[LOWER, leaving] else UPPER, leaving]
        clear(lp.edge)
        inverse_row(lp.etas, row, lp.edge)
        pricing = _price(lp.rows, lp.edge, lp.tableau)
        sizes[WORK] += pricing
        entering, flips = _entering(variables, lp.basic, lp.tableau, lp.scratch[0], x[leaving] - goal)
        if entering < 0:
            return CUT_OFF
        clear(lp.column)
        add_line(lp.columns, entering, 1.0, lp.column)
        solve_column(lp.etas, lp.column)
        if not abs(column[row] - lp.tableau.value[entering]) < 1e-6 * abs(column[row]):  # the two ways disagree
            totals[CREDIT] = 0.0
            if fresh:
                return CUT_OFF
            continue
        for other in lp.scratch[0, :flips]:
            _move_nonbasic(lp, other, variables[UPPER if x[other] < variables[UPPER, other] else LOWER, other])
        fit_basic(lp)
        _exchange(lp, row, entering, goal)
        # The solves' work in the etas of pivots is what a new factorisation would save.
        totals[CREDIT] -= (sizes[WORK] - work_before - pricing) * (1 - totals[FRESH_ENTRIES] / (sizes[ENTRIES] + 1))
    return PAUSED
