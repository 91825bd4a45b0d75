"""Holds a Program's domains for the propagation kernels, and fixes integers in order. Importing this loads Numba."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.kernels.sparse import compressed
from matheur.core.program import Program
from matheur.mip.presolve.kernels.tightening import propagate
from matheur.mip.subsolvers.propagation.kernels import bounds, fixing
from matheur.mip.subsolvers.propagation.kernels.bounds import Domains, Inequalities

WORK_PER_SECOND = 1.5e8
_FAR = 1e6  # the least size of the bound that a variable without one is given
_FAR_FACTOR, _FARTHEST = 100, 1e11  # times the model's largest side or bound, as long as sums stay exact enough
_ROW_TOLERANCE, _ROUNDING_ERROR = 5e-7, 1e-14  # half of the checker's; and a share of the row's largest sum
_LEAST_GAIN = 0.02  # of a wide domain: smaller tightenings seldom fix anything, and each wakes all its rows
_ENTRIES_PER_COLUMN, _SPARE_ENTRIES = 12, 50_000  # on the trail


class OneSidedRows(NamedTuple):
    """A Program as the kernels read it, which lanes may share. The objective is its last row, and has no limit."""

    rows: Inequalities
    limit: Array
    bound: Array


def one_sided(program: Program, integer: Array) -> OneSidedRows:
    """`integer` may mark more than the program's own integers: columns that are whole in some best solution."""
    lower, upper = _finite_box(program, integer)
    capped, floored = np.isfinite(program.row_upper), np.isfinite(program.row_lower)
    objective = sparse.csr_array(program.cost[None, :])
    signed = sparse.vstack([program.matrix[capped], -program.matrix[floored], objective], format="csr")
    signed.eliminate_zeros()
    sides = 2 * signed.indices + (signed.data < 0)
    terms = sparse.csr_array((np.abs(signed.data), sides, signed.indptr), shape=(signed.shape[0], 2 * program.size))
    bound = np.column_stack([lower, -upper]).ravel()
    largest = terms @ np.repeat(np.maximum(np.abs(lower), np.abs(upper)), 2)
    limit = np.concatenate([program.row_upper[capped], -program.row_lower[floored], [np.inf]])
    uses, by_row, reach = compressed(terms.tocsc()), compressed(terms), terms.data * (upper - lower)[signed.indices]
    bounds.sort_terms(by_row, reach)
    widest = np.where(np.diff(terms.indptr) > 0, np.append(reach, 0.0)[terms.indptr[:-1]], 0.0)
    return OneSidedRows(
        Inequalities(by_row, reach, widest, uses, integer), limit + _ROW_TOLERANCE + _ROUNDING_ERROR * largest, bound
    )


def _finite_box(program: Program, integer: Array) -> tuple[Array, Array]:
    box = np.array([program.lower, program.upper])
    if np.isinf(box).any():
        propagate(compressed(program.matrix), program.row_lower, program.row_upper, box, integer)
        sizes = np.abs(np.concatenate([box.ravel(), program.row_lower, program.row_upper]))
        far = min(_FARTHEST, max(_FAR, _FAR_FACTOR * sizes[np.isfinite(sizes)].max(initial=0)))
        box = np.where(np.isinf(box), np.clip(0, box[0], box[1]) + np.array([[-far], [far]]), box)
    lower = np.where(integer, np.ceil(box[0] - 1e-6), box[0])
    return lower, np.maximum(lower, np.where(integer, np.floor(box[1] + 1e-6), box[1]))


class Propagator:
    """Its bounds rest on made-up ones for unbounded variables, so a conflict here proves nothing about the model."""

    def __init__(self, model: OneSidedRows) -> None:
        self.rows, height = model.rows, len(model.limit)
        entries = _ENTRIES_PER_COLUMN * len(self.rows.integer) + _SPARE_ENTRIES
        self.domains = Domains(
            bound=model.bound.copy(),
            limit=model.limit.copy(),
            slack=np.zeros(height),
            latest=np.full(len(model.bound), -1, np.int32),
            trail=np.zeros((entries, 4), np.int32),
            values=np.zeros((entries, 2)),
            level_start=np.zeros(entries // 2, np.int32),
            queue=np.zeros(height, np.int32),
            is_queued=np.zeros(height, np.bool_),
            counts=np.zeros(bounds.WORK + 1, np.int64),
            least_gain=np.array([_LEAST_GAIN]),
        )
        self.go_to_level(0)

    @property
    def lower(self) -> Array:
        return self.domains.bound[::2]

    @property
    def upper(self) -> Array:
        return -self.domains.bound[1::2]

    @property
    def level(self) -> int:
        return int(self.domains.counts[bounds.DEPTH])

    @property
    def seconds(self) -> float:
        """An estimate from the work done."""
        return float(self.domains.counts[bounds.WORK]) / WORK_PER_SECOND

    def go_to_level(self, level: int) -> None:
        fixing.go_to_level(self.rows, self.domains, level)

    def fix(self, order: Array, wanted: Array, backtracks: int, seconds: float) -> bool:
        """Fix these integers as near to `wanted` as propagation allows. After False, go back to an earlier level."""
        return self._fix(order, wanted, backtracks, False, seconds) != fixing.FAILED

    def fix_anyway(self, order: Array, wanted: Array, backtracks: int, seconds: float) -> int:
        """Likewise, but it drops each row that cannot be met, until level 0. Returns how many those were."""
        return self._fix(order, wanted, backtracks, True, seconds)

    def fix_all(self, order: Array, wanted: Array, backtracks: int, seconds: float) -> tuple[Array, int]:
        """`fix_anyway` from level 0. Returns the point too."""
        self.go_to_level(0)
        broken = self.fix_anyway(order, wanted, backtracks, seconds)
        return np.clip(np.where(self.rows.integer, np.round(wanted), wanted), self.lower, self.upper), broken

    def _fix(self, order: Array, wanted: Array, backtracks: int, forgiving: bool, seconds: float) -> int:
        columns, values, work = (
            order.astype(np.int64),
            np.round(wanted, 0).astype(np.float64),
            int(seconds * WORK_PER_SECOND),
        )
        return fixing.fix_in_order(self.rows, self.domains, columns, values, int(backtracks), forgiving, work)
