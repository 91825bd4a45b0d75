"""Builds a block's decision diagram, whose paths are the plans that keep its short rows (Bergman and others 2016).

A state is what the options so far have put into the rows that are still open. States with the same future are one node.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel
from matheur.core.kernels.references import by_reference
from matheur.core.kernels.sparse import Compressed
from matheur.evaluation.kernels.sides import SIDES, SLACK, penalty
from matheur.structures.blocks.kernels.interning import cleared, intern

ROW = np.dtype([*SIDES, ("slot", "i8"), ("touch", "i8")])  # its place in a state, or -1; and among a layer's touches
TOUCH = np.dtype([("row", "i8"), ("least_rest", "f8"), ("most_rest", "f8"), ("is_last", "i8")])  # of a row by a layer
ARC = np.dtype([("head", "i4"), ("option", "i4"), ("fee", "f8")])  # the fee is what soft rows cost
_SETTLED = 1e11  # in a state, for a row that will hold at no cost whatever follows


class Draft(NamedTuple):
    first_option: Array  # for each layer, as are the next two
    first_touch: Array
    is_forced: Array  # whether only its first option that fits is of use, as for a dependent
    touches: Array
    usage: Compressed  # by option
    rows: Array
    # The rest is room to work in.
    amounts: Array  # by option and touch, for one layer
    states: Array  # of two layers
    is_taken: Array  # for each slot
    table: Array
    cells: Array  # for each state and option: the next state or -1, and the fee
    first_cell: Array  # by layer
    nodes: Array  # of the states of two layers
    arcs: Array
    first_arc: Array


@in_place_kernel
def unfold(draft: Draft, first: int, last: int) -> bool:
    """Fill in the cells of these layers, from the top. False if they need more room than there is."""
    d = by_reference(draft)
    width, cell, most, slots = 1, 0, d.states.shape[1] - 1, 0
    for slot in range(len(d.is_taken)):
        d.is_taken[slot], d.states[first % 2, 0, slot] = False, 0.0
    for layer in range(first, last):
        begin, touched = d.first_touch[layer], d.first_touch[layer + 1] - d.first_touch[layer]
        options = d.first_option[layer + 1] - d.first_option[layer]
        states, following = d.states[layer % 2], d.states[1 - layer % 2]
        if cell + width * options > len(d.cells):
            return False
        for touch in range(touched):
            row = d.rows[d.touches[begin + touch].row]
            row.touch = touch
            if row.slot < 0:
                row.slot = 0
                while d.is_taken[row.slot]:
                    row.slot += 1
                    if row.slot == len(d.is_taken):
                        return False
                d.is_taken[row.slot], slots = True, max(slots, row.slot + 1)
                for state in range(width):
                    states[state, row.slot] = 0.0
            for option in range(options):
                d.amounts[option, touch] = 0.0
        for option in range(options):
            own = d.first_option[layer] + option
            for entry in range(d.usage.start[own], d.usage.start[own + 1]):
                d.amounts[option, d.rows[d.usage.indices[entry]].touch] = d.usage.value[entry]
        d.first_cell[layer], count, mask = cell, 0, cleared(d.table, min(most, width * options))
        for state in range(width):
            is_served = False
            for option in range(options):
                for slot in range(slots):
                    following[count, slot] = states[state, slot]
                fits, fee = not is_served, 0.0
                for touch in range(touched if fits else 0):
                    rest = d.touches[begin + touch]
                    row = d.rows[rest.row]
                    level = states[state, row.slot]
                    if level != _SETTLED:
                        level += d.amounts[option, touch]
                        least, greatest = level + rest.least_rest, level + rest.most_rest
                        if least > row.upper + SLACK or greatest < row.lower - SLACK:
                            fits = False
                            break
                        if rest.is_last:
                            fee += penalty(row, level)
                        elif least >= row.soft_lower - SLACK and greatest <= row.soft_upper + SLACK:
                            level = _SETTLED
                    following[count, row.slot] = 0.0 if rest.is_last else level
                d.cells[cell, 0], d.cells[cell, 1] = intern(following, count, slots, d.table, mask) if fits else -1, fee
                count += d.cells[cell, 0] == count
                if count == most:
                    return False
                cell, is_served = cell + 1, is_served or (fits and d.is_forced[layer])
        for touch in range(begin, begin + touched):
            d.is_taken[d.rows[d.touches[touch].row].slot] = not d.touches[touch].is_last
        width = count
    d.first_cell[last] = cell
    return True


@in_place_kernel
def reduce(draft: Draft, first: int, last: int) -> int:
    """Make nodes of the cells, from the bottom: 0 is the end, and the last is the root. Returns how many, or 0."""
    d = by_reference(draft)
    futures, nodes, arcs = d.states[0], 1, 0
    d.first_arc[0] = d.first_arc[1] = d.nodes[last % 2, 0] = 0
    for layer in range(last - 1, first - 1, -1):
        options, cell = d.first_option[layer + 1] - d.first_option[layer], d.first_cell[layer]
        width = (d.first_cell[layer + 1] - cell) // options
        count, mask = 0, cleared(d.table, width)
        for state in range(width):
            is_alive = False
            for option in range(options):
                head = -1 if d.cells[cell, 0] < 0 else d.nodes[1 - layer % 2, np.int64(d.cells[cell, 0])]
                futures[count, 2 * option], futures[count, 2 * option + 1] = head, d.cells[cell, 1] * (head >= 0)
                cell, is_alive = cell + 1, is_alive or head >= 0
            line = intern(futures, count, 2 * options, d.table, mask) if is_alive else -1
            d.nodes[layer % 2, state] = nodes + line if is_alive else -1
            if line == count:
                for option in range(options):
                    if futures[count, 2 * option] >= 0:
                        arc = d.arcs[arcs]
                        arc.head, arc.fee = futures[count, 2 * option], futures[count, 2 * option + 1]
                        arc.option, arcs = d.first_option[layer] + option, arcs + 1
                count += 1
                d.first_arc[nodes + count] = arcs
        if count == 0:
            return 0
        nodes += count
    return nodes
