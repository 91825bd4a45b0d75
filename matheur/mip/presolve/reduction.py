"""Presolves a whole model with HiGHS, and maps points between the model and what is left of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.highs.handle import Highs, Presolved


@dataclass(frozen=True)
class Reduction:
    """The reduced program keeps an optimum of the model, but not every solution. One thread at a time may use it."""

    highs: Highs  # whose worker alone can undo the reductions
    presolved: Presolved
    passes: int

    @classmethod
    def light(cls, highs: Highs, program: Program, seconds: float) -> Reduction | None:
        """A pass without probing. None if it finds nothing, or no optimum to keep, or overruns by far."""
        presolved = highs.presolve(program, seconds, light=True, passes=0)
        return None if presolved is None else cls(highs, presolved, 1)

    def deepened(self, seconds: float) -> Reduction:
        """After one more pass, with every rule."""
        presolved = self.highs.presolve(self.program, seconds, light=False, passes=self.passes)
        return self if presolved is None else Reduction(self.highs, presolved, self.passes + 1)

    @property
    def program(self) -> Program:
        return self.presolved.program

    def share_left_of(self, whole: Program) -> float:
        """Of the columns, the rows or the nonzeros, whichever shrank most."""
        sizes = np.array([(each.size, each.height, each.matrix.nnz) for each in (self.program, whole)]) + 1
        return float((sizes[0] / sizes[1]).min())

    def lifted(self, values: Array) -> Array | None:
        """The model's values, not yet checked. None once the worker is gone."""
        return self.highs.postsolve(values, self.passes)

    def lowered(self, point: Array) -> Array:
        """A guess at the reduced program's values, for HiGHS offers no way down. It misses where columns merged."""
        return point[self.presolved.columns] - self._shift

    @cached_property
    def _shift(self) -> Array:
        """Presolve moves some variables so that they start at 0."""
        probe = np.clip(0.0, self.program.lower, self.program.upper)
        lifted = self.lifted(probe)
        return 0 * probe if lifted is None else lifted[self.presolved.columns] - probe
