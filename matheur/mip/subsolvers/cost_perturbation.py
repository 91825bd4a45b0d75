"""Holds the state of Wedelin's cost perturbation for one Program. Importing this loads Numba."""

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, least_in_lines, placed, smallest
from matheur.core.kernels.random import new_state
from matheur.core.kernels.sparse import compressed
from matheur.core.program import Program
from matheur.mip.subsolvers.kernels import perturbing
from matheur.mip.subsolvers.kernels.perturbing import CountingModel, DualAscent

_NOISE = 1e-3  # on the costs, in usual prices: terms that tie can never be pushed apart
_USUAL_STRENGTH = 0.4  # by which most models have a solution, if pushes have no memory
_RELAPSE = 0.7  # of the strength, after a solution: enough to loosen it, and not to lose it all
_MEMORIES, _FLOORS = (0.3, 0.8), (0.3, 3.0)  # each search draws from these, since models differ in what suits them
_CORE_PER_ROW, _LEAST_CORE = 6, 1500  # columns; a larger core slows the sweeps and ends no better
_RANK_RECOVERY = 0.04  # of the way back to its reduced cost, at each choice. Cores that forget sooner make prices swing
_SWEEPS_PER_CORE = 10  # choosing a core costs about as much as these
_FEWEST_SWEEPS, _MOST_SWEEPS = 100, 1000  # fewer end far from the optimum, and more gain less than a fresh start
_DIVERGED = 1e9  # in usual prices; the costs are then lost in the rounding error
_WORK_PER_SECOND, _WORK_PER_ROW, _WORK_PER_CORE = 1.3e8, 12, 60_000  # in entries read


