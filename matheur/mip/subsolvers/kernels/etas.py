"""The inverse of a simplex basis as a product of eta matrices, and solves with it.

A sparse solve visits only the etas that its nonzeros reach (Hall and McKinnon 2005).
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.core.kernels.sparse import signed
from matheur.mip.subsolvers.kernels.vectors import (
    LISTED,
    TINY,
    USUAL,
    Vector,
    enlist,
    is_dense,
    relist,
    remember_density,
)

ROW, BEGIN, END = range(3)  # of an eta: its pivot's row, and its other entries. The pivot is the entry at END
COUNT, ENTRIES, WORK = range(3)  # the places in `Etas.sizes`
_NONE = -1
_EARLIER, _OWNER = range(2)  # of an entry: the one before it in its row; and twice its eta, plus 1 for a pivot
_LAST_ENTRY, _LAST_ETA = range(2)  # of a row
_BLOCK = 8  # flags in a word


class Etas(NamedTuple):
    spans: Array
    indices: Array
    value: Array
    sizes: Array
    links: Array
    row_ends: Array
    earlier: Array  # of each eta, the one before it that pivots in the same row
    sums: Array  # of each eta, what a row solve has passed to it so far
    is_due: Array  # of each eta, whether the solve in hand has reached it
    due_blocks: Array  # the same bytes as words, to skip eight at a time


def new_etas(height: int, count: int, entries: int) -> Etas:
    """With room for `count` etas, and `entries` in all."""
    blocks = np.zeros(count // _BLOCK + 1, np.uint64)
    return Etas(
        spans=np.empty((count, 3), np.uint32),
        indices=np.empty(entries, np.uint32),
        value=np.empty(entries),
        sizes=np.zeros(WORK + 1, np.int64),
        links=np.empty((entries, 2), np.int32),
        row_ends=np.empty((height, 2), np.int32),
        earlier=np.empty(count, np.int32),
        sums=np.zeros(count),
        is_due=blocks.view(np.uint8),
        due_blocks=blocks,
    )


@inline
def add_entry(etas: Etas, row: int, value: float) -> None:
    etas.indices[etas.sizes[ENTRIES]], etas.value[etas.sizes[ENTRIES]] = row, value
    etas.sizes[ENTRIES] += 1


@inline
def close_eta(etas: Etas, eta: int, row: int, pivot: float, begin: int) -> bool:
    """Make an eta of the entries added since `begin`, unless it would be the identity."""
    if pivot == 1.0 and etas.sizes[ENTRIES] == begin:
        return False
    etas.spans[eta, ROW], etas.spans[eta, BEGIN], etas.spans[eta, END] = row, begin, etas.sizes[ENTRIES]
    add_entry(etas, row, 1 / pivot)
    return True


@part
def link(etas: Etas, first: int) -> None:
    """Thread the etas from `first` on into their rows' lists."""
    for row in range(0 if first else len(etas.row_ends)):
        etas.row_ends[row, _LAST_ENTRY] = etas.row_ends[row, _LAST_ETA] = _NONE
    for eta in range(first, etas.sizes[COUNT]):
        row, end = etas.spans[eta, ROW], etas.spans[eta, END]
        for entry in range(signed(etas.spans[eta, BEGIN]), signed(end) + 1):
            etas.links[entry, _EARLIER] = etas.row_ends[etas.indices[entry], _LAST_ENTRY]
            etas.links[entry, _OWNER], etas.row_ends[etas.indices[entry], _LAST_ENTRY] = 2 * eta, entry
        etas.links[end, _OWNER] += 1
        etas.earlier[eta], etas.row_ends[row, _LAST_ETA] = etas.row_ends[row, _LAST_ETA], eta


@inline
def _wake_pivots(etas: Etas, row: int, after: int) -> None:
    eta = etas.row_ends[row, _LAST_ETA]
    while eta > after:
        etas.is_due[eta], eta = 1, etas.earlier[eta]


