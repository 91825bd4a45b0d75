"""Sub-MIPs that are solved again with each row that the lazy function adds, for models where it refuses most."""

import math
import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from matheur.core.arrays import Array, placed, smallest
from matheur.core.checker import rounded
from matheur.core.implied_bounds import tighten
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.lazy.judge import Judge
from matheur.mip.subsolvers.proofs.safe_bounds import lp_bound
from matheur.mip.subsolvers.root_lp import Relaxation
from matheur.search.state import PerSearch

SOURCE = "lazy sub-MIP"
_ROOT_SHARE, _ROOT_SECONDS = 0.08, 2.0  # of the run for solving the LP again as rows come; and the least for one try
_COLUMNS_PER_FREED, _LEAST_COLUMNS = 7, 200  # that a sub-MIP may newly use, for each nonzero that it may give up
_LINKS_PER_NONZERO = 3  # cheap columns through which a region spreads
_SOLVE_SECONDS, _MOVE_SECONDS = 0.5, 0.5  # for one solve, and for a move with all its solves
_FIRST_FREED, _FEWEST_FREED = 40.0, 8.0
_GROWTH, _SHRINKING = 1.08, 0.85  # of that count, after a move that closed in time and after one that did not
_SCATTERED_CHANCE = 0.3  # of the moves, that free all that the LP doubts, and no region
_LEAST_DOUBT = 0.05  # so that a region may also start where the LP agrees
_LEAST_PRICE_FACTOR = 0.7  # of the noise on reduced costs, so that no two moves use the same columns
_WIDENING = 3.0  # of a dive's columns, when they hold no solution
# Of the values that two refused candidates agree on, how many more each step of a dive keeps: as a rule, and on the
# lane that is to find the first solution soon. A slow dive gathers more rows, and ends far nearer the optimum.
_KEPT_RISE, _HASTY_RISE = 0.1, 0.2
_MOVES_BETWEEN_DIVES = 25  # the rows that so many gather change the LP enough to lead elsewhere


@dataclass
class _LazyRoot:
    relaxation: Relaxation | None = None
    height: int = -1  # of the program that it was last tried on
    seconds: float = 0.0
    is_busy: bool = False


_ROOT, _HASTY = PerSearch(_LazyRoot), PerSearch(threading.Lock)


def lazy_root(lane: Lane[Program], judge: Judge) -> Relaxation | None:
    """The LP with the rows that it had when it was last solved. It is solved again as often as its share allows."""
    root, program, began = _ROOT.of(lane.search), judge.program, lane.spent
    if program.height > root.height and not root.is_busy and root.seconds <= _ROOT_SHARE * began:
        root.height, root.is_busy = program.height, True
        with lane.turn("root LP"):
            lp = lane.highs.relax(program, seconds=max(_ROOT_SECONDS, _ROOT_SHARE * began))
        root.seconds, root.is_busy = root.seconds + lane.spent - began, False
        if lp.ending is Ending.OPTIMAL and lp.values is not None:
            root.relaxation = Relaxation(lp.values, lp.reduced_costs, lp.duals, lp.bound, None, lane.spent - began)
            if (bound := lp_bound(program, lp)) < lane.search.cutoff:
                lane.search.raise_bound(bound, "root LP")
    return root.relaxation


