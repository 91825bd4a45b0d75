"""Depth-first branch and bound with pseudo-costs and reduced-cost fixing. It finds solutions, and proves nothing."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.mip.subsolvers.kernels.simplex import (
    LOWER,
    OBJECTIVE,
    PAUSED,
    REDUCED,
    SOLVED,
    UPPER,
    VALUE,
    WORK,
    Lp,
    optimise,
    settle,
)

_WHOLE = 1e-7
COLUMN, SPLIT, RISES, SECOND, MARK, PARENT = range(6)  # the fields of a node on the path
# The places in `Tree.totals`. LEAN favours the upward branch, and PULL the one towards the start.
# USUAL stands in for an unknown pseudo-cost.
DEPTH, CHANGES, CUTOFF, STEP, SOLUTIONS, LEAN, PULL, DIVING, USUAL = range(9)


class Tree(NamedTuple):
    integers: Array
    path: Array
    trail: Array  # of each change of bounds: the column, and its bounds before
    pseudo: Array  # of each column and direction: the rise in cost per unit, or NaN before its first branch
    start: Array  # the solution that the search must not return
    best: Array
    totals: Array


@inline
def _tighten(variables: Array, tree: Tree, column: int, side: int, bound: float) -> None:
    change = int(tree.totals[CHANGES])
    tree.trail[change, 0] = column
    tree.trail[change, 1], tree.trail[change, 2] = variables[LOWER, column], variables[UPPER, column]
    tree.totals[CHANGES] += 1
    variables[side, column] = bound


@part
def _descend(variables: Array, tree: Tree, node: Array) -> None:
    side, bound = (LOWER, np.ceil(node[SPLIT])) if node[RISES] else (UPPER, np.floor(node[SPLIT]))
    _tighten(variables, tree, int(node[COLUMN]), side, bound)


@part
def _learn(tree: Tree, node: Array, objective: float) -> None:
    fraction = node[SPLIT] - np.floor(node[SPLIT])
    rate = abs(objective - node[PARENT]) / (1e-3 + (1 - fraction if node[RISES] else fraction))
    if rate < np.inf:
        column, direction = int(node[COLUMN]), int(node[RISES])
        known = tree.pseudo[column, direction]
        tree.pseudo[column, direction] = rate if np.isnan(known) else known + 0.2 * (rate - known)
        tree.totals[USUAL] += 0.02 * (rate - tree.totals[USUAL])


@part
def _branch_column(variables: Array, tree: Tree, room: float) -> int:
    """The fractional integer that promises most, or -1. On the way, fix those that cannot move within `room`."""
    chosen, most, usual = -1, -1.0, tree.totals[USUAL] + 1e-9
    for column in tree.integers:
        x, reduced = variables[VALUE, column], variables[REDUCED, column]
        fraction = x - np.floor(x)
        if _WHOLE < fraction < 1 - _WHOLE:
            down, up = tree.pseudo[column, 0], tree.pseudo[column, 1]
            down, up = usual if np.isnan(down) else down, usual if np.isnan(up) else up
            score = (down * fraction + 1e-3 * usual * fraction) * ((up + 1e-3 * usual) * (1 - fraction))
            if tree.totals[DIVING]:
                score = fraction
            if score > most:
                chosen, most = column, score
        elif abs(reduced) > room + 1e-7 and variables[LOWER, column] < variables[UPPER, column]:
            _tighten(variables, tree, column, UPPER if reduced > 0 else LOWER, np.floor(x + 0.5))
    return chosen


@part
def _backtrack(variables: Array, tree: Tree) -> bool:
    """Go to the next branch that is still open, if there is one."""
    totals = tree.totals
    while totals[DEPTH] > 0:
        node = tree.path[int(totals[DEPTH]) - 1]
        if not node[SECOND] and node[PARENT] <= totals[CUTOFF]:
            while totals[CHANGES] > node[MARK]:
                totals[CHANGES] -= 1
                change = tree.trail[int(totals[CHANGES])]
                variables[LOWER, int(change[0])], variables[UPPER, int(change[0])] = change[1], change[2]
            node[RISES], node[SECOND] = 1 - node[RISES], 1
            _descend(variables, tree, node)
            return True
        totals[DEPTH] -= 1
    return False


@part
def _keep(x: Array, tree: Tree, objective: float) -> None:
    same = len(tree.integers) > 0
    for column in tree.integers:
        same = same and abs(x[column] - tree.start[column]) < 1e-3
    if not same:
        for column in range(len(tree.best)):
            tree.best[column] = x[column]
        tree.totals[CUTOFF] = objective - tree.totals[STEP]
        tree.totals[SOLUTIONS] += 1


@kernel
def explore(lp: Lp, tree: Tree, work: float) -> bool:
    """Search on for this much work. Returns whether the tree is exhausted."""
    variables, totals, work_limit = lp.variables, tree.totals, lp.totals[WORK] + work
    while True:
        ending = optimise(lp, totals[CUTOFF], work_limit)
        if ending == PAUSED:
            return False
        lp.totals[WORK] += 4 * len(tree.integers) + 300
        objective, depth, column = lp.totals[OBJECTIVE], int(totals[DEPTH]), -1
        if depth:
            _learn(tree, tree.path[depth - 1], objective if ending == SOLVED else totals[CUTOFF])
        if ending == SOLVED:
            column = _branch_column(variables, tree, totals[CUTOFF] - objective)
            if column < 0:
                _keep(variables[VALUE], tree, objective)
        if column >= 0 and depth < len(tree.path):
            node, x = tree.path[depth], variables[VALUE, column]
            pull = totals[PULL] if tree.start[column] > x else -totals[PULL]
            node[COLUMN], node[SPLIT], node[RISES] = column, x, x - np.floor(x) + totals[LEAN] + pull > 0.5
            node[SECOND], node[MARK], node[PARENT] = 0, totals[CHANGES], objective
            totals[DEPTH] += 1
            _descend(variables, tree, node)
        elif _backtrack(variables, tree):
            settle(lp)
        else:
            return True