class CostPerturbation:
    """Each variable takes one of two values: the whole numbers next to `near`, or its bounds if they are closer.

    The kernel sees only a core, the columns of least reduced cost, which is chosen again as the prices move.
    """

    def __init__(self, program: Program, near: Array, duals: Array, seconds: float, rng: np.random.Generator) -> None:
        """The strength rises so that it is spent in about so many `seconds`."""
        self._span = span = np.minimum(program.upper - program.lower, 1.0)
        self._low = np.clip(np.floor(near), program.lower, program.upper - span)
        self._matrix = sparse.csc_array(program.by_column @ sparse.diags_array(span))
        self._negative_part = self._matrix.minimum(0)
        self._need, self._room, self._count_at_zero = _counts(program, self._matrix, self._low)
        self._cost = program.cost * span
        unit = next((np.abs(each[each != 0]).mean() for each in (duals, self._cost) if each.any()), 1.0)
        self._noisy_cost = self._cost / unit + _NOISE * rng.normal(size=program.size)
        self._core_size = min(program.size, max(_LEAST_CORE, _CORE_PER_ROW * program.height))
        entries = program.matrix.nnz * self._core_size / max(1, program.size) + _WORK_PER_ROW * program.height
        choosing = program.matrix.nnz + 3 * entries + _WORK_PER_CORE if self._core_size < program.size else 0
        self._seconds_per_call = (_SWEEPS_PER_CORE * (entries + 1) + choosing) / _WORK_PER_SECOND
        self._sweeps_made = 0
        self._sweeps = np.clip(_SWEEPS_PER_CORE * seconds / self._seconds_per_call, _FEWEST_SWEEPS, _MOST_SWEEPS)
        self._ascent = _new_ascent(program, duals / unit, self._sweeps, rng)
        self._core, self._entries = np.arange(0), np.arange(0)
        self._pushes = np.zeros(self._matrix.nnz)
        self.best = self._low
        self._ranks = self._noisy_cost - self._matrix.T @ self._ascent.price
        # Each row's shortest column is always in the core, to keep that row's price within bounds.
        lengths = np.diff(self._matrix.indptr) + rng.random(program.size)
        self._is_shortest = np.isin(lengths, least_in_lines(program.matrix, lengths))
        self._choose_core()

    @property
    def fewest_broken(self) -> float:
        """The rows that `best` breaks."""
        return float(self._ascent.totals[perturbing.FEWEST_BROKEN])

    @property
    def is_spent(self) -> bool:
        """Without a solution, it goes on for as long again."""
        ascent, overtime = self._ascent, self._sweeps if self.fewest_broken else 0
        has_diverged = not (np.abs(ascent.steady_push) + np.abs(ascent.price) < _DIVERGED).all()
        return bool(has_diverged or self._sweeps_made >= self._sweeps + overtime)

    def advance(self) -> float:
        """Make a few sweeps. Returns an estimate of their seconds."""
        totals = self._ascent.totals
        before = totals[perturbing.FEWEST_BROKEN], totals[perturbing.BEST_COST]
        perturbing.sweep(self._model, self._ascent, _SWEEPS_PER_CORE)
        self._sweeps_made += _SWEEPS_PER_CORE
        if (totals[perturbing.FEWEST_BROKEN], totals[perturbing.BEST_COST]) != before:
            self.best = self._low + self._span * placed(0 * self._low, self._core, self._ascent.best)
        if self._core_size < len(self._low) and not self.is_spent:
            self._choose_core()
        return self._seconds_per_call

    def _choose_core(self) -> None:
        """A column outside the core is at 0, and has had each row's steady push against it."""
        ascent, matrix, old = self._ascent, self._matrix, self._core
        reduced = self._noisy_cost - matrix.T @ (ascent.price - ascent.steady_push)
        reduced -= 2 * (self._negative_part.T @ ascent.steady_push)
        reduced[old] = ascent.reduced
        self._pushes[self._entries] = ascent.push
        self._ranks = np.minimum(reduced, self._ranks + _RANK_RECOVERY * (reduced - self._ranks))
        keys = np.where(self._is_shortest | (reduced < 0), -np.inf, self._ranks)
        core = self._core = np.sort(smallest(keys, self._core_size + int(np.isinf(keys).sum())))
        numbered = sparse.csc_array((np.arange(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)[:, core]
        by_row = numbered.tocsr()
        self._entries, values = by_row.data, matrix.data[by_row.data]
        steady = -np.sign(values) * np.repeat(ascent.steady_push, np.diff(by_row.indptr))
        is_old = np.isin(core, old, assume_unique=True, kind="table")[by_row.indices]
        rows = compressed(by_row)._replace(value=values)
        columns = compressed(numbered)._replace(value=matrix.data[numbered.data])
        outside = self._count_at_zero - np.bincount(numbered.indices, np.maximum(0.0, -columns.value), len(self._need))
        self._model = CountingModel(
            rows, columns, self._cost[core], self._need, self._room, self._count_at_zero, outside
        )
        push = np.where(is_old, self._pushes[self._entries], steady)
        self._ascent = ascent._replace(reduced=reduced[core], push=push, best=np.zeros(len(core)))


def _counts(program: Program, matrix: sparse.csc_array, low: Array) -> tuple[Array, Array, Array]:
    """`need`, `room` and `count_at_zero` of `CountingModel`."""
    count_at_zero = np.bincount(matrix.indices, np.maximum(0.0, -matrix.data), program.height)
    shift, total = (
        count_at_zero - program.matrix @ low,
        np.bincount(matrix.indices, np.abs(matrix.data), program.height),
    )
    # A side that cannot bind lies one beyond the row's reach, where the slack is never at its end.
    need, least = np.minimum(program.row_upper + shift, total + 1), np.maximum(program.row_lower + shift, -1.0)
    return need, need - least, count_at_zero.astype(np.float64)


def _new_ascent(program: Program, prices: Array, sweeps: float, rng: np.random.Generator) -> DualAscent:
    """With no column in its core."""
    totals, memory = np.zeros(perturbing.FEWEST_BROKEN + 1), rng.uniform(*_MEMORIES)
    totals[perturbing.STEP] = _USUAL_STRENGTH * (1 - memory) / sweeps
    totals[perturbing.RELAPSE], totals[perturbing.MEMORY] = _RELAPSE, memory
    totals[perturbing.FLOOR], totals[perturbing.FEWEST_BROKEN] = np.exp(rng.uniform(*np.log(_FLOORS))), np.inf
    return DualAscent(
        reduced=np.zeros(0),
        price=prices,
        push=np.zeros(0),
        steady_push=np.zeros(program.height),
        order=np.arange(program.height),
        ratio=np.zeros(program.size + 1),
        weight=np.zeros(program.size + 1),
        counted=np.zeros(program.height),
        best=np.zeros(0),
        totals=totals,
        random=new_state(rng),
    )
