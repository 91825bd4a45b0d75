"""The sparse mixed-integer linear program that every method works on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from matheur.core.arrays import Array, common_step, labels_of, numbers
from matheur.core.errors import InputError

# HiGHS reads bounds from 1e20 as infinite, and refuses coefficients from 1e15.
INFINITE = 1e20
LARGEST_COEFFICIENT = 1e15
# On random models, HiGHS's claims were false now and then from a big M of 1e6, or with costs 1e10 apart.
RISKY_M, RISKY_COST_SPREAD = 1e5, 1e7
_NO_EFFECT = 1e-9  # by which a term can change its row or the cost, a thousandth of the tolerance


@dataclass(frozen=True, eq=False, repr=False)
class Program:
    """Optimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    Build one with `Program.from_arrays`, which checks its input. It is minimised, unless `maximize`.

    integer: a mask of the variables that must be whole.
    semi: a mask of those that may also be 0, outside their bounds; or None.
    names, row_names: of the variables and of the constraints; or None.
    """

    cost: Array
    matrix: sparse.csr_array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array
    integer: Array
    offset: float = 0.0
    maximize: bool = False
    semi: Array | None = None
    names: Sequence[str] | None = None
    row_names: Sequence[str] | None = None

    @classmethod
    def from_arrays(
        cls,
        cost: ArrayLike,
        matrix: Any = None,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integrality: ArrayLike = 0,
        offset: float = 0.0,
        maximize: bool = False,
        names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
    ) -> Program:
        """Return a checked `Program`, or raise `InputError`. One number for a side, bound or kind holds for all.

        cost, offset: the objective's coefficient for each variable, and its constant.
        matrix: dense or sparse, with a row for each constraint; or None.
        row_lower, row_upper: each row's sides, infinite where it has none.
        lower, upper: each variable's bounds.
        integrality: as in SciPy, 0 continuous, 1 integer, 2 semi-continuous, 3 semi-integer.
        maximize: whether to maximise.
        names, row_names: for solutions and messages. By default x0, x1, ... and r0, r1, ...
        """
        costs = numbers("cost", cost, ["variable"])
        size = len(costs)
        if matrix is None:
            rows = sparse.csr_array((0, size))
        elif sparse.issparse(matrix):
            rows = sparse.csr_array(matrix, dtype=np.float64, copy=True)
        else:
            rows = _compressed(numbers("matrix", matrix, ["row", "variable"]))
        if rows.ndim != 2 or rows.shape[1] != size:
            raise InputError(f"the matrix has shape {rows.shape}, but there are {size} costs")
        rows.sum_duplicates()
        rows.eliminate_zeros()
        kinds = _spread("integrality", integrality, size, "variable")
        if (kinds != kinds.round().clip(0, 3)).any():
            raise InputError("integrality must be 0, 1, 2 or 3 for each variable")
        return cls(
            costs,
            rows,
            _spread("row_lower", row_lower, rows.shape[0], "row"),
            _spread("row_upper", row_upper, rows.shape[0], "row"),
            _spread("lower", lower, size, "variable"),
            _spread("upper", upper, size, "variable"),
            kinds % 2 == 1,
            float(numbers("offset", [offset], ["position"])[0]),
            bool(maximize),
            kinds >= 2 if (kinds >= 2).any() else None,
            labels_of("names", names, size),
            labels_of("row_names", row_names, rows.shape[0]),
        ).checked()

    def checked(self) -> Program:
        """This program, after refusing numbers that no solver can use."""
        wrong = np.flatnonzero(~(np.abs(self.matrix.data) < LARGEST_COEFFICIENT))
        if wrong.size:
            entry = wrong[0]
            row, column = self.entry_rows[entry], self.matrix.indices[entry]
            raise InputError(
                f"constraint {self.row_name(row)}: the coefficient of {self.name(column)} is "
                f"{self.matrix.data[entry]:g}; it must be a number below 1e15 in size"
            )
        for what, describe, bad in (
            ("the cost of", self.name, ~(np.abs(self.cost) < INFINITE)),
            ("a bound of", self.name, ~(self.lower < INFINITE) | ~(self.upper > -INFINITE)),
            ("a side of constraint", self.row_name, ~(self.row_lower < INFINITE) | ~(self.row_upper > -INFINITE)),
        ):
            if bad.any():
                raise InputError(f"{what} {describe(int(bad.argmax()))} is NaN, or infinite where it cannot be")
        if not np.isfinite(self.offset):
            raise InputError(f"the objective's constant is {self.offset}")
        return self

    def __repr__(self) -> str:
        return (
            f"Program({self.size:,} variables, {int(self.integer.sum()):,} integer, {self.height:,} rows, "
            f"{self.matrix.nnz:,} nonzeros)"
        )

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def height(self) -> int:
        return len(self.row_lower)

    def name(self, column: int | np.integer) -> str:
        return f"x{column}" if self.names is None else self.names[int(column)]

    def row_name(self, row: int | np.integer) -> str:
        return f"r{row}" if self.row_names is None else self.row_names[int(row)]

    @cached_property
    def column_of(self) -> dict[str, int]:
        return {self.name(column): column for column in range(self.size)}

    @cached_property
    def by_column(self) -> sparse.csc_array:
        return self.matrix.tocsc()

    @cached_property
    def entry_rows(self) -> Array:
        """The row of each stored entry of `matrix`."""
        return np.repeat(np.arange(self.height), np.diff(self.matrix.indptr))

    @cached_property
    def integers(self) -> Array:
        return np.flatnonzero(self.integer)

    @cached_property
    def binary(self) -> Array:
        return self.integer & (self.lower == 0) & (self.upper == 1)

    @cached_property
    def step(self) -> float:
        """The least difference between two objective values, or 0 where they are not on a grid."""
        return 0.0 if self.cost[~self.integer].any() else common_step(self.cost)

    @cached_property
    def largest_entry(self) -> float:
        return float(np.abs(self.matrix.data).max(initial=0.0))

    @cached_property
    def usual_entries(self) -> Array:
        """The mean size of each row's coefficients, and 1 for an empty row."""
        lengths = np.diff(self.matrix.indptr)
        sizes = np.bincount(self.entry_rows, np.abs(self.matrix.data), self.height)
        return np.where(sizes > 0, sizes / np.maximum(1, lengths), 1.0)

    @cached_property
    def big_m(self) -> float:
        """The largest ratio of two entries in a row, or in two rows that a continuous variable joins.

        An integer's entry also counts by its own size, which multiplies the tolerance on that integer.
        """
        columns, sizes, rows = self.matrix.indices, np.abs(self.matrix.data), self.entry_rows
        if self.largest_entry**2 < RISKY_M * sizes.min(initial=1.0) ** 2:
            return 1.0  # as good as none
        sizes = _telling(sizes, (self.upper - self.lower)[columns])
        most, least = np.zeros(self.height), np.full(self.height, np.inf)
        np.fmax.at(most, rows, sizes)
        np.fmin.at(least, rows, sizes)
        into, out_of = np.ones(self.size), np.ones(self.size)
        np.fmax.at(into, columns, most[rows] / sizes)
        np.fmax.at(out_of, columns, sizes / np.where(self.integer[columns], least[rows].clip(max=1), least[rows]))
        return float(np.where(self.integer, np.maximum(into, out_of), into * out_of).max(initial=1.0))

    @cached_property
    def is_risky(self) -> bool:
        """Whether its numbers are so far apart that what HiGHS says of it needs to be confirmed."""
        costs = _telling(np.abs(self.cost), self.upper - self.lower)
        spread = np.fmax.reduce(costs, initial=0.0) / np.fmin.reduce(costs, initial=np.inf)
        return bool(spread >= RISKY_COST_SPREAD or self.big_m >= RISKY_M)

    def objective(self, values: Array) -> float:
        # Not `@`: BLAS would start threads of its own on long vectors.
        return float((self.cost * values).sum() + self.offset)

    def with_rows(self, rows: Any, lower: ArrayLike, upper: ArrayLike) -> Program:
        added = sparse.csr_array(rows if sparse.issparse(rows) else np.atleast_2d(rows))
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, added], format="csr"),
            row_lower=np.append(self.row_lower, np.broadcast_to(lower, added.shape[0])),
            row_upper=np.append(self.row_upper, np.broadcast_to(upper, added.shape[0])),
            row_names=None,
        )

    def with_only_rows(self, rows: Array) -> Program:
        lower, upper = self.row_lower[rows], self.row_upper[rows]
        return replace(self, matrix=self.matrix[rows], row_lower=lower, row_upper=upper, row_names=None)

    def with_columns(
        self, cost: Array, upper: ArrayLike = np.inf, *, integer: ArrayLike = False, entries: Any = None
    ) -> Program:
        """This program with more variables, each from 0 to `upper`, that have `entries` in the present rows."""
        count = len(cost)
        added = sparse.csr_array((self.height, count) if entries is None else entries)
        return replace(
            self,
            cost=np.append(self.cost, cost),
            matrix=sparse.hstack([self.matrix, added], format="csr"),
            lower=np.append(self.lower, np.zeros(count)),
            upper=np.append(self.upper, np.broadcast_to(upper, count)),
            integer=np.append(self.integer, np.broadcast_to(integer, count).astype(bool)),
            names=None,
        )

    def with_rows_times(self, factors: Array) -> Program:
        """This program with each row and its sides multiplied by a positive factor."""
        matrix = self.matrix.copy()
        matrix.data *= factors[self.entry_rows]
        return replace(self, matrix=matrix, row_lower=self.row_lower * factors, row_upper=self.row_upper * factors)

    def with_cutoff(self, cutoff: float) -> Program:
        """This program with a row that admits only objectives up to `cutoff`."""
        if not np.isfinite(cutoff):
            return self
        scale = float(np.abs(self.cost).max(initial=0)) or 1.0
        scale = min(scale, 1.0) if scale < 1e6 else scale / 1e6
        return self.with_rows(self.cost / scale, -np.inf, (cutoff - self.offset) / scale)

    def activity_range(self) -> tuple[Array, Array]:
        """The least and the greatest value of each row within the variables' bounds."""
        data, columns = self.matrix.data, self.matrix.indices
        at_lower, at_upper = data * self.lower[columns], data * self.upper[columns]
        least = np.bincount(self.entry_rows, np.minimum(at_lower, at_upper), self.height)
        most = np.bincount(self.entry_rows, np.maximum(at_lower, at_upper), self.height)
        return least, most

    def restricted(self, free: Array, values: Array) -> Program:
        """The program over the columns `free`, the others held at `values`, less the rows that cannot bind."""
        return self.restriction(free, values)[0]

    def restriction(self, free: Array, values: Array) -> tuple[Program, Array]:
        """`restricted`, and the rows that it keeps."""
        held = values.astype(np.float64)
        held[free] = 0.0
        used = self.matrix @ held
        part = Program(
            self.cost[free],
            self.by_column[:, free].tocsr(),
            self.row_lower - used,
            self.row_upper - used,
            self.lower[free],
            self.upper[free],
            self.integer[free],
            self.objective(held),
        )
        least, most = part.activity_range()
        slack = np.where(np.diff(part.matrix.indptr) == 0, 1e-6, 1e-9)
        rows = np.flatnonzero((least < part.row_lower - slack) | (most > part.row_upper + slack))
        return part.with_only_rows(rows), rows


def _telling(sizes: Array, spans: Array) -> Array:
    """The sizes of coefficients, with NaN for those that can change nothing over their variables' spans."""
    with np.errstate(invalid="ignore"):
        return np.where((sizes * spans > _NO_EFFECT) & (sizes > _NO_EFFECT**1.5), sizes, np.nan)


def _compressed(dense: Array) -> sparse.csr_array:
    """Without SciPy's detour through coordinates, which counts in a tiny solve."""
    rows, columns = dense.nonzero()
    starts = rows.searchsorted(np.arange(len(dense) + 1))
    return sparse.csr_array((dense[rows, columns], columns.astype(np.int32), starts.astype(np.int32)), dense.shape)


def _spread(name: str, values: ArrayLike, size: int, axis: str) -> Array:
    """One value for each of `size` things, from a list or from a single number."""
    given = values if isinstance(values, np.ndarray) else np.asarray(values, dtype=object)
    array = numbers(name, np.atleast_1d(given), [axis], infinite=True)
    if len(array) not in (1, size):
        raise InputError(f"{name} has {len(array)} entries, but there are {size} {axis}s")
    array = np.where(np.abs(array) >= INFINITE, np.copysign(np.inf, array), array)
    return array if len(array) == size else array.repeat(size)
