"""A compiled tabu search that needs no LP."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.core.checker import rounded
from matheur.core.compiling import ensure_compiled
from matheur.core.options import check_range
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.user_start import use_hint
from matheur.mip.moves.structure import Structure
from matheur.mip.subsolvers.root_lp import known_relaxation
from matheur.mip.subsolvers.sub_mip import placed, polish, with_continuous

if TYPE_CHECKING:
    from matheur.mip.subsolvers.row_weighting import Walker

SOURCE = "tabu"
SLICE_SECONDS = 0.02
_SLICE_WORK, _SWEEPS = 4_000_000, 2000  # a slice reads this many entries, or a tiny matrix this many times


@dataclass(frozen=True)
class Tabu:
    tenure: int = 6  # a move may not be undone for a random number of moves up to this
    patience: int = 100  # slices without a gain before the search starts again from a member of the pool

    def __post_init__(self) -> None:
        check_range("tenure", self.tenure, 1, whole=True)
        check_range("patience", self.patience, 1, whole=True)

    def run(self, lane: Lane[Program]) -> None:
        use_hint(lane)
        search = TabuSearch(lane, self)
        while not lane.search.done:
            with lane.turn(SOURCE):
                search.advance(1)


def new_walker(lane: Lane[Program], program: Program, start: Array, tenure: int = 6) -> Walker:
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.row_weighting import Walker

    return Walker(program, start, lane.rng, tenure)


class TabuSearch:
    """One lane's search. It keeps its weights between calls, and moves to the incumbent when another finds it."""

    def __init__(self, lane: Lane[Program], settings: Tabu = Tabu()) -> None:
        self.lane, self.settings = lane, settings
        self._walker: Walker | None = None
        self._columns = np.arange(lane.instance.size)
        self._base = rounded(lane.instance, np.zeros(lane.instance.size))
        self._idle, self._known_cost = 0, np.inf

    @property
    def least_broken(self) -> Array:
        return self._base if self._walker is None else self._whole(self._walker.walk.best)

    def _whole(self, values: Array) -> Array:
        point = placed(self._base, self._columns, values)
        return rounded(self.lane.instance, Structure.of(self.lane).definitions.completed(point))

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
                self._idle, found = 0, search.offer(point, SOURCE) or found
                if not lane.instance.integer.all():
                    found = polish(lane, point, SOURCE) or found
                self._known_cost = search.cost
        return found

    def _walker_in_place(self) -> Walker:
        lane, members = self.lane, self.lane.search.pool.members
        overtaken = bool(members) and members[0].cost < self._known_cost
        if self._walker is None or overtaken or self._idle >= self.settings.patience:
            root = known_relaxation(lane)
            if members:
                self._base = members[0 if overtaken else lane.rng.integers(min(5, len(members)))].vector
                self._known_cost = members[0].cost
            elif root:
                self._base = rounded(lane.instance, root.values + lane.rng.uniform(-0.4, 0.4, lane.instance.size))
            self._columns, self._idle = self._promising(), 0
            part = Structure.of(lane).definitions.substituted.restricted(self._columns, self._base)
            self._walker = new_walker(lane, part, self._base[self._columns], self.settings.tenure)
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
