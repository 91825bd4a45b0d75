"""Runs the compiled row-weighting tabu search on a lane, in slices. It needs no LP."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from matheur.analysis.analysis import ANALYSIS
from matheur.analysis.definitions import Definitions
from matheur.core.arrays import Array, placed, smallest
from matheur.core.checker import rounded
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.root_lp import known_relaxation
from matheur.mip.subsolvers.sub_mip import polish, with_continuous
from matheur.search.pool import Member

if TYPE_CHECKING:
    from matheur.mip.subsolvers.row_weighting import RowWeighting

SOURCE = "tabu"
SLICE_SECONDS = 0.02
TENURE = 6  # moves; longer tenures keep the search from mending the rows that it has just broken
PATIENCE = 100  # slices, about two seconds: the row weights need that long to reshape the landscape
_SLICE_WORK, _SWEEPS = 4_000_000, 2000  # a slice reads this many entries, or a tiny matrix this many times


def new_walker(lane: Lane[Program], program: Program, start: Array, tenure: int = TENURE) -> RowWeighting:
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.row_weighting import RowWeighting

    return RowWeighting(program, start, lane.rng, tenure)


class WeightingTabu:
    """One lane's search. It keeps its weights between calls, and moves to the incumbent when another finds it."""

    def __init__(
        self, lane: Lane[Program], tenure: int = TENURE, patience: int = PATIENCE, source: str = SOURCE
    ) -> None:
        self.lane, self.tenure, self.patience, self._source = lane, tenure, patience, source
        self._walker: RowWeighting | None = None
        self._columns = np.arange(lane.instance.size)
        self._base = rounded(lane.instance, np.zeros(lane.instance.size))
        self._idle, self._known_cost = 0, np.inf

    @property
    def _definitions(self) -> Definitions:
        return ANALYSIS.of(self.lane.search, self.lane.instance).definitions

    @property
    def least_broken(self) -> Array:
        return self._base if self._walker is None else self._whole(self._walker.walk.best)

    @property
    def fewest_broken(self) -> float:
        return np.inf if self._walker is None else self._walker.fewest_broken

    def go_to(self, point: Array) -> None:
        """Go on from this point, over all columns, until another search improves the incumbent."""
        if self._walker is None or len(self._columns) < len(point):
            self._columns = np.arange(len(point))
            self._walker = new_walker(self.lane, self._definitions.substituted, point, self.tenure)
        self._base, self._idle, self._known_cost = point, 0, self.lane.search.cost
        self._walker.go_to(point)

    def _whole(self, values: Array) -> Array:
        point = placed(self._base, self._columns, values)
        return rounded(self.lane.instance, self._definitions.completed(point))

    def advance(self, slices: int, until: Callable[[], bool] = bool, seconds: float = np.inf) -> Member | None:
        """Returns the best solution found."""
        deadline = self.lane.spent + seconds
        lane, search, found = self.lane, self.lane.search, None
        for _ in range(slices):
            if search.done or until() or lane.spent > deadline:
                break
            walker = self._walker_in_place()
            walker.ask_below(search.cutoff)
            point = walker.advance(min(_SLICE_WORK, _SWEEPS * (walker.program.matrix.nnz + 20)))
            lane.highs.work += SLICE_SECONDS
            self._idle += 1
            if point is not None:
                point = self._whole(point)
                self._idle, found = 0, search.offer(point, self._source) or found
                if not lane.instance.integer.all():
                    found = polish(lane, point, self._source) or found
                self._known_cost = search.cost
        return found

    def _walker_in_place(self) -> RowWeighting:
        lane, members = self.lane, self.lane.search.pool.members
        overtaken = bool(members) and members[0].cost < self._known_cost
        if self._walker is None or overtaken or self._idle >= self.patience:
            root = known_relaxation(lane)
            if members:
                self._base = members[0 if overtaken else lane.rng.integers(min(5, len(members)))].vector
                self._known_cost = members[0].cost
            elif root:
                self._base = rounded(lane.instance, root.values + lane.rng.uniform(-0.4, 0.4, lane.instance.size))
            self._columns, self._idle = self._promising(), 0
            part = self._definitions.substituted.restricted(self._columns, self._base)
            self._walker = new_walker(lane, part, self._base[self._columns], self.tenure)
        return self._walker

    def _promising(self) -> Array:
        """Where columns far outnumber rows, and an LP is at hand, only those of low reduced cost are worth a look."""
        program, root = self.lane.instance, known_relaxation(self.lane)
        if root is None or self.lane.search.best is None:
            return np.arange(program.size)
        integers = program.integers
        prices = np.where(self._base != root.values, -1.0, np.abs(root.reduced_costs))[integers]
        count = int((prices <= 1e-9).sum() + max(500, program.height * self.lane.rng.uniform(1, 4)))
        return with_continuous(program, integers[smallest(prices, count)])
