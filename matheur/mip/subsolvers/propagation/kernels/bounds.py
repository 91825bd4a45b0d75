"""Bound propagation over linear rows, with a trail that can be undone and explained (Achterberg 2007).

Column j has two *sides*: 2j stands for x and 2j + 1 for -x. So every bound is a lower bound on a side, and every row
reads "a sum of sides with positive coefficients is at most a limit". A row's slack is its limit less its least sum.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.sparse import Compressed, signed

DECIDED = -1  # the reason of a bound that no row implies; lower numbers are nogoods
NO_CONFLICT = -1
SIDE, EARLIER, REASON, LEVEL = range(4)  # the fields of an entry of the trail; EARLIER is the side's entry before it
NEW, OLD = range(2)
# The places in `Domains.counts`. CONFLICT is a row whose slack is negative. WATCHED counts entries seen by the nogoods.
ENTRIES, DEPTH, QUEUE_HEAD, QUEUED, CONFLICT, WATCHED, WORK = range(7)
_SMALL_DOMAIN = 64  # integers with no more values than this take every tightening


class Inequalities(NamedTuple):
    terms: Compressed  # of each row, those that can change its sum most first
    reach: Array  # by how much each term can change it
    widest: Array  # each row's first reach: with more slack than that, it implies nothing
    uses: Compressed  # of each side
    integer: Array


class Domains(NamedTuple):
    bound: Array  # of each side
    limit: Array
    slack: Array
    latest: Array  # each side's last entry, or -1
    trail: Array
    values: Array  # the bound after and before each entry
    level_start: Array
    queue: Array
    is_queued: Array
    counts: Array
    least_gain: Array  # one number: the share by which a wide domain must shrink, or bounds would creep for ever


@kernel
def sort_terms(terms: Compressed, reach: Array) -> None:
    """Put each row's terms in order of falling reach."""
    for row in range(len(terms.start) - 1):
        begin, end, in_order = terms.start[row], terms.start[row + 1], True
        for term in range(begin + 1, end):
            in_order = in_order and reach[term] <= reach[term - 1]
        if not in_order:
            order = np.argsort(-reach[begin:end])
            sides, values, reaches = (
                terms.indices[begin:end].copy(),
                terms.value[begin:end].copy(),
                reach[begin:end].copy(),
            )
            for place in range(end - begin):
                terms.indices[begin + place], terms.value[begin + place] = sides[order[place]], values[order[place]]
                reach[begin + place] = reaches[order[place]]


@inline
def enqueue(domains: Domains, row: int) -> None:
    if not domains.is_queued[row]:
        place = domains.counts[QUEUE_HEAD] + domains.counts[QUEUED]
        domains.queue[place if place < len(domains.queue) else place - len(domains.queue)] = row
        domains.is_queued[row] = True
        domains.counts[QUEUED] += 1


@inline
def _dequeue(domains: Domains) -> int:
    counts = domains.counts
    row = domains.queue[counts[QUEUE_HEAD]]
    counts[QUEUE_HEAD] = counts[QUEUE_HEAD] + 1 if counts[QUEUE_HEAD] + 1 < len(domains.queue) else 0
    counts[QUEUED] -= 1
    domains.is_queued[row] = False
    return int(row)


@inline
def width(domains: Domains, side: int) -> float:
    return float(-domains.bound[side ^ 1] - domains.bound[side])


@inline
def is_full(domains: Domains) -> bool:
    """Whether the trail has no room to spare. The last places are for the decision in hand."""
    return bool(domains.counts[ENTRIES] + 4 >= len(domains.trail))


@inline
def open_level(domains: Domains) -> None:
    domains.level_start[domains.counts[DEPTH]] = domains.counts[ENTRIES]
    domains.counts[DEPTH] += 1


