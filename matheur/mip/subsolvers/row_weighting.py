"""Holds the state of the row-weighting kernel for one Program. Importing this loads Numba."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels.index_set import empty_set
from matheur.core.kernels.random import new_state
from matheur.core.program import Program
from matheur.mip.subsolvers.kernels import weighting
from matheur.mip.subsolvers.kernels.weighting import Sparse, WeightedPoint


class RowWeighting:
    def __init__(self, program: Program, start: Array, rng: np.random.Generator, tenure: int = 6) -> None:
        self.program, self.tenure = program, tenure
        self.model = _sparse(program)
        size, height = program.size, program.height
        totals = np.zeros(8)
        costs = np.abs(program.cost[program.cost != 0])
        totals[weighting.COST_SCALE] = 1 / costs.mean() if costs.size else 0.0
        totals[weighting.STEP] = program.step * 0.99
        totals[[weighting.CUTOFF, weighting.FEWEST_BROKEN]] = np.inf
        self.walk = WeightedPoint(
            x=start.astype(np.float64),
            activity=np.zeros(height),
            weight=np.ones(height),
            broken=empty_set(height),
            cheapeners=empty_set(size),
            no_rise_until=np.zeros(size),
            no_fall_until=np.zeros(size),
            best=start.astype(np.float64),
            totals=totals,
            random=new_state(rng),
        )
        weighting.reset(self.model, self.walk)

    @property
    def fewest_broken(self) -> float:
        """Of the rows, at any point so far."""
        return float(self.walk.totals[weighting.FEWEST_BROKEN])

    def go_to(self, point: Array) -> None:
        self.walk.x[:] = point
        weighting.reset(self.model, self.walk)

    def ask_below(self, cutoff: float) -> None:
        totals = self.walk.totals
        totals[weighting.CUTOFF] = min(totals[weighting.CUTOFF], cutoff - self.program.offset)

    def advance(self, budget: int) -> Array | None:
        """The best solution of this slice, if it found one below the cutoff."""
        before = self.walk.totals[weighting.SOLUTIONS]
        weighting.reset(self.model, self.walk)  # sheds the rounding error of the last slice
        weighting.advance(self.model, self.walk, int(budget), self.tenure)
        return self.walk.best.copy() if self.walk.totals[weighting.SOLUTIONS] > before else None

    def flip_towards(self, guide: Array) -> Array | None:
        """The best solution strictly between the walker's point and `guide`, if the path meets one."""
        before = self.walk.totals[weighting.SOLUTIONS]
        columns = np.flatnonzero(guide != self.walk.x)
        weighting.flip_towards(self.model, self.walk, guide.astype(np.float64), columns, 20_000_000)
        return self.walk.best.copy() if self.walk.totals[weighting.SOLUTIONS] > before else None


def _sparse(program: Program) -> Sparse:
    rows, columns = program.matrix, program.by_column
    starts_and_entries = [
        array
        for matrix in (rows, columns)
        for array in (matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data.astype(np.float64))
    ]
    sides = program.row_lower, program.row_upper, 1 / program.usual_entries, program.lower, program.upper
    arrays = [*starts_and_entries, *(np.array(side, dtype=np.float64) for side in sides)]
    return Sparse._make([*arrays, program.integer.astype(bool), program.cost.astype(np.float64)])
