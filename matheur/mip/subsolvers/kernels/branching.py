"""Depth-first branch and bound with propagation, pseudo-costs and reduced-cost fixing. It proves nothing."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.sparse import signed
from matheur.mip.subsolvers.kernels.etas import WORK
from matheur.mip.subsolvers.kernels.simplex import (
    LOWER,
    OBJECTIVE,
    PAUSED,
    REDUCED,
    SOLVED,
    UPPER,
    VALUE,
    Lp,
    fit_basic,
    optimise,
    set_bounds,
)
from matheur.mip.subsolvers.kernels.vectors import LISTED, Vector, clear, enlist
from matheur.mip.subsolvers.propagation.kernels import bounds
from matheur.mip.subsolvers.propagation.kernels.bounds import DEPTH, ENTRIES, Domains, Inequalities

_WHOLE = 1e-7
_PROPAGATION_WEIGHT = 3  # of a unit of the propagator's work, in the simplex method's units
COLUMN, SPLIT, RISES, SECOND, OPEN, PARENT = range(6)  # the fields of a node on the path
# The places in `Tree.totals`. LEAN favours the upward branch, and PULL the one towards the start. UNFIXED counts the
# first of `Tree.integers`, and PASSED the trail's entries that the LP has. USUAL stands in for an unknown pseudo-cost.
UNFIXED, PASSED, CUTOFF, STEP, SOLUTIONS, LEAN, PULL, DIVING, BARS_START, USUAL = range(10)


class BranchStack(NamedTuple):
    integers: Array  # those that are fixed at the node in hand come last
    path: Array
    rows: Inequalities
    domains: Domains  # with a level for each node on the path
    changed: Vector  # lists the integers whose bounds the LP has yet to get
    pseudo: Array  # of each column and direction: the rise in cost per unit, or NaN before its first branch
    start: Array  # with BARS_START, the solution that the search must not return
    best: Array
    root_basic: Array  # a better start for the next sub-MIP than the basis of some leaf
    totals: Array


@inline
def _tighten(tree: BranchStack, side: int, bound: float) -> bool:
    """False if the domain has no such value, or the trail no room."""
    domains = tree.domains
    if bound > -domains.bound[side ^ 1] or bounds.is_full(domains):
        return False
    if bound > domains.bound[side]:
        bounds.tighten(tree.rows, domains, side, bound, bounds.DECIDED)
    return True


@inline
def _descend(tree: BranchStack, node: Array) -> bool:
    """Take the node's branch. False if propagation rules it out."""
    bounds.open_level(tree.domains)
    side, bound = (0, np.ceil(node[SPLIT])) if node[RISES] else (1, -np.floor(node[SPLIT]))
    return _tighten(tree, 2 * int(node[COLUMN]) + side, bound) and not bounds.propagate(tree.rows, tree.domains, False)


@inline
def _note_changes(tree: BranchStack, begin: int, end: int) -> None:
    for entry in range(begin, end):
        column = tree.domains.trail[entry, bounds.SIDE] >> 1
        if tree.rows.integer[column]:  # tighter bounds on the others would only cost pivots
            enlist(tree.changed, column)


@inline
def _pass_bounds(lp: Lp, tree: BranchStack) -> None:
    bound, counts = tree.domains.bound, tree.domains.counts
    _note_changes(tree, int(tree.totals[PASSED]), counts[ENTRIES])
    for column in tree.changed.places[: tree.changed.counts[LISTED]]:
        set_bounds(lp, column, bound[2 * signed(column)], -bound[2 * signed(column) + 1])
    lp.etas.sizes[WORK] += 20 * tree.changed.counts[LISTED] + _PROPAGATION_WEIGHT * counts[bounds.WORK]
    tree.totals[PASSED], counts[bounds.WORK] = counts[ENTRIES], 0
    clear(tree.changed)
    fit_basic(lp)


@part
def _learn(pseudo: Array, totals: Array, node: Array, objective: float) -> None:
    fraction = node[SPLIT] - np.floor(node[SPLIT])
    rate = abs(objective - node[PARENT]) / (1e-3 + (1 - fraction if node[RISES] else fraction))
    if rate < np.inf:
        column, direction = int(node[COLUMN]), int(node[RISES])
        known = pseudo[column, direction]
        pseudo[column, direction] = rate if np.isnan(known) else known + 0.2 * (rate - known)
        totals[USUAL] += 0.02 * (rate - totals[USUAL])


