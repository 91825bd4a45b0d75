"""Shows candidates to the user's lazy function, and keeps the rows that it returns."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.checker import row_excess
from matheur.core.errors import require
from matheur.core.program import Program
from matheur.core.result import Stop
from matheur.frontends.given_rows import given_rows
from matheur.frontends.model import Model, Values
from matheur.frontends.scaling import scaled
from matheur.search.pool import fingerprint
from matheur.search.search import Search
from matheur.search.space import Space

LazyFunction = Callable[[Values], Any]
ROWS, CALLS = "lazy constraints", "lazy calls"  # in a result's details
_SHARPENING = 128.0  # of the tolerance on such a row; HiGHS could not meet a much finer one
_SMALLEST_ROW, _LARGEST_ROW = 1e-9, 1e4  # largest coefficients: from which a row is also raised to 1; and is left alone


def check_function(function: Any) -> None:
    require(function is None or callable(function), f"lazy must be a function of a solution, not {function!r}")


def _sharpened(rows: Program, values: Array) -> Program:
    """With those enlarged that `values` break within our tolerance. The function may not have looked beyond them."""
    largest = abs(rows.matrix).max(axis=1).toarray().ravel()
    factors = _SHARPENING / largest.clip(_SMALLEST_ROW, 1.0)
    is_broken = row_excess(rows.with_rows_times(factors), values) > 0
    return rows.with_rows_times(np.where(is_broken & (largest < _LARGEST_ROW), factors, 1.0))


class Judge:
    """The last step of a search's checker. Calls of the function never overlap, and none follows `close`."""

    def __init__(self, function: LazyFunction, model: Model, search: Search) -> None:
        self._function, self._model, self._search = function, model, search
        self.plain_space: Space = search.space  # whose checker knows nothing of lazy rows
        self.program = model.form  # with the rows so far, and replaced whole at each change
        self.rows = given_rows(model, None)  # those rows alone, in the user's units
        self.error: BaseException | None = None
        self._accepted: set[bytes] = set()
        self._is_closed = False
        self._lock = threading.Lock()
        search.space = replace(search.space, cost_of=self._cost_of)
        search.details |= {ROWS: 0, CALLS: 0}

    def meets_known_rows(self, vector: Array) -> bool:
        return not row_excess(self.rows, self._model.standard.user_values(vector)).any()

    def close(self) -> None:
        self._is_closed = True
        self._withdraw_what_is_cut_off()

    def _cost_of(self, vector: Array) -> float | None:
        cost = self.plain_space.cost_of(vector)
        with self._lock:
            return cost if cost is not None and self.meets_known_rows(vector) and self._accepts(vector) else None

    def _accepts(self, vector: Array) -> bool:
        values, search = self._model.standard.user_values(vector), self._search
        if (key := fingerprint(values)) in self._accepted:
            return True
        if self._is_closed or self.error:
            return False
        began = search.clock.seconds
        try:
            rows = given_rows(self._model, self._function(Values(self._model, values.copy())))
        except BaseException as error:
            self.error = error
            search.stop(Stop.CALLBACK)
            return False
        if rows.height and not row_excess(rows, values).any():
            rows = _sharpened(rows, values)
        is_broken = row_excess(rows, values) > 0
        if rows.height and not is_broken.any():
            search.note("the lazy function returned a constraint that the candidate meets, and none that it breaks")
        if rows.height and not self._is_closed:
            self._add(rows)
        search.count(CALLS)
        search.spend("lazy function", search.clock.seconds - began, counts=False)
        if not is_broken.any():
            self._accepted.add(key)
        return not is_broken.any()

    def _add(self, rows: Program) -> None:
        form, units = self._model.form, self._model.standard.units
        matrix = sparse.csr_array(rows.matrix, shape=(rows.height, form.size))
        matrix = matrix if units is None else sparse.csr_array(matrix.multiply(units))
        # Integer columns are never scaled, so this scales the rows alone.
        alone = replace(
            form, matrix=matrix, row_lower=rows.row_lower, row_upper=rows.row_upper, row_names=rows.row_names
        )
        seen = scaled(replace(alone, integer=np.ones(form.size, dtype=bool)))
        if seen.doubt:
            self._search.space = replace(self._search.space, doubt=seen.doubt)
            self._search.note(seen.doubt)
        self.program = self.program.with_rows(seen.program.matrix, seen.program.row_lower, seen.program.row_upper)
        self.rows = self.rows.with_rows(rows.matrix, rows.row_lower, rows.row_upper)
        self._search.count(ROWS, rows.height)
        self._withdraw_what_is_cut_off()

    def _withdraw_what_is_cut_off(self) -> None:
        if self._search.withdraw(lambda member: not self.meets_known_rows(member.vector)):
            self._search.note("a lazy constraint cut off a solution that the function had accepted, which was dropped")
