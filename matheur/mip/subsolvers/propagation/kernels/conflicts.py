"""Turns a conflict into a nogood at its first unique implication point (Achterberg 2007; Nieuwenhuis 2014).

A bound on a continuous variable cannot be negated, so each is replaced by the bounds that implied it.
"""

from typing import NamedTuple

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.core.kernels.sparse import signed
from matheur.mip.subsolvers.propagation.kernels.bounds import (
    DECIDED,
    EARLIER,
    ENTRIES,
    LEVEL,
    NEW,
    OLD,
    REASON,
    SIDE,
    WORK,
    Domains,
    Inequalities,
)
from matheur.mip.subsolvers.propagation.kernels.nogoods import SIZE, START, USED_AT, Nogoods, as_reason

MARKED, LEARNT, NOW = range(3)  # the places in `Analysis.counts`; NOW counts the conflicts
_LONGEST_RETRACED = 100  # terms of a reason that is worth reading again to shorten a nogood


class ConflictLists(NamedTuple):
    """Lists of entries of the trail."""

    is_marked: Array
    marked: Array  # all that took part in the conflict
    learnt: Array  # those of the nogood: the implication point, and then the latest of the others
    causes: Array  # of the entry in hand
    weights: Array  # their coefficients
    stamps: Array  # for each side, its entry in the nogood; then for each level, the last conflict that met it
    counts: Array


@inline
def _is_open(domains: Domains, entry: int) -> bool:
    """Whether the entry rests on a decision."""
    return bool(entry >= 0 and domains.trail[entry, LEVEL] > 0)


@part
def _causes_in_row(
    rows: Inequalities, domains: Domains, analysis: ConflictLists, row: int, entry: int, implied: int
) -> int:
    """The fewest and weakest unmarked bounds before `entry` with which the row still implies it."""
    count, excess, trail = 0, -domains.limit[row], domains.trail
    domains.counts[WORK] += 2 * signed(rows.terms.start[row + 1] - rows.terms.start[row])
    for term in range(rows.terms.start[row], rows.terms.start[row + 1]):
        side, weight = signed(rows.terms.indices[term]), rows.terms.value[term]
        if side == implied:  # one step past what the row allowed it
            excess += weight * ((1.0 if rows.integer[side >> 1] else 0.0) - domains.values[entry, NEW])
            continue
        cause, bound = signed(domains.latest[side]), domains.bound[side]
        while cause >= entry:
            cause, bound = signed(trail[cause, EARLIER]), domains.values[cause, OLD]
        excess += weight * bound
        if _is_open(domains, cause) and not analysis.is_marked[cause]:
            analysis.causes[count], analysis.weights[count] = cause, weight
            count += 1
    for place in range(count - 1, -1, -1):
        cause = signed(analysis.causes[place])
        while _is_open(domains, cause) and not analysis.is_marked[cause]:
            share = analysis.weights[place] * (domains.values[cause, NEW] - domains.values[cause, OLD])
            if share >= excess - 1e-9:
                break
            excess, cause = excess - share, signed(trail[cause, EARLIER])
        analysis.causes[place] = cause
    return count


@part
def _causes(
    rows: Inequalities, domains: Domains, nogoods: Nogoods, analysis: ConflictLists, reason: int, entry: int
) -> int:
    """List the unmarked causes of `entry`, or of a conflict if that is the end of the trail. Returns how many."""
    implied, count = signed(domains.trail[entry, SIDE] ^ 1) if entry < domains.counts[ENTRIES] else -1, 0
    if reason >= 0:
        count = _causes_in_row(rows, domains, analysis, reason, entry, implied)
    else:
        fields = nogoods.fields[as_reason(reason)]
        fields[USED_AT] = analysis.counts[NOW]
        domains.counts[WORK] += 3 * fields[SIZE]
        for literal in range(fields[START], fields[START] + fields[SIZE]):
            if nogoods.side[literal] != implied:
                cause = signed(domains.latest[nogoods.side[literal]])
                while cause >= 0 and domains.values[cause, OLD] >= nogoods.value[literal]:
                    cause = signed(domains.trail[cause, EARLIER])
                analysis.causes[count] = cause
                count += 1
    kept = 0
    for cause in analysis.causes[:count]:
        if _is_open(domains, cause) and not analysis.is_marked[cause]:
            analysis.causes[kept] = cause
            kept += 1
    return kept


