"""Bounds a variable by the widest range that it has in any case of a disjunction."""

from collections.abc import Iterable, Iterator

import numpy as np

from matheur.core.arrays import Array
from matheur.core.conditions import Conditions
from matheur.core.implied_bounds import tighten

Case = tuple[int, bool]  # a binary, and its value
_DEEPEST = 6  # disjunctions inside one another; guards that refer to each other would never end


class Cases:
    def __init__(self, conditions: Conditions, integer: Array) -> None:
        self._whole, self._integer, guards = conditions.whole, integer, conditions.guards
        self._is_guarded = np.diff(guards.indptr) > 0
        rows = np.flatnonzero(np.diff(guards.indptr) == 1)
        self._rows_of: dict[Case, list[int]] = {}
        for row, column, sign in zip(rows.tolist(), guards[rows].indices.tolist(), guards[rows].data, strict=True):
            self._rows_of.setdefault((column, sign > 0), []).append(row)
        is_binary = (integer & (self._whole.lower > -1) & (self._whole.upper < 2)) | (self._whole.upper == 0)
        # Of the binaries in such a row, one at least must be 1.
        self._is_cover = (self._whole.row_lower > 1e-3) & (abs(self._whole.matrix) @ ~is_binary == 0)
        self._is_cover &= (self._whole.matrix < 0).sum(axis=1) == 0

    def fill_in(self, lower: Array, upper: Array) -> None:
        """Replaces infinite bounds, in place."""
        is_endless = np.isinf(lower) | np.isinf(upper)
        if not (abs(self._whole.matrix) @ is_endless)[self._is_guarded].any():
            return
        either_way = [[(column, True), (column, False)] for column, value in self._rows_of if not value]
        for cases in (*either_way, *self._covers(np.flatnonzero(~self._is_guarded), upper)):
            if all(case in self._rows_of for case in cases):
                least, most = self._hull(cases, lower, upper, _DEEPEST)
                np.copyto(lower, least, where=np.isinf(lower))
                np.copyto(upper, most, where=np.isinf(upper))

    def _covers(self, rows: Iterable[int], upper: Array) -> Iterator[list[Case]]:
        matrix = self._whole.matrix
        for row in filter(self._is_cover.__getitem__, rows):
            columns = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
            if cases := [(column, True) for column in columns[upper[columns] > 0.5].tolist()]:
                yield cases

    def _hull(self, cases: list[Case], lower: Array, upper: Array, depth: int) -> tuple[Array, Array]:
        whole, boxes = self._whole, np.array([[lower, upper]] * len(cases))
        for case, box in zip(cases, boxes, strict=True):
            rows = self._rows_of.get(case, [])
            tighten(whole.matrix[rows], whole.row_lower[rows], whole.row_upper[rows], self._integer, *box)
            for inner in self._covers(rows if depth else (), upper):
                box[:] = self._hull(inner, box[0], box[1], depth - 1)
        return boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
