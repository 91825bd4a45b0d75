"""Stores nogoods, which are bounds on integers that cannot all hold, and propagates them by two watched literals."""

from typing import NamedTuple

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.core.kernels.sparse import signed
from matheur.mip.subsolvers.propagation.kernels.bounds import DECIDED, WORK, Domains, Inequalities, is_full, tighten

START, SIZE, GLUE, USED_AT = range(
    4
)  # the fields of a nogood; GLUE counts the levels of its literals when it was learnt
STORED, LITERALS = range(2)
_KEPT_GLUE = 3  # such nogoods are kept unless room runs out (Audemard and Simon 2009)


class Nogoods(NamedTuple):
    """A literal says that a side is at least a value. Watch 2g + k is on literal k of nogood g."""

    fields: Array
    side: Array
    value: Array
    first_watch: Array  # of each side, or -1
    next_watch: Array
    counts: Array


@inline
def as_reason(nogood: int) -> int:
    """Also the way back, from a reason to its nogood."""
    return DECIDED - 1 - nogood


@inline
def _link(nogoods: Nogoods, watch: int, side: int) -> None:
    nogoods.next_watch[watch], nogoods.first_watch[side] = nogoods.first_watch[side], watch


@inline
def add_literal(nogoods: Nogoods, side: int, value: float) -> None:
    nogoods.side[nogoods.counts[LITERALS]], nogoods.value[nogoods.counts[LITERALS]] = side, value
    nogoods.counts[LITERALS] += 1


@part
def close_nogood(nogoods: Nogoods, start: int, glue: int, now: int) -> int:
    """Make a nogood of the literals added since `start`, and watch the first two. Returns its number."""
    nogood = nogoods.counts[STORED]
    nogoods.fields[nogood, START], nogoods.fields[nogood, SIZE] = start, nogoods.counts[LITERALS] - start
    nogoods.fields[nogood, GLUE], nogoods.fields[nogood, USED_AT] = glue, now
    _link(nogoods, 2 * nogood, nogoods.side[start])
    _link(nogoods, 2 * nogood + 1, nogoods.side[start + 1])
    nogoods.counts[STORED] += 1
    return int(nogood)


@part
def visit_watches(rows: Inequalities, domains: Domains, nogoods: Nogoods, side: int) -> int:
    """After a rise of `side`: forbid each nogood's last open literal. Returns a nogood with none open, or -1."""
    bound, sides, values = domains.bound, nogoods.side, nogoods.value
    watch, before = signed(nogoods.first_watch[side]), -1
    while watch >= 0:
        following, nogood = nogoods.next_watch[watch], watch >> 1
        start = nogoods.fields[nogood, START]
        own, other, end = start + (watch & 1), start + 1 - (watch & 1), start + nogoods.fields[nogood, SIZE]
        domains.counts[WORK] += 6
        if bound[side] >= values[own] and -bound[sides[other] ^ 1] >= values[other]:
            spare = start + 2
            while spare < end and bound[sides[spare]] >= values[spare]:
                spare += 1
            domains.counts[WORK] += spare - start
            if spare < end:
                sides[own], sides[spare] = sides[spare], sides[own]
                values[own], values[spare] = values[spare], values[own]
                if before < 0:
                    nogoods.first_watch[side] = following
                else:
                    nogoods.next_watch[before] = following
                _link(nogoods, watch, sides[own])
                watch = following
                continue
            if bound[sides[other]] >= values[other]:
                return int(nogood)
            if not is_full(domains):
                tighten(rows, domains, signed(sides[other] ^ 1), 1 - values[other], as_reason(nogood))
        before, watch = watch, following
    return -1


@part
def forget(domains: Domains, nogoods: Nogoods, used_since: int) -> None:
    """At level 0, drop the nogoods that can no longer hold, and those of high glue that have not been used since."""
    count, bound = nogoods.counts[STORED], domains.bound
    crowded = 2 * nogoods.counts[LITERALS] > len(nogoods.side) or 2 * count > len(nogoods.fields)
    domains.counts[WORK] += 2 * nogoods.counts[LITERALS] + len(bound)
    nogoods.counts[STORED] = nogoods.counts[LITERALS] = 0
    for side in range(len(bound)):
        nogoods.first_watch[side] = -1
    for nogood in range(count // 2 if crowded else 0, count):
        old_start, glue, used_at = (
            nogoods.fields[nogood, START],
            nogoods.fields[nogood, GLUE],
            nogoods.fields[nogood, USED_AT],
        )
        start, can_hold = nogoods.counts[LITERALS], glue <= _KEPT_GLUE or used_at >= used_since
        for literal in range(old_start, old_start + nogoods.fields[nogood, SIZE] if can_hold else old_start):
            side, value = nogoods.side[literal], nogoods.value[literal]
            can_hold = can_hold and -bound[side ^ 1] >= value
            if bound[side] < value:
                add_literal(nogoods, side, value)
        if can_hold and nogoods.counts[LITERALS] - start >= 2:
            close_nogood(nogoods, start, glue, used_at)
        else:
            nogoods.counts[LITERALS] = start
