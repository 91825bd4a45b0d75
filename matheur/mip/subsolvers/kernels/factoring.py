"""Factorises a simplex basis into a sparse LU, as eta matrices."""

from matheur.core.arrays import Array
from matheur.core.kernels import part
from matheur.core.kernels.sparse import Compressed
from matheur.mip.subsolvers.kernels.etas import BEGIN, COUNT, END, ENTRIES, ROW, Etas, add_entry, close_eta, link
from matheur.mip.subsolvers.kernels.vectors import TINY

_LEAST_PIVOT = 1e-7
_DONE = -1  # in place of the count of a row or column that has its pivot, or takes no part


@part
def _peel(lines: Compressed, across: Compressed, counts: Array, others: Array, order: Array, stack: Array) -> int:
    """Pivot on lines with one open entry while there are any. `order` gets the pairs; returns how many."""
    top = done = 0
    for line in range(len(lines.start) - 1):
        if counts[line] == 1:
            stack[top] = line
            top += 1
    while top:
        top -= 1
        line, other = stack[top], -1
        for entry in range(lines.start[line], lines.start[line + 1]):
            if others[lines.indices[entry]] > 0 and abs(lines.value[entry]) > 1e-4:
                other = lines.indices[entry]
        if other < 0:
            continue
        order[2 * done], order[2 * done + 1] = line, other
        done += 1
        counts[line] = others[other] = _DONE
        for entry in range(across.start[other], across.start[other + 1]):
            if counts[across.indices[entry]] > 0:
                counts[across.indices[entry]] -= 1
                if counts[across.indices[entry]] == 1:
                    stack[top] = across.indices[entry]
                    top += 1
        for entry in range(lines.start[line], lines.start[line + 1]):
            if others[lines.indices[entry]] > 0:
                others[lines.indices[entry]] -= 1
    return done


@part
def _ordered(columns: Compressed, rows: Compressed, basic: Array, scratch: Array) -> int:
    """Singletons first, with their rows; then the other columns, short ones first, with row -1."""
    column_counts, row_counts, order, stack = scratch[0], scratch[1], scratch[2], scratch[3]
    for row in range(len(rows.start) - 1):
        row_counts[row] = 0
    for column in range(len(basic)):
        column_counts[column] = _DONE
        if basic[column]:
            column_counts[column] = columns.start[column + 1] - columns.start[column]
            for entry in range(columns.start[column], columns.start[column + 1]):
                row_counts[columns.indices[entry]] += 1
    done = _peel(columns, rows, column_counts, row_counts, order, stack)
    for _ in range(_peel(rows, columns, row_counts, column_counts, order[2 * done :], stack)):
        order[2 * done], order[2 * done + 1] = order[2 * done + 1], order[2 * done]
        done += 1
    longest, waiting = 1, True
    while waiting:
        longest, waiting = longest + 1 + longest // 2, False
        for column in range(len(basic)):
            if column_counts[column] > longest:
                waiting = True
            elif column_counts[column] > 0:
                order[2 * done], order[2 * done + 1], column_counts[column] = column, -1, _DONE
                done += 1
    return done


@part
def _pivot_row(x: Array, filled: Array, head: Array, row_counts: Array) -> int:
    """The shortest open row whose entry is large enough, or -1."""
    largest, chosen = 0.0, -1
    for row in filled:
        if head[row] < 0 and abs(x[row]) > largest:
            largest = abs(x[row])
    for row in filled:
        stable = head[row] < 0 and abs(x[row]) > 0.1 * largest + _LEAST_PIVOT
        if stable and (chosen < 0 or row_counts[row] < row_counts[chosen]):
            chosen = row
    return chosen


@part
def factorise(
    columns: Compressed, rows: Compressed, basic: Array, head: Array, etas: Etas, x: Array, scratch: Array
) -> int:
    """Make a basis of the columns in `basic`: dependent ones leave, and slacks, which are the last columns, fill in.

    `head` gets each row's column. Returns the work done.
    """
    height, count = len(head), _ordered(columns, rows, basic, scratch)
    seen, row_counts, order, filled = scratch[0], scratch[1], scratch[2], scratch[3]
    for row in range(height):
        head[row], seen[row], x[row] = -1, -1, 0.0
    etas.sizes[COUNT] = etas.sizes[ENTRIES] = 0
    first_of_nucleus, uppers, work = 0, 0, 4 * len(columns.indices)
    for place in range(count):
        column, row, size = order[2 * place], order[2 * place + 1], 0
        for entry in range(columns.start[column], columns.start[column + 1]):
            filled[size], seen[columns.indices[entry]] = columns.indices[entry], place
            x[columns.indices[entry]] = columns.value[entry]
            size += 1
        singleton = row >= 0
        if not singleton:
            work += etas.sizes[COUNT] - first_of_nucleus
            for eta in range(first_of_nucleus, etas.sizes[COUNT]):
                factor = x[etas.spans[eta, ROW]]
                if abs(factor) > TINY:
                    work += 2 * (etas.spans[eta, END] - etas.spans[eta, BEGIN])
                    for entry in range(etas.spans[eta, BEGIN], etas.spans[eta, END]):
                        other = etas.indices[entry]
                        x[other] -= etas.value[entry] * factor
                        if seen[other] != place:
                            filled[size], seen[other] = other, place
                            size += 1
            row = _pivot_row(x, filled[:size], head, row_counts)
        if row >= 0 and etas.sizes[ENTRIES] + 2 * height + 4 < len(etas.indices):
            pivot, x[row], begin = x[row], 0.0, etas.sizes[ENTRIES]
            for other in filled[:size]:
                if head[other] >= 0 and abs(x[other]) > TINY:
                    add_entry(etas, other, x[other])
            uppers += close_eta(etas, len(etas.spans) - 1 - uppers, row, pivot, begin)  # U is applied backwards
            begin = etas.sizes[ENTRIES]
            for other in filled[:size]:
                if head[other] < 0 and abs(x[other]) > TINY:
                    add_entry(etas, other, x[other] / pivot)
            etas.sizes[COUNT] += close_eta(etas, etas.sizes[COUNT], row, 1.0, begin)
            first_of_nucleus = etas.sizes[COUNT] if singleton else first_of_nucleus
            head[row] = column
        for other in filled[:size]:
            x[other] = 0.0
    for eta in range(len(etas.spans) - uppers, len(etas.spans)):
        for field in range(3):
            etas.spans[etas.sizes[COUNT], field] = etas.spans[eta, field]
        etas.sizes[COUNT] += 1
    link(etas, 0)
    for column in range(len(basic)):
        basic[column] = False
    for row in range(height):
        if head[row] < 0:
            head[row] = len(basic) - height + row
        basic[head[row]] = True
    return work + 30 * height + 9 * etas.sizes[ENTRIES]
