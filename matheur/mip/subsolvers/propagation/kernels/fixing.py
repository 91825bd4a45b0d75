"""Fixes integers one by one in a given order, and propagates after each (Salvagnin, Roberti and Fischetti 2025)."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import kernel
from matheur.core.kernels.sparse import signed
from matheur.mip.subsolvers.propagation.kernels.bounds import (
    DECIDED,
    DEPTH,
    NEW,
    SIDE,
    WORK,
    Domains,
    Inequalities,
    is_full,
    open_level,
    propagate,
    restart,
    tighten,
    undo_to,
    width,
)

FAILED = -1


@kernel
def go_to_level(rows: Inequalities, domains: Domains, level: int) -> None:
    """Level 0 also brings back the rows that were dropped, and propagates them all."""
    if level:
        undo_to(rows, domains, level)
    else:
        restart(rows, domains)
        propagate(rows, domains, True)


@kernel
def fix_in_order(
    rows: Inequalities, domains: Domains, order: Array, wanted: Array, backtracks: int, forgiving: bool, work: int
) -> int:
    """Give each column of `order` the value nearest to `wanted` that is left. Returns the rows that it had to break.

    A conflict reverses the last decision, up to `backtracks` times. After that it is FAILED, unless `forgiving`.
    """
    counts, place, broken = domains.counts, 0, 0
    places = np.empty(len(domains.level_start), np.int64)  # in `order`, of each level's decision
    open_level(domains)  # holds the reversals of first decisions, so that the caller's level stays as it is
    floor, work_limit = counts[DEPTH], counts[WORK] + work
    while counts[WORK] < work_limit and not is_full(domains) and counts[DEPTH] < len(places):
        can_reverse = backtracks > 0 and counts[DEPTH] > floor
        conflicts = propagate(rows, domains, forgiving and not can_reverse)
        if conflicts and can_reverse:
            level, backtracks = counts[DEPTH] - 1, backtracks - 1
            decision = domains.level_start[level]
            side, value, place = signed(domains.trail[decision, SIDE]), domains.values[decision, NEW], places[level]
            undo_to(rows, domains, level)
            tighten(rows, domains, side ^ 1, 1 - value, DECIDED)
            continue
        if conflicts and not forgiving:
            return FAILED
        broken += conflicts
        while place < len(order) and width(domains, 2 * order[place]) < 0.5:
            place += 1
        if place == len(order):
            break
        side, value = 2 * order[place], wanted[order[place]]
        if value <= domains.bound[side]:
            side, value = side ^ 1, -domains.bound[side]
        places[counts[DEPTH]] = place
        open_level(domains)
        tighten(rows, domains, side, min(value, -domains.bound[side ^ 1]), DECIDED)
    return broken