@inline
def _branch_column(variables: Array, tree: BranchStack, room: float) -> int:
    """The fractional integer that promises most, or -1. On the way, fix those that cannot move within `room`."""
    chosen, most, usual, unfixed = -1, -1.0, tree.totals[USUAL] + 1e-9, 0
    for place in range(int(tree.totals[UNFIXED])):
        column = tree.integers[place]
        if variables[LOWER, column] == variables[UPPER, column]:
            continue
        tree.integers[place], tree.integers[unfixed] = tree.integers[unfixed], column
        unfixed += 1
        x, reduced = variables[VALUE, column], variables[REDUCED, column]
        fraction = x - np.floor(x)
        if _WHOLE < fraction < 1 - _WHOLE:
            down, up = tree.pseudo[column, 0], tree.pseudo[column, 1]
            down, up = usual if np.isnan(down) else down, usual if np.isnan(up) else up
            score = (down * fraction + 1e-3 * usual * fraction) * ((up + 1e-3 * usual) * (1 - fraction))
            if tree.totals[DIVING]:
                score = fraction
            if score > most:
                chosen, most = signed(column), score
        elif abs(reduced) > room + 1e-7:
            _tighten(tree, 2 * signed(column) + (reduced > 0), -np.floor(x + 0.5) * np.sign(reduced))
    tree.totals[UNFIXED] = unfixed
    return chosen


@inline
def _backtrack(tree: BranchStack) -> int:
    """Go back to the last node with a branch that is still open, and turn it that way. Returns its depth, or -1."""
    totals, domains = tree.totals, tree.domains
    for depth in range(domains.counts[DEPTH] - 1, -1, -1):
        node = tree.path[depth]
        if not node[SECOND] and node[PARENT] <= totals[CUTOFF]:
            _note_changes(tree, domains.level_start[depth], int(totals[PASSED]))
            bounds.undo_to(tree.rows, domains, depth)
            totals[PASSED], totals[UNFIXED] = min(totals[PASSED], domains.counts[ENTRIES]), node[OPEN]
            node[RISES], node[SECOND] = 1 - node[RISES], 1
            return depth
    return -1


@inline
def _keep(x: Array, tree: BranchStack, objective: float) -> None:
    same = tree.totals[BARS_START] > 0 and len(tree.integers) > 0
    for column in tree.integers:
        same = same and abs(x[column] - tree.start[column]) < 1e-3
    if not same:
        for column in range(len(tree.best)):
            tree.best[column] = x[column]
        tree.totals[CUTOFF] = objective - tree.totals[STEP]
        tree.totals[SOLUTIONS] += 1


@inline
def _branch(variables: Array, tree: BranchStack, objective: float) -> int:
    """At a solved LP: keep its point, or put a node on the path. Returns that node's depth, or -1."""
    totals, depth = tree.totals, tree.domains.counts[DEPTH]
    column = _branch_column(variables, tree, totals[CUTOFF] - objective)
    if column < 0:
        _keep(variables[VALUE], tree, objective)
    if column < 0 or depth == len(tree.path) or bounds.propagate(tree.rows, tree.domains, False):
        return -1
    node, x = tree.path[depth], variables[VALUE, column]
    pull = totals[PULL] if tree.start[column] > x else -totals[PULL]
    node[COLUMN], node[SPLIT], node[RISES] = column, x, x - np.floor(x) + totals[LEAN] + pull > 0.5
    node[SECOND], node[OPEN], node[PARENT] = 0, totals[UNFIXED], objective
    return int(depth)


@kernel
def explore(lp: Lp, tree: BranchStack, work: float) -> bool:
    """Search on for this much work. Returns whether the tree is exhausted."""
    totals, sizes = tree.totals, lp.etas.sizes
    work_limit = sizes[WORK] + work
    while True:
        ending = optimise(lp, totals[CUTOFF], work_limit)
        if ending == PAUSED:
            return False
        sizes[WORK] += 4 * int(totals[UNFIXED]) + 300
        objective, depth = lp.totals[OBJECTIVE] if ending == SOLVED else totals[CUTOFF], tree.domains.counts[DEPTH]
        if depth:
            _learn(tree.pseudo, totals, tree.path[depth - 1], objective)
        else:
            for column in range(len(lp.basic)):
                tree.root_basic[column] = lp.basic[column]
        depth = _branch(lp.variables, tree, objective) if ending == SOLVED else -1
        while True:
            depth = _backtrack(tree) if depth < 0 else depth
            if depth < 0:
                return True
            if _descend(tree, tree.path[depth]):
                break
            _learn(tree.pseudo, totals, tree.path[depth], totals[CUTOFF])
            depth = -1
        _pass_bounds(lp, tree)
