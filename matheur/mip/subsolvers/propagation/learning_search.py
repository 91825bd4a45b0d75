"""Holds the state of the compiled search that learns from conflicts. Importing this loads Numba."""

import numpy as np

from matheur.core.arrays import Array
from matheur.mip.subsolvers.propagation.kernels import bounds, conflicts, learning
from matheur.mip.subsolvers.propagation.kernels.conflicts import ConflictLists
from matheur.mip.subsolvers.propagation.kernels.learning import Choice
from matheur.mip.subsolvers.propagation.kernels.nogoods import Nogoods
from matheur.mip.subsolvers.propagation.propagator import WORK_PER_SECOND, OneSidedRows, Propagator

_MOST_NOGOODS, _MOST_LITERALS = 100_000, 3_000_000  # about 40 MB
_RESTART_UNIT = 50  # conflicts in the shortest run between restarts


class LearningSearch:
    """It proposes values for the integers. Like its propagator, it proves nothing, even when it is `exhausted`."""

    def __init__(self, model: OneSidedRows) -> None:
        self.propagator, self.exhausted = Propagator(model), False
        domains, size = self.propagator.domains, len(model.rows.integer)
        entries, literals = len(domains.trail), _MOST_LITERALS + 8 * size
        self._nogoods = Nogoods(
            fields=np.zeros((_MOST_NOGOODS, 4), np.int32),
            side=np.zeros(literals, np.int32),
            value=np.zeros(literals),
            first_watch=np.full(2 * size, -1, np.int32),
            next_watch=np.zeros(2 * _MOST_NOGOODS, np.int32),
            counts=np.zeros(2, np.int64),
        )
        self._analysis = ConflictLists(
            is_marked=np.zeros(entries, np.bool_),
            marked=np.zeros(entries, np.int32),
            learnt=np.zeros(2 * size + 2, np.int32),
            causes=np.zeros(2 * size, np.int32),
            weights=np.zeros(2 * size),
            stamps=np.zeros(2 * size + entries, np.int64),
            counts=np.zeros(conflicts.NOW + 1, np.int64),
        )
        totals, heap = np.zeros(learning.RESTART_UNIT + 1), np.zeros(int(model.rows.integer.sum()), np.int32)
        totals[[learning.FEWEST_OPEN, learning.RESTART_UNIT]] = len(heap), _RESTART_UNIT
        self._choice = Choice(np.zeros(size), heap, np.full(size, -1, np.int32), np.zeros(size), np.zeros(size), totals)
        self.begin_with(np.flatnonzero(model.rows.integer), np.zeros(size))

    @property
    def conflicts(self) -> int:
        return int(self._analysis.counts[conflicts.NOW])

    @property
    def fewest_open(self) -> int:
        """The fewest integers that it has left open without a conflict."""
        return int(self._choice.totals[learning.FEWEST_OPEN])

    @property
    def deepest(self) -> Array:
        """The values of its longest trail without a conflict under this plan; and for the rest, their last ones."""
        return np.where(np.isnan(self._choice.target), self._choice.saved, self._choice.target)

    def begin_with(self, order: Array, wanted: Array) -> None:
        """Start again from this order of all integers and these values. What it has learnt stays."""
        self.aim_at(wanted, hold=False)
        choice = self._choice
        choice.heap[:], choice.place[order] = order, np.arange(len(order))
        choice.activity[order] = np.linspace(1, 0, len(order))
        choice.totals[[learning.HEAP_SIZE, learning.BUMP]] = len(order), 1.0

    def aim_at(self, wanted: Array, *, hold: bool) -> None:
        """Try these values first: always if `hold`, and otherwise only until the search has its own."""
        self._unwind()
        self._choice.saved[:] = np.round(wanted)
        self._choice.target[:] = self._choice.saved if hold else np.nan
        self._choice.totals[[learning.DEEPEST, learning.RESTARTS, learning.RESTART_AT]] = np.inf if hold else 0, 0, 0

    def ask_below(self, limit: float) -> None:
        """From now on, the objective without its constant must be at most `limit`."""
        domains = self.propagator.domains
        if limit < domains.limit[-1]:
            self._unwind()
            domains.limit[-1] = limit
            bounds.recount(self.propagator.rows, domains, len(domains.limit) - 1)

    def advance(self, seconds: float) -> Array | None:
        """Search for about so long. Returns a point if it fixed every integer; its other values are only bounds."""
        if self.exhausted:
            return None
        state = self.propagator.rows, self.propagator.domains, self._nogoods, self._analysis, self._choice
        ending = learning.search(*state, int(seconds * WORK_PER_SECOND))
        self.exhausted = ending == learning.EXHAUSTED
        return self.propagator.lower.copy() if ending == learning.ALL_FIXED else None

    def forbid(self, point: Array, too_high: Array, too_low: Array) -> None:
        """From now on, one of `too_high` must be below its value in `point`, or one of `too_low` above."""
        sides = np.append(2 * too_high, 2 * too_low + 1).astype(np.int64)
        state = self.propagator.rows, self.propagator.domains, self._nogoods, self._choice
        self.exhausted = not learning.forbid(*state, sides, np.append(point[too_high], -point[too_low]), self.conflicts)

    def _unwind(self) -> None:
        learning.unwind(self.propagator.rows, self.propagator.domains, self._choice)
