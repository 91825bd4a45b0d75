"""Pivot and complement (Balas and Martin 1980), alone or followed by Müller's (1990) tabu phase."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.core.compiling import ensure_compiled
from matheur.core.options import check_range, check_switches
from matheur.core.program import Program
from matheur.core.result import Stop
from matheur.engine.lane import Lane
from matheur.mip.first.by_highs import first_solution
from matheur.mip.first.pivoting import SOURCE, pivot
from matheur.mip.first.user_start import use_hint
from matheur.mip.subsolvers.complement_search import ComplementSearch, Phase
from matheur.mip.subsolvers.root_lp import Relaxation, relaxation
from matheur.mip.subsolvers.sub_mip import polish
from matheur.search.pool import Member
from matheur.search.state import PerSearch

_CORE_COLUMNS, _CORE_CELLS = 500, 2_000_000


@dataclass(frozen=True)
class PivotComplement:
    """Pivot and complement (Balas and Martin 1980), for 0-1 models with inequalities.

    It pivots from the LP's optimum to a solution, then flips one to three variables at a time while that gains.
    """

    def run(self, lane: Lane[Program]) -> None:
        if lane.index == 0:
            _local_optimum(lane)


@dataclass(frozen=True)
class PivotTabu:
    """Pivot and complement, then Müller's (1990) tabu search, which leaves a local optimum by a worsening reverse move.

    tenure: the length of the tabu list for each size of move.
    reverse_moves: how many to make. By default it goes on, from the pool, until the solve stops.
    signature: never return to a point, or move past the LP bound.
    neighbouring_triples: flip three variables only if they are neighbours in cost, and only after a reverse move.
    aspiration: allow a tabu move that beats the best. Tenures are then random.
    frequency: how much a reverse move avoids variables that often change; 0 for not at all.
    lp_gap: stop this near to the LP bound, as a fraction.
    move_lists: as in the thesis, list whole moves, and make a reverse move of as few variables as can be.
    """

    tenure: int = 7
    reverse_moves: int | None = None
    signature: bool = True
    neighbouring_triples: bool = False
    aspiration: bool = True
    frequency: float = 0.5
    lp_gap: float = 0.0
    move_lists: bool = False

    def __post_init__(self) -> None:
        check_range("tenure", self.tenure, 1, whole=True)
        check_range("reverse_moves", self.reverse_moves or 0, 0, whole=True)
        check_range("frequency", self.frequency, 0)
        check_range("lp_gap", self.lp_gap, 0)
        check_switches(self, "move_lists")

    @classmethod
    def basic(cls) -> PivotTabu:
        """The settings of chapter 2 of Müller's thesis: the method "pivot-tabu-basic"."""
        return cls(reverse_moves=50, signature=False, aspiration=False, frequency=0.0, move_lists=True)

    @classmethod
    def faster(cls) -> PivotTabu:
        """The settings of chapter 3 of Müller's thesis: the method "pivot-tabu-faster"."""
        return replace(cls.basic(), signature=True, neighbouring_triples=True)

    def run(self, lane: Lane[Program]) -> None:
        search = lane.search
        if lane.index and self.reverse_moves is not None:
            return
        phase = Phase(
            self.tenure, self.signature, self.neighbouring_triples, self.aspiration, self.frequency, self.move_lists
        )
        start = _local_optimum(lane, Phase(neighbouring_triples=self.neighbouring_triples))
        while start and not search.done:
            moves = self.reverse_moves if self.reverse_moves is not None else int(lane.rng.integers(50, 1000))
            complement(lane, start, phase, moves, "pivot-tabu", self.lp_gap)
            if self.reverse_moves is not None:
                return
            start = search.pool.members[lane.rng.integers(len(search.pool.members))]
            phase = replace(phase, tenure=int(lane.rng.integers(1, 2 * self.tenure + 1)))


_PIVOTED = PerSearch(pivot)


def _local_optimum(lane: Lane[Program], phase: Phase = Phase()) -> Member | None:  # noqa: B008
    search = lane.search
    use_hint(lane)
    ensure_compiled("mip", search.clock)
    if root := relaxation(lane):
        _PIVOTED.of(search, lane, root, search.clock.remaining / 2)
    if search.best is None and not search.done:
        search.note("pivot and complement found no solution, so HiGHS was asked for a first one")
        first_solution(lane)
    cost = np.inf
    while (best := search.best) and best.cost < cost and not search.done:  # fix again after each improvement
        cost = best.cost
        complement(lane, best, phase, 0, SOURCE)
    return search.best


def complement(
    lane: Lane[Program], start: Member, phase: Phase, reverse_moves: int, source: str, lp_gap: float = 0.0
) -> None:
    """The improvement phase, and then a tabu phase of so many reverse moves."""
    program, search, root = lane.instance, lane.search, relaxation(lane, 0.0)
    guide, bound, prices = (root.values, root.bound, root.reduced_costs) if root else (start.vector, -np.inf, None)
    walk = ComplementSearch(program, start.vector, _core(lane, start, root), guide, bound, phase, lane.rng, prices)
    cost, going = start.cost, True
    while going and not search.done:
        if root and search.cost - bound <= lp_gap * max(abs(bound), abs(search.cost)):
            search.stop(Stop.GAP)
            return
        with lane.turn(source, work=0.01):
            going, point = walk.advance(reverse_moves), walk.best
            if program.objective(point) < cost:
                cost = program.objective(point)
                search.offer(point, source)
                polish(lane, point, source)
    search.count("reverse moves", walk.reverse_moves)


def _core(lane: Lane[Program], start: Member, root: Relaxation | None) -> Array:
    """The integers that reduced costs do not fix where they are; the likeliest of them, if there are too many."""
    program = lane.instance
    lower, upper = root.bounds_below(program, lane.search.cutoff) if root else (program.lower, program.upper)
    columns = np.flatnonzero(program.integer & ((lower < upper) | (start.vector != lower)))
    prices = np.where(start.vector != root.values, 0.0, np.abs(root.reduced_costs)) if root else np.zeros(program.size)
    prices = (prices[columns] + 1e-9) * lane.rng.uniform(0.5, 1.5, len(columns))
    per_column = max(1.0, program.matrix.nnz / max(1, program.size))
    most = max(_CORE_CELLS // max(1, program.height), int(np.sqrt(_CORE_CELLS / per_column)) // 4, 20)
    return np.sort(columns[smallest(prices, min(_CORE_COLUMNS, most))])
