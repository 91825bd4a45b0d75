"""Stages new values of decisions, brings their dependents along, and then commits or undoes them.

A move is `stage` for each of its variables, and `settle`. The totals then hold its cost and its change in weighted
violation. More may be staged on top, and `undo` goes back to any earlier `mark`.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, in_place_kernel, inline
from matheur.core.kernels.index_set import IndexSet, set_member
from matheur.core.kernels.references import by_reference
from matheur.core.kernels.sparse import Compressed, signed
from matheur.evaluation.kernels.sides import SIDES, SLACK, Record, excess, penalty

ROW = np.dtype(
    [
        ("activity", "f8"),
        ("defined", "i8"),  # the dependent that it defines, or -1
        *SIDES,
        ("weight", "f8"),
        ("scale", "f8"),  # one over its usual coefficient
    ]
)
VARIABLE = np.dtype(
    [
        *((name, "f8") for name in ("lower", "upper", "cost", "direction", "is_integer")),
        ("level", "i8"),
        ("witness", "i8"),  # the entry of `defining` that holds a dependent at its value, or -1
        ("next_due", "i8"),  # in its level's list; -1 at the end, and NOT_DUE outside it
    ]
)
_STAGED = [("cost", "f8"), ("violation", "f8"), ("broken", "i8"), ("hits", "i8")]
CHANGE = np.dtype([*_STAGED, ("column", "i8"), ("value", "f8"), ("witness", "i8")])  # all as they were before it
TOTALS = np.dtype([*_STAGED, ("changes", "i8"), ("due", "i8"), ("work", "i8")])
NOT_DUE = -2


class Evaluator(NamedTuple):
    by_row: Compressed
    by_column: Compressed
    defining: Compressed  # each dependent's rows
    x: Array
    variables: Array
    rows: Array
    first_due: Array  # for each level, a dependent that must be looked at, or -1
    trail: Array  # the staged changes
    hits: Array  # the rows that they have broken, in order; some may have been mended since
    broken: IndexSet  # as last committed
    totals: Array  # one record; its violation is the change since the last commit, and its work is in entries read


@inline
def _violation(row: Record, beyond: float) -> float:
    """Half for the amount and half for the fact: big-M rows would otherwise break almost for free."""
    return 0.5 * row.weight * (1.0 + beyond * row.scale) if beyond > 0 else 0.0


@inline
def _make_due(e: Evaluator, column: int) -> None:
    variable = e.variables[column]
    if variable.next_due == NOT_DUE:
        variable.next_due, e.first_due[variable.level] = e.first_due[variable.level], column
        e.totals[0].due += 1


@apart
def stage(e: Evaluator, column: int, value: float) -> None:
    totals, variable, change = e.totals[0], e.variables[column], value - e.x[column]
    before = e.trail[totals.changes]
    before.cost, before.violation, before.broken, before.hits = (
        totals.cost,
        totals.violation,
        totals.broken,
        totals.hits,
    )
    before.column, before.value, before.witness = column, e.x[column], variable.witness
    totals.changes += 1
    if change == 0:
        return
    e.x[column] = value
    cost, violation = change * variable.cost, 0.0
    begin, end = e.by_column.start[column], e.by_column.start[column + 1]
    for entry in range(begin, end):
        index = e.by_column.indices[entry]
        row = e.rows[index]
        old = row.activity
        row.activity = new = old + change * e.by_column.value[entry]
        is_pushing = False
        if min(old, new) < row.soft_lower or max(old, new) > row.soft_upper:
            was, now = excess(row, old), excess(row, new)
            cost += penalty(row, new) - penalty(row, old)
            violation += _violation(row, now) - _violation(row, was)
            totals.broken += (now > 0) - (was > 0)
            is_pushing = now > 0
            if now > was and totals.hits < len(e.hits):
                e.hits[totals.hits] = index
                totals.hits += 1
        if row.defined >= 0 and row.defined != column:
            witness = e.variables[row.defined].witness
            if is_pushing or (witness >= 0 and e.defining.indices[witness] == index):
                _make_due(e, row.defined)
    totals.cost += cost
    totals.violation += violation
    totals.work += signed(end - begin) + 4


@inline
def _follow(e: Evaluator, column: int) -> None:
    """The least value that a dependent's rows allow, in its own direction."""
    variable, value = e.variables[column], e.x[column]
    way = variable.direction
    rest, cap = (variable.lower, variable.upper) if way > 0 else (-variable.upper, -variable.lower)
    need, witness = -np.inf, -1
    for entry in range(signed(e.defining.start[column]), signed(e.defining.start[column + 1])):
        row, coefficient = e.rows[e.defining.indices[entry]], way * e.defining.value[entry]
        side = row.lower - SLACK * variable.is_integer if coefficient > 0 else row.upper + SLACK * variable.is_integer
        asked = way * value + (side - row.activity) / coefficient
        if asked > need:
            need, witness = asked, entry
    e.totals[0].work += signed(e.defining.start[column + 1] - e.defining.start[column])
    need = np.ceil(need) if variable.is_integer else need
    stage(e, column, way * min(max(need, rest), cap))
    variable.witness = witness if need > rest else -1


