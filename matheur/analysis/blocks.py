"""Finds the people, periods, bins or products of a model: the parts that it falls into without its linking rows.

Rows of one kind mostly come from one rule of the modeller's. So whole kinds are joined while that leaves the blocks
apart, much as GCG takes classes of rows away.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.analysis.rows import Rows
from matheur.core.arrays import Array, ranks_within

_MOST_KINDS, _MOST_FAMILIES = 12, 6  # that are tried, the largest first; the rest go where the blocks put them
_MOST_DECOMPOSITIONS, _MOST_STARTS = 3, 5  # a model seldom has more than three indices
_LEAST_COVERED, _LARGEST_BLOCK = 0.5, 0.5  # shares of the counted variables
_MOST_CELLS_PER_VARIABLE = 10  # of the table of twins


class Blocks(NamedTuple):
    block_of: Array  # for each variable, or -1
    block_of_row: Array  # -1 for a linking row
    number: int


class _Family:
    def __init__(self, rows: Rows, members: Array) -> None:
        self._rows, self.members, self.nonzeros = rows, members, int(rows.lengths[members].sum())

    @cached_property
    def edges(self) -> tuple[Array, Array]:
        """Each row's first variable with each of its variables."""
        row, column = self._rows.entries(self.members)
        return self._rows.columns[self._rows.program.matrix.indptr[row]], column


def decompositions(rows: Rows, counted: Array, set_apart: Array | None = None) -> list[Blocks]:
    """The best first. A block's size is that of its `counted` variables. Rows `set_apart` are kinds of their own."""
    if not counted.any() or not len(rows.data):
        return []
    families = _families(rows, set_apart)
    found, starts = list[tuple[float, Blocks]](), 0
    for first in families:
        if any((blocks.block_of_row[first.members] >= 0).mean() > 0.5 for _, blocks in found):
            continue
        score, labels = _grown(rows, counted, [first, *families])
        if (blocks := _blocks(rows, counted, labels)) and not any(_are_same(blocks, other) for _, other in found):
            found.append((score, blocks))
        if (starts := starts + (score > 0)) == _MOST_STARTS or len(found) == _MOST_DECOMPOSITIONS:
            break
    return [blocks for _, blocks in sorted(found, key=lambda pair: -pair[0])]


def crossing_blocks(rows: Rows, counted: Array, choice_of: Array) -> Blocks | None:
    """The largest blocks of counted variables in which no choice has two options: the periods of a timetable."""
    labels, options = np.arange(rows.program.size), np.flatnonzero(choice_of >= 0)
    if not options.size:
        return None
    own = Rows(replace(rows.program, matrix=rows.program.matrix @ sparse.diags_array(counted * 1.0, format="csr")))
    for family in _families(rows, np.isin(np.arange(rows.program.height), choice_of)):
        joined = joined_labels(labels, *_Family(own, family.members).edges)
        if len(np.unique(choice_of[options] * len(labels) + joined[options])) == len(options):
            labels = joined
    return _blocks(own, counted, labels)


def _families(rows: Rows, set_apart: Array | None) -> list[_Family]:
    kind_of = _kinds(rows) * 2 + (False if set_apart is None else set_apart)
    kinds = _largest(rows, kind_of, _MOST_KINDS)
    # A kind may hold both linking rows and the blocks' own, which then mostly differ in length.
    by_length = _largest(rows, kind_of * (rows.lengths.max() + 1) + rows.lengths, _MOST_KINDS + _MOST_FAMILIES)
    return (
        kinds + [each for each in by_length if each.nonzeros not in {kind.nonzeros for kind in kinds}][:_MOST_FAMILIES]
    )


def _kinds(rows: Rows) -> Array:
    """A number for each row, from what no order, sign or scale changes."""
    program, sums, positives = rows.program, rows.sums, rows.total(rows.data > 0)
    odd_signs = np.minimum(positives, rows.lengths - positives)
    marks = [
        program.row_lower == program.row_upper,
        rows.sense == 0,
        odd_signs > 0,
        odd_signs > 1,
        sums.rows,
        sums.rows & (sums.most == 1),
        sums.rows & np.isinf(sums.most),
        rows.count(~program.integer) > 0,
        rows.count(~program.binary) > 0,
    ]
    return sum((mark.astype(np.int64) << place for place, mark in enumerate(marks)), np.zeros(program.height, np.int64))


