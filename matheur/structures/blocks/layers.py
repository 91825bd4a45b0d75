"""Cuts each block into layers, in an order that keeps its rules short. A plan for it takes one option in each layer."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, least_in_lines, ranks_within
from matheur.core.kernels.sparse import compressed
from matheur.structures.blocks.detect import Layout
from matheur.structures.blocks.kernels.ordering import seriate

_LONGEST_WINDOW = 32  # layers; a longer row says nothing of their order


class Layers(NamedTuple):
    """A layer is a choice of at most one, or a single variable. A decision in no block is a block of its own."""

    first_layer: Array  # of each block
    first_option: Array  # of each layer
    layer_of: Array  # each option, as for the next two
    column: Array
    value: Array
    is_choice: Array  # for each layer


def layers_of(layout: Layout) -> Layers:
    (model, blocks), program = layout, layout.model.program
    block_of, choice = blocks.block_of.copy(), model.choice_of
    alone = np.flatnonzero(model.is_decision & (block_of < 0))
    block_of[alone] = blocks.number + np.arange(len(alone))
    in_choice = (choice >= 0) & ((blocks.block_of_row >= 0) & (model.rows.sums.most == 1))[choice]
    # Like blocks must come out in the same order, so all ties go by the linking rows that a variable stands in.
    marks = (np.random.default_rng(0).random(program.height) * (blocks.block_of_row < 0)) @ model.rows.pattern
    members = np.flatnonzero(block_of >= 0)
    members = members[np.argsort(marks[members], kind="stable")]
    names = np.where(in_choice, choice, program.height + np.arange(program.size))
    keys = block_of * (program.height + program.size) + names
    _, ranks, unit_of = np.unique(keys[members], return_index=True, return_inverse=True)
    leaders = members[ranks]  # one variable of each layer, the blocks in order
    first_layer = np.searchsorted(block_of[leaders], np.arange(block_of.max() + 2))
    places = _places(layout, members, unit_of, first_layer, ranks)[leaders]
    order = np.lexsort((model.dependents.level[leaders], places, block_of[leaders]))
    layer, leaders = np.argsort(order)[unit_of], leaders[order]

    # A dependent's values go from its rest outwards, and a choice's last option is to take none.
    counts = np.where(in_choice, 1, program.upper - program.lower + 1)[members].astype(np.int64)
    column, is_choice = np.repeat(members, counts), in_choice[leaders]
    step = ranks_within(column)
    value = np.where(model.dependents.direction[column] < 0, program.upper[column] - step, program.lower[column] + step)
    value = np.append(np.where(in_choice[column], 1.0, value), np.zeros(is_choice.sum()))
    column = np.append(column, leaders[is_choice])
    layer = np.append(np.repeat(layer, counts), np.flatnonzero(is_choice))
    order = np.argsort(layer, kind="stable")
    first_option = np.searchsorted(layer[order], np.arange(len(leaders) + 1))
    return Layers(first_layer, first_option, layer[order], column[order], value[order], is_choice)


def _places(layout: Layout, members: Array, unit_of: Array, starts: Array, order: Array) -> Array:
    """For each variable, its place in its block's order. A dependent's is that of the last variable that it follows."""
    (model, blocks), count = layout, starts[-1]
    program, dependents, is_own = model.program, model.dependents, blocks.block_of_row >= 0
    units = sparse.csr_array((model.is_decision[members] * 1.0, (members, unit_of)), (program.size, count))
    touched = (model.rows.pattern[np.flatnonzero(is_own)] @ units).sign()
    lengths = np.diff(touched.indptr)
    longest = np.minimum(_LONGEST_WINDOW, np.diff(starts)[blocks.block_of_row[is_own]] // 2)
    is_window = (lengths > 1) & (lengths <= longest)
    windows = touched[np.flatnonzero(is_window)]
    similarity = compressed(sparse.csr_array(windows.T @ (windows * lengths[is_window, None] ** -2.0)))
    order, places = order.copy(), np.full(program.size, -1.0)
    for _ in range(2):
        seriate(similarity, starts, np.zeros(count), order)
    places[members] = np.where(model.is_decision[members], order[unit_of], -1)
    for level in range(1, dependents.level.max() + 1):
        own = np.flatnonzero(is_own & (dependents.defined >= 0) & (dependents.level[dependents.defined] == level))
        np.maximum.at(places, dependents.defined[own], -least_in_lines(program.matrix[own], -places))
    return places