@apart
def settle(e: Evaluator) -> None:
    """Bring the dependents along, each once, in the order of their levels."""
    level = 1
    while e.totals[0].due:
        column = e.first_due[level]
        if column < 0:
            level += 1
            continue
        e.first_due[level], e.variables[column].next_due = e.variables[column].next_due, NOT_DUE
        e.totals[0].due -= 1
        _follow(e, column)


@inline
def mark(e: Evaluator) -> int:
    return e.totals[0].changes


@inline
def has_room(e: Evaluator, changes: int) -> bool:
    """Whether the trail is sure to hold so many more, each of them settled."""
    return mark(e) + changes * (len(e.x) + 1) <= len(e.trail)


@apart
def undo(e: Evaluator, to: int) -> None:
    """Back to a `mark`, which like the present state must be settled."""
    totals = e.totals[0]
    while totals.changes > to:
        totals.changes -= 1
        before = e.trail[totals.changes]
        column, change = before.column, before.value - e.x[before.column]
        e.x[column], e.variables[column].witness = before.value, before.witness
        totals.cost, totals.violation, totals.broken, totals.hits = (
            before.cost,
            before.violation,
            before.broken,
            before.hits,
        )
        if change != 0:
            for entry in range(e.by_column.start[column], e.by_column.start[column + 1]):
                e.rows[e.by_column.indices[entry]].activity += change * e.by_column.value[entry]


@inline
def is_broken(e: Evaluator, row: int) -> bool:
    return excess(e.rows[row], e.rows[row].activity) > 0


@apart
def commit(e: Evaluator) -> None:
    totals = e.totals[0]
    if totals.broken or e.broken.size[0]:
        for place in range(totals.changes):
            column = e.trail[place].column
            for entry in range(e.by_column.start[column], e.by_column.start[column + 1]):
                row = signed(e.by_column.indices[entry])
                set_member(e.broken, row, is_broken(e, row))
    totals.changes, totals.hits, totals.violation, totals.broken = 0, 0, 0.0, e.broken.size[0]


@inline
def raise_weight(e: Evaluator, row: int, amount: float) -> None:
    """Of a row that stays broken. Nothing may be staged."""
    e.rows[row].weight += amount


@in_place_kernel
def reset(evaluator: Evaluator) -> None:
    """Work out all that follows from the decisions in `x`, which also sheds the rounding error of many moves."""
    e = by_reference(evaluator)
    totals = e.totals[0]
    for index in range(len(e.rows)):
        activity = 0.0
        for entry in range(e.by_row.start[index], e.by_row.start[index + 1]):
            activity += e.by_row.value[entry] * e.x[e.by_row.indices[entry]]
        e.rows[index].activity = activity
    for column in range(len(e.x)):
        if e.variables[column].direction:
            _make_due(e, column)
    settle(e)
    totals.cost = 0.0
    for column in range(len(e.x)):
        totals.cost += e.variables[column].cost * e.x[column]
    for index in range(len(e.rows)):
        totals.cost += penalty(e.rows[index], e.rows[index].activity)
        set_member(e.broken, index, is_broken(e, index))
    totals.changes, totals.hits, totals.violation, totals.broken = 0, 0, 0.0, e.broken.size[0]