@part
def tighten(rows: Inequalities, domains: Domains, side: int, value: float, reason: int) -> None:
    """Raise a side's bound to `value`, which must lie inside its domain."""
    counts, rise = domains.counts, value - domains.bound[side]
    entry = counts[ENTRIES]
    domains.trail[entry, SIDE], domains.trail[entry, EARLIER] = side, domains.latest[side]
    domains.trail[entry, REASON], domains.trail[entry, LEVEL] = reason, counts[DEPTH]
    domains.values[entry, NEW], domains.values[entry, OLD] = value, domains.bound[side]
    domains.bound[side], domains.latest[side] = value, entry
    counts[ENTRIES] += 1
    begin, end = rows.uses.start[side], rows.uses.start[side + 1]
    counts[WORK] += 8 + 2 * signed(end - begin)
    for use in range(begin, end):
        row = rows.uses.indices[use]
        slack = domains.slack[row] = domains.slack[row] - rows.uses.value[use] * rise
        if slack < rows.widest[row]:
            enqueue(domains, signed(row))
            if slack < 0 and counts[CONFLICT] == NO_CONFLICT:
                counts[CONFLICT] = row


@part
def propagate_next_row(rows: Inequalities, domains: Domains) -> None:
    """Tighten what the first row of the queue implies."""
    row, counts = _dequeue(domains), domains.counts
    slack = domains.slack[row]
    if slack < 0:
        counts[CONFLICT] = row
        return
    for term in range(rows.terms.start[row], rows.terms.start[row + 1]):
        counts[WORK] += 1
        if rows.reach[term] <= slack:
            return
        side = signed(rows.terms.indices[term])
        before = width(domains, side)
        if rows.terms.value[term] * before > slack:
            room, is_integer = slack / rows.terms.value[term], rows.integer[side >> 1]
            room = np.floor(room) if is_integer else room
            top = domains.bound[side] + room
            enough = domains.least_gain[0] * min(before, 1 + abs(top)) + 1e-5
            if room < before and ((is_integer and before <= _SMALL_DOMAIN) or before - room > enough):
                if is_full(domains):
                    return
                tighten(rows, domains, side ^ 1, -top, row)


@inline
def propagate(rows: Inequalities, domains: Domains, forgiving: bool) -> int:
    """Returns the conflicts met. If `forgiving`, the row of each is dropped until the next restart."""
    counts, conflicts = domains.counts, 0
    while counts[QUEUED] or counts[CONFLICT] != NO_CONFLICT:
        if counts[CONFLICT] == NO_CONFLICT:
            propagate_next_row(rows, domains)
        elif forgiving:
            domains.slack[counts[CONFLICT]], counts[CONFLICT] = np.inf, NO_CONFLICT
            conflicts += 1
        else:
            return 1
    return conflicts


@part
def undo_to(rows: Inequalities, domains: Domains, level: int) -> None:
    """Take back every level above `level`, which had been propagated to the end."""
    counts = domains.counts
    if level < counts[DEPTH]:
        for entry in range(counts[ENTRIES] - 1, domains.level_start[level] - 1, -1):
            side = domains.trail[entry, SIDE]
            rise = domains.values[entry, NEW] - domains.values[entry, OLD]
            domains.bound[side], domains.latest[side] = domains.values[entry, OLD], domains.trail[entry, EARLIER]
            for use in range(rows.uses.start[side], rows.uses.start[side + 1]):
                domains.slack[rows.uses.indices[use]] += rows.uses.value[use] * rise
        counts[ENTRIES] = counts[WATCHED] = domains.level_start[level]
        counts[DEPTH] = level
    while counts[QUEUED]:
        _dequeue(domains)
    counts[CONFLICT] = NO_CONFLICT


@kernel
def recount(rows: Inequalities, domains: Domains, row: int) -> None:
    """Work out a row's slack from its limit and the bounds."""
    slack = domains.limit[row]
    for term in range(rows.terms.start[row], rows.terms.start[row + 1]):
        slack -= rows.terms.value[term] * domains.bound[rows.terms.indices[term]]
    domains.slack[row] = slack
    if slack < rows.widest[row]:
        enqueue(domains, row)


@part
def restart(rows: Inequalities, domains: Domains) -> None:
    """Go back to level 0, empty the trail, and work out each slack afresh, which sheds the rounding error."""
    undo_to(rows, domains, 0)
    for entry in range(domains.counts[ENTRIES]):
        domains.latest[domains.trail[entry, SIDE]] = -1
    domains.counts[ENTRIES] = domains.counts[WATCHED] = 0
    domains.counts[WORK] += len(rows.reach)
    for row in range(len(domains.slack)):
        recount(rows, domains, row)
