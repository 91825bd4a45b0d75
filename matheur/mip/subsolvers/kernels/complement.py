"""Single, double and triple complements on a dense core, and Müller's (1990) tabu search over them."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import uniform


class FreeBinaries(NamedTuple):
    """Rows read `use <= slack`. Each variable's `use` and `change` are those of complementing it now."""

    use: Array  # variables by rows
    change: Array  # in cost
    price: Array  # what it adds to the LP bound
    slack: Array
    flipped: Array
    best: Array  # `flipped` at the cheapest point
    order: Array  # the variables by `key`
    key: Array  # `change`, plus what frequency memory adds
    flips: Array
    tabu_until: Array  # move sizes by variables, or by the hashes of whole moves
    moves_made: Array  # for each size
    move: Array
    code: Array  # what complementing each variable adds to the signature
    signatures: Array  # a hash table of the points visited
    totals: Array
    random: Array


class TabuRules(NamedTuple):
    tenure: int
    signature: bool
    neighbouring_triples: bool
    aspiration: bool
    move_lists: bool
    frequency: float


COST, BEST_COST, LEAST_COST, SIGNATURE, REVERSE_MOVES, WORK = range(6)
_LARGEST_SCAN = 2e7  # one search for a move gives up here, and takes the best that it has seen


@inline
def _fits(core: FreeBinaries, first: int, second: int, third: int) -> bool:
    for row in range(len(core.slack)):
        use = core.use[first, row]
        use += core.use[second, row] if second >= 0 else 0.0
        use += core.use[third, row] if third >= 0 else 0.0
        if use > core.slack[row] + 1e-9:
            core.totals[WORK] += row + 2
            return False
    core.totals[WORK] += len(core.slack)
    return True


@inline
def _slot(core: FreeBinaries, code: float) -> int:
    """Where a whole move is listed. Its reverse has the opposite code, and so the same place."""
    return int(abs(code)) % core.tabu_until.shape[1]


@part
def _admissible(core: FreeBinaries, rules: TabuRules, size: int, first: int, second: int, third: int) -> bool:
    cost, code, tabu, totals = core.totals[COST], 0.0, False, core.totals
    for column in (first, second, third):
        if column >= 0:
            cost += core.change[column]
            code += core.code[column]
            if not rules.move_lists:
                tabu = tabu or core.tabu_until[size - 1, column] > core.moves_made[size - 1]
            elif rules.signature:  # a variable is fixed once no better solution can complement it
                tabu = tabu or totals[LEAST_COST] + core.price[column] > totals[BEST_COST]
    if rules.aspiration and cost < totals[BEST_COST] - 1e-9:
        return True
    if rules.move_lists:
        tabu = tabu or core.tabu_until[size - 1, _slot(core, code)] > core.moves_made[size - 1]
    if rules.signature:
        tabu = (
            tabu or cost < totals[LEAST_COST] or core.signatures[int(totals[SIGNATURE] + code) % len(core.signatures)]
        )
    return not tabu


@part
def _take(core: FreeBinaries, rules: TabuRules, size: int, first: int, second: int, third: int) -> bool:
    """Put the move in `core.move` if it is feasible and allowed."""
    if not (_fits(core, first, second, third) and _admissible(core, rules, size, first, second, third)):
        return False
    core.move[0], core.move[1], core.move[2] = first, second, third
    return True


@part
def _scan_all(core: FreeBinaries, rules: TabuRules, size: int, below: float, first_found: bool) -> float:
    order, key, count = core.order, core.key, len(core.order)
    give_up = core.totals[WORK] + _LARGEST_SCAN
    for i in range(count - size + 1):
        if size * key[order[i]] >= below or core.totals[WORK] > give_up:
            break
        for j in range(i + 1, i + 2 if size == 1 else count):
            second = order[j] if size > 1 else -1
            pair = key[order[i]] + (key[second] if size > 1 else 0.0)
            if size > 1 and pair + (size - 2) * key[second] >= below:
                break
            for k in range(j + 1, count if size == 3 else j + 2):
                third = order[k] if size == 3 else -1
                total = pair + (key[third] if size == 3 else 0.0)
                if total >= below:
                    break
                if _take(core, rules, size, order[i], second, third):
                    below = total
                    if first_found:
                        return below
    return below


@part
def _scan_neighbours(core: FreeBinaries, rules: TabuRules, size: int, below: float, first_found: bool) -> float:
    """The order of the thesis's chapter 3, in which the variables that gain come before those that lose.

    One variable, or two neighbours on one side, go with each of the other side, and then with what follows them.
    """
    order, key, count, gains = core.order, core.key, len(core.order), 0
    while gains < count and key[order[gains]] < 0:
        gains += 1
    for step in range(count):
        first = (gains + step) % count if size == 2 else step
        last = first + size - 2
        if last >= count or (first < gains) != (last < gains):
            continue
        second = order[last] if size == 3 else -1
        lead = key[order[first]] + (key[second] if size == 3 else 0.0)
        other_side = (gains, count) if first < gains else (0, gains)
        for begin, end in (other_side, (last + 1, count if size == 2 else min(count, last + 2))):
            for k in range(begin, end):
                if lead + key[order[k]] >= below:
                    break
                if _take(core, rules, size, order[first], order[k], second):
                    below = lead + key[order[k]]
                    if first_found:
                        return below
    return below


@part
def _best_move(core: FreeBinaries, rules: TabuRules, size: int, below: float, first_found: bool) -> float:
    """Put in `core.move` the allowed move of this size with the least key under `below`, and return that key."""
    if rules.neighbouring_triples and size > 1:
        return _scan_neighbours(core, rules, size, below, first_found)
    return _scan_all(core, rules, size, below, first_found)


@part
def _sort(core: FreeBinaries, penalty: float) -> None:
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


@inline
def _forbid(core: FreeBinaries, rules: TabuRules, size: int, slot: int) -> None:
    span = rules.tenure * (0.2 + 0.8 * uniform(core.random)) if rules.aspiration else rules.tenure
    core.tabu_until[size - 1, slot] = core.moves_made[size - 1] + span


@part
def _apply(core: FreeBinaries, rules: TabuRules, reverse: bool) -> None:
    size = 1 + (core.move[1] >= 0) + (core.move[2] >= 0)
    core.moves_made[size - 1] += 1 if reverse or rules.aspiration or rules.move_lists else 0
    before = core.totals[SIGNATURE]
    for column in core.move:
        if column >= 0:
            for row in range(len(core.slack)):
                core.slack[row] -= core.use[column, row]
                core.use[column, row] = -core.use[column, row]
            core.totals[COST] += core.change[column]
            core.totals[SIGNATURE] += core.code[column]
            core.change[column], core.code[column] = -core.change[column], -core.code[column]
            core.price[column], core.flipped[column] = -core.price[column], not core.flipped[column]
            core.flips[column] += 1
            if reverse and not rules.move_lists:
                _forbid(core, rules, size, column)
    if rules.move_lists:
        _forbid(core, rules, size, _slot(core, core.totals[SIGNATURE] - before))
    core.signatures[int(core.totals[SIGNATURE]) % len(core.signatures)] = True


@kernel
def advance(core: FreeBinaries, rules: TabuRules, reverse_moves: float, budget: float) -> bool:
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
                if core.move[0] < 0 or not rules.move_lists:
                    least = _best_move(core, rules, size, least, not reverse)
            if core.move[0] < 0:
                return False
        _apply(core, rules, reverse)
        if totals[COST] < totals[BEST_COST] - 1e-9:
            totals[BEST_COST] = totals[COST]
            for column in range(len(core.best)):
                core.best[column] = core.flipped[column]
    return True