class Cutting:
    """It keeps some nonzero integers as they are, and lets the columns of least reduced cost replace the others."""

    def __init__(self, lane: Lane[Program], judge: Judge) -> None:
        self._lane, self._judge, self._form = lane, judge, lane.instance
        self._rest = rounded(self._form, np.zeros(self._form.size))  # what counts as zero
        self._freed, self._width = _FIRST_FREED, 1.0
        self._is_hasty = False  # the first lane to dive is
        self._refused: list[Array] = []
        self.is_diving = False  # whether the last step took a dive further down
        self._kept_share, self._has_left_out_columns, self._moves_until_dive = 0.0, False, 0

    def step(self) -> bool:
        """One move, or one step towards a first solution. False if there is no LP to go by."""
        root, self.is_diving = lazy_root(self._lane, self._judge), False
        if root is None:
            return False
        best = self._lane.search.best
        with self._lane.turn(SOURCE):
            if best is None or self._moves_until_dive <= 0:
                self._dive(root)
            else:
                self._moves_until_dive -= 1
                self._improve(root, best.vector)
        return True

    def _nonzeros(self, point: Array) -> Array:
        return np.flatnonzero(self._form.integer & (point != self._rest))

    def _dive(self, root: Relaxation) -> None:
        """Keep ever more of what the last two candidates share, so that the function runs out of objections."""
        by_lp = np.where(root.values > self._rest + 0.5, np.ceil(root.values), self._rest)
        last = self._refused[-1] if self._refused else by_lp
        nonzeros = self._nonzeros(last)
        agreed = nonzeros[self._refused[0][nonzeros] == last[nonzeros]] if len(self._refused) == 2 else nonzeros[:0]
        ranks = -root.values[agreed] + self._lane.rng.random(len(agreed))
        kept = agreed[smallest(ranks, int(self._kept_share * len(agreed)))]
        free, base = self._sub_mip(root, last, kept, self._width * max(1, len(nonzeros) - len(kept)))
        (point, _), search = self._solved(free, base, None), self._lane.search
        if point is None and self._has_left_out_columns:
            self._width *= _WIDENING
        elif point is None:
            self._kept_share /= 2
        elif self._form.objective(point) <= search.cutoff and not search.offer(point, SOURCE):
            self._refused, self.is_diving = [*self._refused[-1:], point], self._kept_share < 1
            self._is_hasty = self._is_hasty or _HASTY.of(search).acquire(blocking=False)
            rise = _HASTY_RISE if self._is_hasty and search.best is None else _KEPT_RISE
            self._kept_share = min(1.0, self._kept_share + rise)
            return
        if search.best is not None:
            self._refused, self._kept_share, self._moves_until_dive = [], 0.0, _MOVES_BETWEEN_DIVES

    def _improve(self, root: Relaxation, incumbent: Array) -> None:
        lane, nonzeros = self._lane, self._nonzeros(incumbent)
        count, deadline = min(int(self._freed), len(nonzeros)), lane.spent + _MOVE_SECONDS
        kept = np.delete(nonzeros, smallest(self._ranks(root, incumbent, nonzeros), count))
        free, base = self._sub_mip(root, incumbent, kept, self._freed)
        cutoff, is_closed = lane.search.cutoff, False
        while not lane.search.done and lane.spent < deadline + _MOVE_SECONDS:
            point, is_closed = self._solved(free, base, incumbent)
            if point is None or self._form.objective(point) > cutoff or lane.search.offer(point, SOURCE):
                break
            is_closed = False
            if self._judge.meets_known_rows(point):  # it failed for another reason, and would come again
                break
        factor = _GROWTH if is_closed and lane.spent < deadline else _SHRINKING
        self._freed = min(max(_FEWEST_FREED, self._freed * factor), len(self._form.integers))

    def _ranks(self, root: Relaxation, incumbent: Array, nonzeros: Array) -> Array:
        """Lowest for the nonzeros to give up: those near one that the LP disagrees with, or all that it does."""
        rng, doubts = self._lane.rng, np.abs(incumbent - root.values)[nonzeros].clip(max=1)
        if not len(nonzeros) or rng.random() < _SCATTERED_CHANCE:
            return rng.random(len(nonzeros)) - doubts
        cheap = self._form.integers[
            smallest(self._prices(root)[self._form.integers], _LINKS_PER_NONZERO * len(nonzeros))
        ]
        columns = np.concatenate([nonzeros, np.setdiff1d(np.append(cheap, self._continuous), nonzeros)])
        links = self._form.by_column[:, columns].tocoo()
        lengths = np.bincount(links.row)[links.row] * rng.uniform(1, 2, links.nnz)
        nodes = len(columns) + self._form.height
        graph = sparse.csr_array((lengths, (links.row + len(columns), links.col)), shape=(nodes, nodes))
        seeds = smallest(rng.random(len(nonzeros)) / (doubts + _LEAST_DOUBT), int(rng.integers(1, 3)))
        distances: Array = dijkstra(graph, directed=False, indices=seeds, min_only=True)[: len(nonzeros)]
        return distances.clip(max=1e12) + rng.random(len(nonzeros))

    @cached_property
    def _continuous(self) -> Array:
        return np.flatnonzero(~self._form.integer)

    def _prices(self, root: Relaxation) -> Array:
        return np.abs(root.reduced_costs) * self._lane.rng.uniform(_LEAST_PRICE_FACTOR, 1, self._form.size)

    def _sub_mip(self, root: Relaxation, reference: Array, kept: Array, freed: float) -> tuple[Array, Array]:
        """Its free columns, and the values of the others."""
        form, cutoff = self._form, self._lane.search.cutoff
        lower, upper = root.bounds_below(form, cutoff) if math.isfinite(cutoff) else (form.lower, form.upper)
        lower, upper = np.minimum(lower, reference), np.maximum(upper, reference)
        lower[kept] = upper[kept] = reference[kept]
        tighten(form.matrix, form.row_lower, form.row_upper, form.integer, lower, upper)
        is_open = (lower < upper) & form.integer
        others = np.flatnonzero(is_open & (reference == self._rest))
        count = _LEAST_COLUMNS + int(_COLUMNS_PER_FREED * freed)
        is_open[others], self._has_left_out_columns = False, count < len(others)
        is_open[others[smallest(self._prices(root)[others], count)]] = True
        return np.flatnonzero(is_open | ~form.integer), rounded(form, np.clip(reference, lower, upper))

    def _solved(self, free: Array, base: Array, start: Array | None) -> tuple[Array | None, bool]:
        """The sub-MIP's best point under the rows so far, and whether it is proven to be so."""
        part = self._judge.program.restricted(free, base)
        outcome = self._lane.highs.solve(
            part, seconds=_SOLVE_SECONDS, start=None if start is None else start[free], effort=Effort.LIGHT
        )
        point = None if outcome.values is None else rounded(self._form, placed(base, free, outcome.values))
        return point, outcome.closed
