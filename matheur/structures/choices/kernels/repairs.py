"""Changes one choice, and mends what that breaks by a chain of further changes (Davies, Didier and Perron 2024)."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, inline
from matheur.core.kernels.random import below, uniform
from matheur.core.kernels.sparse import signed
from matheur.evaluation.kernels.sides import excess
from matheur.evaluation.kernels.staging import Evaluator, has_room, is_broken, mark, settle, stage, undo

_HELPERS_TRIED, _PARTNERS_TRIED = 6, 32  # for one repair: variables of the row, and other options of each one's choice

DIALS = np.dtype(
    [
        *((name, "f8") for name in ("temperature", "price", "price_drift", "focus", "weight_gain", "best_cost")),
        ("move", "i8"),  # counts the moves tried
        ("solutions", "i8"),
    ]
)


class Walk(NamedTuple):
    evaluator: Evaluator
    decisions: Array
    choice_of: Array
    block_of: Array  # a line for each decomposition, here and in the next two
    block_of_row: Array
    line_of: Array  # where a variable's line of twins starts, or -1
    twins: Array
    block_counts: Array
    changed_by: Array  # the last move that changed each variable
    kinds: Array  # a record for each kind of move
    best: Array  # the cheapest solution
    dials: Array  # one record; its price is that of a unit of weighted violation
    random: Array


@inline
def score(walk: Walk) -> float:
    totals = walk.evaluator.totals[0]
    return totals.cost + walk.dials[0].price * totals.violation


@inline
def may_step(walk: Walk, column: int, step: float) -> bool:
    """Whether a decision has room for it, and this move has not yet changed it."""
    variable, value = walk.evaluator.variables[column], walk.evaluator.x[column] + step
    return variable.lower <= value <= variable.upper and walk.changed_by[column] != walk.dials[0].move


@inline
def change(walk: Walk, column: int, value: float) -> None:
    stage(walk.evaluator, column, value)
    walk.changed_by[column] = walk.dials[0].move


@inline
def wanted_way(e: Evaluator, row: int) -> float:
    """1 for a broken row that is too low, and -1 for one that is too high."""
    return 1.0 if e.rows[row].activity < e.rows[row].lower else -1.0


@apart
def helper_in(walk: Walk, row: int) -> tuple[int, float]:
    """A random decision, and its step, that eases a broken row or a dependent in it. The column is -1 for none."""
    e, way = walk.evaluator, wanted_way(walk.evaluator, row)
    while True:
        begin, count = signed(e.by_row.start[row]), signed(e.by_row.start[row + 1] - e.by_row.start[row])
        place, witness = below(walk.random, count), -1
        for _ in range(count):
            place = place + 1 if place + 1 < count else 0
            column = signed(e.by_row.indices[begin + place])
            step, variable = way if e.by_row.value[begin + place] > 0 else -way, e.variables[column]
            e.totals[0].work += 1
            if not variable.direction:
                if may_step(walk, column, step):
                    return column, step
            elif variable.witness >= 0 and step != variable.direction and column != e.rows[row].defined:
                witness = variable.witness
                break
        if witness < 0:
            return -1, 0.0
        row, way = signed(e.defining.indices[witness]), -step if e.defining.value[witness] > 0 else step


@apart
def take_step(walk: Walk, column: int, step: float, tries: int) -> int:
    """Where that breaks the variable's choice, another option makes up for it: the best of so many tries.

    Returns that option, or -1.
    """
    e, choice = walk.evaluator, walk.choice_of[column]
    before = excess(e.rows[choice], e.rows[choice].activity)
    change(walk, column, e.x[column] + step)
    partner, least = -1, np.inf
    if choice >= 0 and excess(e.rows[choice], e.rows[choice].activity) > before:
        begin, count = signed(e.by_row.start[choice]), signed(e.by_row.start[choice + 1] - e.by_row.start[choice])
        place, is_blind = below(walk.random, count), tries == 1
        for _ in range(count):
            place = place + 1 if place + 1 < count else 0
            option = signed(e.by_row.indices[begin + place])
            e.totals[0].work += 1
            if not may_step(walk, option, -step):
                continue
            if is_blind:
                partner = option
                break
            settle(e)
            start = mark(e)
            stage(e, option, e.x[option] - step)
            settle(e)
            if score(walk) < least:
                partner, least = option, score(walk)
            undo(e, start)
            tries -= 1
            if tries == 0:
                break
        if partner >= 0:
            change(walk, partner, e.x[partner] - step)
    settle(e)
    return partner


@apart
def repair(walk: Walk, row: int) -> bool:
    """Stage the best of a few changes that ease a broken row. False if there is none."""
    e, start = walk.evaluator, mark(walk.evaluator)
    best_column, best_step, best_partner, least, last = -1, 0.0, -1, np.inf, -1
    for _ in range(min(_HELPERS_TRIED, signed(e.by_row.start[row + 1] - e.by_row.start[row]))):
        column, step = helper_in(walk, row)
        if column < 0 or column in (last, best_column):
            continue
        partner, last = take_step(walk, column, step, _PARTNERS_TRIED), column
        if score(walk) < least:
            best_column, best_step, best_partner, least = column, step, partner, score(walk)
        undo(e, start)
        walk.changed_by[column] = walk.changed_by[column if partner < 0 else partner] = -1
    if best_column >= 0:
        change(walk, best_column, e.x[best_column] + best_step)
        if best_partner >= 0:
            change(walk, best_partner, e.x[best_partner] - best_step)
        settle(e)
    return best_column >= 0


@inline
def chain(walk: Walk, links: int, wanted: float) -> None:
    """Repair the rows that the move has broken, the latest first, until its score is down to what is `wanted`."""
    e = walk.evaluator
    for _ in range(links):
        place = e.totals[0].hits - 1
        while place >= 0 and not is_broken(e, e.hits[place]):
            place -= 1
        if place < 0 or score(walk) <= wanted or not has_room(e, 3) or not repair(walk, e.hits[place]):
            return


@inline
def random_step(walk: Walk) -> tuple[int, float]:
    column = walk.decisions[below(walk.random, len(walk.decisions))]
    step = 1.0 if uniform(walk.random) < 0.5 else -1.0
    return column, step if may_step(walk, column, step) else -step
