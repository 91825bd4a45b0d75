"""Single, double and triple complements on a dense core, and Müller's (1990) tabu search over them."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import uniform


class Core(NamedTuple):
    """Rows read `use <= slack`. Each variable's `use` and `change` are those of complementing it now."""

    use: Array  # variables by rows
    change: Array  # in cost
    slack: Array
    flipped: Array
    best: Array  # `flipped` at the cheapest point
    order: Array  # the variables by `key`
    key: Array  # `change`, plus what frequency memory adds
    flips: Array
    tabu_until: Array  # move sizes by variables
    moves_made: Array  # for each size
    move: Array
    code: Array  # what complementing each variable adds to the signature
    signatures: Array  # a hash table of the points visited
    totals: Array
    random: Array


class Rules(NamedTuple):
    tenure: int
    signature: bool
    neighbouring_triples: bool
    aspiration: bool
    frequency: float


COST, BEST_COST, LEAST_COST, SIGNATURE, REVERSE_MOVES, WORK = range(6)
_LARGEST_SCAN = 2e7  # one search for a move gives up here, and takes the best that it has seen


@inline
def _fits(core: Core, first: int, second: int, third: int) -> bool:
    for row in range(len(core.slack)):
        use = core.use[first, row]
        use += core.use[second, row] if second >= 0 else 0.0
        use += core.use[third, row] if third >= 0 else 0.0
        if use > core.slack[row] + 1e-9:
            core.totals[WORK] += row + 2
            return False
    core.totals[WORK] += len(core.slack)
    return True


@part
def _admissible(core: Core, rules: Rules, size: int, first: int, second: int, third: int) -> bool:
    cost, signature, tabu = core.totals[COST], core.totals[SIGNATURE], False
    for column in (first, second, third):
        if column >= 0:
            cost += core.change[column]
            signature += core.code[column]
            tabu = tabu or core.tabu_until[size - 1, column] > core.moves_made[size - 1]
    if rules.aspiration and cost < core.totals[BEST_COST] - 1e-9:
        return True
    if rules.signature:
        tabu = tabu or cost < core.totals[LEAST_COST] or core.signatures[int(signature) % len(core.signatures)]
    return not tabu


@part
def _best_move(core: Core, rules: Rules, size: int, below: float, first_found: bool) -> float:
    """Put in `core.move` the allowed move of this size with the least key under `below`, and return that key."""
    order, key, count = core.order, core.key, len(core.order)
    give_up = core.totals[WORK] + _LARGEST_SCAN
    for i in range(count - size + 1):
        if size * key[order[i]] >= below or core.totals[WORK] > give_up:
            break
        last_second = i + 2 if size == 1 or (size == 3 and rules.neighbouring_triples) else count
        for j in range(i + 1, last_second):
            second = order[j] if size > 1 else -1
            pair = key[order[i]] + (key[second] if size > 1 else 0.0)
            if size > 1 and pair + (size - 2) * key[second] >= below:
                break
            # A neighbouring pair takes any third; otherwise each triple is met once, in order.
            for k in range(0 if rules.neighbouring_triples and size == 3 else j + 1, count if size == 3 else j + 2):
                third = order[k] if size == 3 else -1
                total = pair + (key[third] if size == 3 else 0.0)
                if total >= below:
                    break
                if size == 3 and (k == i or k == j):  # noqa: SIM109
                    continue
                if _fits(core, order[i], second, third) and _admissible(core, rules, size, order[i], second, third):
                    core.move[0], core.move[1], core.move[2] = order[i], second, third
                    below = total
                    if first_found:
                        return below
    return below


@part
def _sort(core: Core, penalty: float) -> None:
    """By insertion, since a move leaves the order almost as it was."""
    order, key = core.order, core.key
    for column in range(len(key)):
        key[column] = core.change[column] + penalty * core.flips[column]
    for place in range(1, len(order)):
        column = order[place]
        while place > 0 and key[order[place - 1]] > key[column]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = column


@part
def _apply(core: Core, rules: Rules, reverse: bool) -> None:
    size = 1 + (core.move[1] >= 0) + (core.move[2] >= 0)
    # Each list holds the last reverse moves of its size.
    core.moves_made[size - 1] += 1 if reverse or rules.aspiration else 0
    for column in core.move:
        if column >= 0:
            for row in range(len(core.slack)):
                core.slack[row] -= core.use[column, row]
                core.use[column, row] = -core.use[column, row]
            core.totals[COST] += core.change[column]
            core.totals[SIGNATURE] += core.code[column]
            core.change[column], core.code[column] = -core.change[column], -core.code[column]
            core.flipped[column] = not core.flipped[column]
            core.flips[column] += 1
            if reverse:
                span = rules.tenure * (0.2 + 0.8 * uniform(core.random)) if rules.aspiration else rules.tenure
                core.tabu_until[size - 1, column] = core.moves_made[size - 1] + span
    core.signatures[int(core.totals[SIGNATURE]) % len(core.signatures)] = True


@kernel
def advance(core: Core, rules: Rules, reverse_moves: float, budget: float) -> bool:
    """Descend, and leave local optima by reverse moves until `reverse_moves` are made. False at the end."""
    totals = core.totals
    totals[WORK] = 0.0
    while totals[WORK] < budget:
        totals[WORK] += 10 * len(core.key)
        _sort(core, 0.0)
        core.move[0] = -1
        for size in range(1, 3 if rules.neighbouring_triples and totals[REVERSE_MOVES] == 0 else 4):
            if core.move[0] < 0:
                _best_move(core, rules, size, -1e-9, size > 1)
        reverse = core.move[0] < 0
        if reverse:
            if totals[REVERSE_MOVES] >= reverse_moves:
                return False
            totals[REVERSE_MOVES] += 1
            _sort(core, rules.frequency / totals[REVERSE_MOVES])
            least = np.inf
            for size in range(1, 4):
                least = _best_move(core, rules, size, least, not reverse)
            if core.move[0] < 0:
                return False
        _apply(core, rules, reverse)
        if totals[COST] < totals[BEST_COST] - 1e-9:
            totals[BEST_COST] = totals[COST]
            for column in range(len(core.best)):
                core.best[column] = core.flipped[column]
    return True