@inline
def _solve_sparse_column(etas: Etas, x: Vector) -> int:
    value, work = x.value, etas.sizes[COUNT] // _BLOCK
    for row in x.places[: x.counts[LISTED]]:
        _wake_pivots(etas, row, _NONE)
    for block in range(etas.sizes[COUNT] // _BLOCK + 1):
        if not etas.due_blocks[block]:
            continue
        for eta in range(_BLOCK * block, _BLOCK * (block + 1)):
            if etas.is_due[eta] and abs(value[etas.spans[eta, ROW]]) > TINY:
                row, begin, end = etas.spans[eta, ROW], etas.spans[eta, BEGIN], etas.spans[eta, END]
                factor = value[row] = value[row] * etas.value[end]
                work += 12 + 2 * signed(end - begin)
                for entry in range(begin, end):
                    other = etas.indices[entry]
                    value[other] -= etas.value[entry] * factor
                    if not x.is_listed[other]:
                        enlist(x, other)
                        _wake_pivots(etas, other, eta)
        etas.due_blocks[block] = 0
    return int(work + 8 * x.counts[LISTED])


@inline
def _solve_dense_column(etas: Etas, x: Vector) -> int:
    value, work = x.value, 3 * etas.sizes[COUNT] + len(x.value)
    for eta in range(etas.sizes[COUNT]):
        row = etas.spans[eta, ROW]
        if abs(value[row]) > TINY:
            begin, end = etas.spans[eta, BEGIN], etas.spans[eta, END]
            factor = value[row] = value[row] * etas.value[end]
            work += 6 + signed(end - begin)
            for entry in range(begin, end):
                value[etas.indices[entry]] -= etas.value[entry] * factor
    relist(x)
    return int(work)


@part
def solve_column(etas: Etas, x: Vector) -> None:
    """x becomes B⁻¹x."""
    if is_dense(x, max(x.counts[USUAL], x.counts[LISTED])):
        etas.sizes[WORK] += _solve_dense_column(etas, x)
    else:
        etas.sizes[WORK] += _solve_sparse_column(etas, x)
    remember_density(x)


@inline
def _pass_back(etas: Etas, y: Vector, row: int, value: float, entry: int) -> int:
    """Give a row's value to the etas that read it, from `entry` back to the next that pivots there, or else to y."""
    work = 12
    while entry != _NONE:
        owner = etas.links[entry, _OWNER]
        eta = np.uint32(owner >> 1)
        etas.is_due[eta] = 1
        if owner & 1:
            etas.sums[eta] += value
            return work
        etas.sums[eta] -= etas.value[entry] * value
        entry, work = etas.links[entry, _EARLIER], work + 3
    y.value[row] = value
    enlist(y, row)
    return work


@part
def solve_dense_row(etas: Etas, y: Vector) -> None:
    """y becomes yB⁻¹."""
    value = y.value
    for eta in range(etas.sizes[COUNT] - 1, -1, -1):
        row, end = etas.spans[eta, ROW], etas.spans[eta, END]
        total = value[row]
        for entry in range(etas.spans[eta, BEGIN], end):
            total -= etas.value[entry] * value[etas.indices[entry]]
        value[row] = total * etas.value[end] if abs(total) > TINY else 0.0
    relist(y)
    etas.sizes[WORK] += etas.sizes[ENTRIES] + 4 * etas.sizes[COUNT] + len(value)


@part
def inverse_row(etas: Etas, row: int, y: Vector) -> None:
    """The empty y becomes this row of B⁻¹."""
    if is_dense(y, y.counts[USUAL]):
        y.value[row] = 1.0
        solve_dense_row(etas, y)
    else:
        work = etas.sizes[COUNT] // _BLOCK + _pass_back(etas, y, row, 1.0, etas.row_ends[row, _LAST_ENTRY])
        for block in range(etas.sizes[COUNT] // _BLOCK, -1, -1):
            if not etas.due_blocks[block]:
                continue
            for eta in range(_BLOCK * (block + 1) - 1, _BLOCK * block - 1, -1):
                if etas.is_due[eta]:
                    total, etas.sums[eta], end = etas.sums[eta], 0.0, etas.spans[eta, END]
                    if abs(total) > TINY:
                        value = total * etas.value[end]
                        work += _pass_back(etas, y, etas.spans[eta, ROW], value, etas.links[end, _EARLIER])
            etas.due_blocks[block] = 0
        etas.sizes[WORK] += work
    remember_density(y)
