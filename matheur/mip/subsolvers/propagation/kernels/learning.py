"""A search that learns from conflicts, with activity-based branching, phase saving and restarts.

After Moskewicz and others (2001), carried to linear rows and general integers as in Nieuwenhuis (2014).
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.sparse import signed
from matheur.mip.subsolvers.propagation.kernels.bounds import (
    CONFLICT,
    DECIDED,
    DEPTH,
    ENTRIES,
    LEVEL,
    NEW,
    NO_CONFLICT,
    QUEUED,
    SIDE,
    WATCHED,
    WORK,
    Domains,
    Inequalities,
    is_full,
    open_level,
    propagate_next_row,
    restart,
    tighten,
    undo_to,
    width,
)
from matheur.mip.subsolvers.propagation.kernels.conflicts import LEARNT, MARKED, NOW, ConflictLists, analyse
from matheur.mip.subsolvers.propagation.kernels.nogoods import (
    LITERALS,
    STORED,
    Nogoods,
    add_literal,
    as_reason,
    close_nogood,
    forget,
    visit_watches,
)

PAUSED, ALL_FIXED, EXHAUSTED = range(3)
# The places in `Choice.totals`. DEEPEST is the longest trail without a conflict since `target` was last set; while it
# is infinite, the target stays as it is.
HEAP_SIZE, BUMP, RESTARTS, RESTART_AT, FORGET_AT, FORGOT_AT, DEEPEST, FEWEST_OPEN, RESTART_UNIT = range(9)
_DECAY = 0.95  # of all activities at each conflict, as in MiniSat
_FORGET_EVERY = 4000  # conflicts; a nogood that takes part in none of so many only slows propagation


class Choice(NamedTuple):
    """Which integer to decide next, and which way."""

    activity: Array
    heap: Array  # of integers, most active first
    place: Array  # of each column in the heap, or -1
    saved: Array  # the value that each last had
    target: Array  # the value to try first, or NaN for the saved one
    totals: Array


@inline
def _sift_up(choice: Choice, column: int) -> None:
    place = choice.place[column]
    while place > 0 and choice.activity[choice.heap[(place - 1) >> 1]] < choice.activity[column]:
        parent = (place - 1) >> 1
        choice.heap[place] = choice.heap[parent]
        choice.place[choice.heap[place]], place = place, parent
    choice.heap[place], choice.place[column] = column, place


@part
def _pop(choice: Choice) -> None:
    choice.totals[HEAP_SIZE] -= 1
    size, heap, place = int(choice.totals[HEAP_SIZE]), choice.heap, 0
    last = heap[size]
    choice.place[heap[0]] = -1
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and choice.activity[heap[child + 1]] > choice.activity[heap[child]]
        if choice.activity[heap[child]] <= choice.activity[last]:
            break
        heap[place], choice.place[heap[child]], place = heap[child], place, child
    if size:
        heap[place], choice.place[last] = last, place


@part
def _backjump(rows: Inequalities, domains: Domains, choice: Choice, level: int) -> None:
    if level < domains.counts[DEPTH]:
        for entry in range(domains.level_start[level], domains.counts[ENTRIES]):
            column = signed(domains.trail[entry, SIDE] >> 1)
            if rows.integer[column]:
                lower, upper = domains.bound[2 * column], -domains.bound[2 * column + 1]
                choice.saved[column] = min(max(choice.saved[column], lower), upper)
                if choice.place[column] < 0:
                    choice.place[column] = int(choice.totals[HEAP_SIZE])
                    choice.totals[HEAP_SIZE] += 1
                    _sift_up(choice, column)
    undo_to(rows, domains, level)


@part
def _propagate(rows: Inequalities, domains: Domains, nogoods: Nogoods) -> int:
    """Returns the reason of a conflict, or DECIDED if there is none."""
    counts = domains.counts
    while counts[CONFLICT] == NO_CONFLICT:
        if counts[WATCHED] < counts[ENTRIES]:
            counts[WATCHED] += 1
            nogood = visit_watches(rows, domains, nogoods, signed(domains.trail[counts[WATCHED] - 1, SIDE]))
            if nogood >= 0:
                return as_reason(nogood)
        elif counts[QUEUED]:
            propagate_next_row(rows, domains)
        else:
            return DECIDED
    return int(counts[CONFLICT])


@part
def _bump(rows: Inequalities, domains: Domains, analysis: ConflictLists, choice: Choice) -> None:
    for entry in analysis.marked[: analysis.counts[MARKED]]:
        column = signed(domains.trail[entry, SIDE] >> 1)
        choice.activity[column] += choice.totals[BUMP]
        if choice.place[column] >= 0:
            _sift_up(choice, column)
    domains.counts[WORK] += 10 * analysis.counts[MARKED]
    choice.totals[BUMP] /= _DECAY
    if choice.totals[BUMP] > 1e100:
        choice.totals[BUMP] *= 1e-100
        for column in range(len(choice.activity)):
            choice.activity[column] *= 1e-100


@part
def _keep_if_deepest(rows: Inequalities, domains: Domains, choice: Choice) -> None:
    """Aim later decisions at the longest trail that met no conflict (Biere and Fleury 2020)."""
    depth = domains.level_start[domains.counts[DEPTH] - 1]
    if depth > choice.totals[DEEPEST]:
        choice.totals[DEEPEST], still_open = depth, 0
        domains.counts[WORK] += len(rows.integer)
        for column in range(len(rows.integer)):
            if rows.integer[column]:
                if (
                    width(domains, 2 * column) < 0.5
                    and max(domains.latest[2 * column], domains.latest[2 * column + 1]) < depth
                ):
                    choice.target[column] = domains.bound[2 * column]
                else:
                    still_open += 1
        choice.totals[FEWEST_OPEN] = min(choice.totals[FEWEST_OPEN], still_open)


@part
def _learn(
    rows: Inequalities, domains: Domains, nogoods: Nogoods, analysis: ConflictLists, choice: Choice, glue: int
) -> None:
    """Store the nogood, go back to where all but its first literal hold, and forbid that one."""
    learnt, start, reason, level = analysis.learnt[: analysis.counts[LEARNT]], nogoods.counts[LITERALS], DECIDED, 0
    side, value = signed(domains.trail[learnt[0], SIDE]), domains.values[learnt[0], NEW]
    if len(learnt) > 1:
        for entry in learnt:
            add_literal(nogoods, domains.trail[entry, SIDE], domains.values[entry, NEW])
        reason, level = (
            as_reason(close_nogood(nogoods, start, glue, analysis.counts[NOW])),
            domains.trail[learnt[1], LEVEL],
        )
    _backjump(rows, domains, choice, level)
    tighten(rows, domains, side ^ 1, 1 - value, reason)


@inline
def _luby(count: int) -> int:
    """The terms 1, 1, 2, 1, 1, 2, 4, ... of Luby, Sinclair and Zuckerman (1993), from `count` = 1."""
    while True:
        power = 1
        while 2 * power <= count:
            power *= 2
        if count == 2 * power - 1:
            return power
        count -= power - 1


@inline
def _is_short_of_room(domains: Domains, nogoods: Nogoods) -> bool:
    no_literals = nogoods.counts[LITERALS] + len(domains.bound) > len(nogoods.side)
    no_levels = domains.counts[DEPTH] + 1 >= len(domains.level_start)
    return bool(is_full(domains) or no_levels or no_literals or nogoods.counts[STORED] == len(nogoods.fields))


@part
def _restart(rows: Inequalities, domains: Domains, nogoods: Nogoods, choice: Choice, now: int) -> None:
    totals, must_make_room = choice.totals, _is_short_of_room(domains, nogoods)
    if is_full(domains):
        domains.least_gain[0] = min(0.5, 4 * domains.least_gain[0])
    _backjump(rows, domains, choice, 0)
    totals[RESTARTS] += 1
    totals[RESTART_AT] = now + totals[RESTART_UNIT] * _luby(int(totals[RESTARTS]))
    if must_make_room or now >= totals[FORGET_AT]:
        restart(rows, domains)
        forget(domains, nogoods, int(totals[FORGOT_AT] + now) // 2)
        totals[FORGOT_AT], totals[FORGET_AT] = now, now + _FORGET_EVERY + now // 20


@part
def _decide(rows: Inequalities, domains: Domains, choice: Choice) -> bool:
    """Move the most active open integer towards its target. False if none is open."""
    while choice.totals[HEAP_SIZE] and width(domains, 2 * signed(choice.heap[0])) < 0.5:
        _pop(choice)
        domains.counts[WORK] += 30
    if not choice.totals[HEAP_SIZE]:
        return False
    column = signed(choice.heap[0])
    side, value = 2 * column, choice.saved[column] if np.isnan(choice.target[column]) else choice.target[column]
    if value <= domains.bound[side]:
        side, value = side ^ 1, -domains.bound[side]
    open_level(domains)
    tighten(rows, domains, side, min(value, -domains.bound[side ^ 1]), DECIDED)
    return True


@kernel
def search(
    rows: Inequalities, domains: Domains, nogoods: Nogoods, analysis: ConflictLists, choice: Choice, work: int
) -> int:
    """Go on for this much work, or until every integer is fixed or nothing is left to try."""
    counts, work_limit = domains.counts, domains.counts[WORK] + work
    while counts[WORK] < work_limit:
        reason = _propagate(rows, domains, nogoods)
        if reason != DECIDED:
            glue = analyse(rows, domains, nogoods, analysis, reason) if counts[DEPTH] else 0
            if not glue:
                return EXHAUSTED
            _keep_if_deepest(rows, domains, choice)
            _bump(rows, domains, analysis, choice)
            if _is_short_of_room(domains, nogoods):
                _restart(rows, domains, nogoods, choice, analysis.counts[NOW])
            else:
                _learn(rows, domains, nogoods, analysis, choice, glue)
        elif analysis.counts[NOW] >= choice.totals[RESTART_AT] or _is_short_of_room(domains, nogoods):
            _restart(rows, domains, nogoods, choice, analysis.counts[NOW])
        elif not _decide(rows, domains, choice):
            return ALL_FIXED
    return PAUSED


@kernel
def unwind(rows: Inequalities, domains: Domains, choice: Choice) -> None:
    """Go back to level 0, so that the caller may change the limits, the activities or the values to try."""
    if domains.counts[DEPTH]:
        _backjump(rows, domains, choice, 0)


@kernel
def forbid(
    rows: Inequalities, domains: Domains, nogoods: Nogoods, choice: Choice, sides: Array, values: Array, now: int
) -> bool:
    """Learn from outside that these bounds cannot all hold. False if they must."""
    _restart(rows, domains, nogoods, choice, now)
    start = nogoods.counts[LITERALS]
    for literal in range(len(sides)):
        if domains.bound[sides[literal]] < values[literal]:
            add_literal(nogoods, sides[literal], values[literal])
    if nogoods.counts[LITERALS] - start > 1:
        close_nogood(nogoods, start, 0, now)
    elif nogoods.counts[LITERALS] > start:
        nogoods.counts[LITERALS] = start
        tighten(rows, domains, signed(nogoods.side[start] ^ 1), 1 - nogoods.value[start], DECIDED)
    else:
        return False
    return True