def _largest(rows: Rows, keys: Array, count: int) -> list[_Family]:
    place = np.unique(keys, return_inverse=True)[1]
    is_joining = rows.lengths > 1
    nonzeros = np.bincount(place, rows.lengths * is_joining)
    order = np.argsort(-nonzeros, kind="stable")[:count]
    return [_Family(rows, (place == each) & is_joining) for each in order if nonzeros[each]]


def _grown(rows: Rows, counted: Array, families: list[_Family]) -> tuple[float, Array]:
    """A family is joined if that raises the score: the share of nonzeros inside, times how small the blocks are."""
    score, labels, inside = 0.0, np.arange(rows.program.size), np.zeros(rows.program.height, bool)
    for family in families:
        if inside[family.members].all():
            continue
        joined, wider = joined_labels(labels, *family.edges), inside | family.members
        largest = np.bincount(joined, counted).max() / counted.sum()
        new_score = rows.lengths[wider].sum() / len(rows.data) * -math.log(largest) * (largest <= _LARGEST_BLOCK)
        if new_score > score:
            score, labels, inside = new_score, joined, wider
        elif not score:
            break
    return score, labels


def joined_labels(labels: Array, one: Array, other: Array) -> Array:
    """The variables' labels, once those of each pair `one` and `other` are the same."""
    from scipy.sparse.csgraph import connected_components  # slow to load, and most easy models never get here

    one, other, count = labels[one], labels[other], int(labels.max()) + 1
    apart = one != other
    graph = sparse.coo_array((np.ones(apart.sum()), (one[apart], other[apart])), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1][labels], np.int64)


def _blocks(rows: Rows, counted: Array, labels: Array) -> Blocks | None:
    is_block = np.bincount(labels, counted) > 1
    block_of = np.where(is_block, is_block.cumsum() - 1, -1)[labels]
    if is_block.sum() < 2 or (block_of[counted] >= 0).mean() < _LEAST_COVERED:
        return None
    return Blocks(block_of, owners_of_rows(rows, block_of), int(is_block.sum()))


def owners_of_rows(rows: Rows, block_of: Array) -> Array:
    """The block that has all of a row's variables, or -1."""
    first = rows.first(block_of[rows.columns])
    return np.where((rows.lengths > 0) & (rows.total(block_of[rows.columns] != rows.spread(first)) == 0), first, -1)


def _are_same(one: Blocks, other: Blocks) -> bool:
    return one.number == other.number and np.array_equal(one.block_of_row >= 0, other.block_of_row >= 0)


def twins_in(rows: Rows, blocks: Blocks, counted: Array) -> Array | None:
    """A table with a line for each job that the blocks share, such as Monday's night: each one's variable, or -1."""
    is_member = counted & (blocks.block_of >= 0)
    members, linking = np.flatnonzero(is_member), blocks.block_of_row < 0
    shape = rows.program.size, blocks.number
    spans = np.diff(
        (rows.pattern @ sparse.csr_array((np.ones(len(members)), (members, blocks.block_of[members])), shape)).indptr
    )
    owner = rows.disjoint(linking & (spans > 1), 2 * spans + rows.sums.rows, is_member)
    members = members[owner[members] >= 0]
    block = blocks.block_of[members]
    ranks = ranks_within(owner[members] * blocks.number + block)
    lines, line = np.unique(ranks * rows.program.height + owner[members], return_inverse=True)
    if len(members) < _LEAST_COVERED * counted.sum() or len(lines) * blocks.number > _MOST_CELLS_PER_VARIABLE * len(
        members
    ):
        return None
    table = np.full((len(lines), blocks.number), -1)
    table[line, block] = members
    return table