@part
def _mark_causes(
    rows: Inequalities, domains: Domains, nogoods: Nogoods, analysis: ConflictLists, reason: int, entry: int
) -> None:
    """Mark the causes, and in turn the causes of those that are continuous."""
    counts, place = analysis.counts, analysis.counts[MARKED]
    while True:
        for cause in analysis.causes[: _causes(rows, domains, nogoods, analysis, reason, entry)]:
            analysis.is_marked[cause], analysis.marked[counts[MARKED]] = True, cause
            counts[MARKED] += 1
        while place < counts[MARKED] and rows.integer[domains.trail[analysis.marked[place], SIDE] >> 1]:
            place += 1
        if place == counts[MARKED]:
            return
        entry, place = signed(analysis.marked[place]), place + 1
        reason = signed(domains.trail[entry, REASON])


@part
def _is_implied(rows: Inequalities, domains: Domains, nogoods: Nogoods, analysis: ConflictLists, entry: int) -> bool:
    reason = signed(domains.trail[entry, REASON])
    if reason == DECIDED or (
        reason >= 0 and rows.terms.start[reason + 1] - rows.terms.start[reason] > _LONGEST_RETRACED
    ):
        return False
    return _causes(rows, domains, nogoods, analysis, reason, entry) == 0


@part
def analyse(rows: Inequalities, domains: Domains, nogoods: Nogoods, analysis: ConflictLists, reason: int) -> int:
    """Fill `learnt` from the conflict in a row or nogood. Returns its glue, or 0 if it rests on no decision."""
    counts, trail = analysis.counts, domains.trail
    for entry in analysis.marked[: counts[MARKED]]:
        analysis.is_marked[entry] = False
    counts[MARKED], counts[LEARNT] = 0, 1
    counts[NOW] += 1
    _mark_causes(rows, domains, nogoods, analysis, reason, domains.counts[ENTRIES])
    point = -1
    for entry in analysis.marked[: counts[MARKED]]:
        point = max(point, entry) if rows.integer[trail[entry, SIDE] >> 1] else point
    if point < 0:
        return 0
    level, waiting, seen = trail[point, LEVEL], 0, 0
    while True:
        for entry in analysis.marked[seen : counts[MARKED]]:
            waiting += trail[entry, LEVEL] == level and rows.integer[trail[entry, SIDE] >> 1]
        seen = counts[MARKED]
        while not (analysis.is_marked[point] and rows.integer[trail[point, SIDE] >> 1]):
            point -= 1
        if waiting == 1:
            break
        _mark_causes(rows, domains, nogoods, analysis, signed(trail[point, REASON]), point)
        point, waiting = point - 1, waiting - 1
    analysis.learnt[0] = point
    return _gather_earlier_levels(rows, domains, nogoods, analysis, level)


@part
def _gather_earlier_levels(
    rows: Inequalities, domains: Domains, nogoods: Nogoods, analysis: ConflictLists, level: int
) -> int:
    """Add each side's strongest marked bound from below `level`, unless the others imply it. Returns the glue."""
    counts, trail, learnt, stamps = analysis.counts, domains.trail, analysis.learnt, analysis.stamps
    sides, glue = len(domains.bound), 1
    for entry in analysis.marked[: counts[MARKED]]:
        stamps[trail[entry, SIDE]] = -1
    stamps[trail[learnt[0], SIDE]] = learnt[0]
    for entry in analysis.marked[: counts[MARKED]]:
        side = trail[entry, SIDE]
        if trail[entry, LEVEL] < level and rows.integer[side >> 1] and entry > stamps[side]:
            stamps[side] = stamps[side] if _is_implied(rows, domains, nogoods, analysis, signed(entry)) else entry
    for entry in analysis.marked[: counts[MARKED]]:
        if stamps[trail[entry, SIDE]] == entry and entry != learnt[0]:
            learnt[counts[LEARNT]] = entry
            if entry > learnt[1]:
                learnt[1], learnt[counts[LEARNT]] = entry, learnt[1]
            counts[LEARNT] += 1
            glue += stamps[sides + trail[entry, LEVEL]] != counts[NOW]
            stamps[sides + trail[entry, LEVEL]] = counts[NOW]
    return glue
