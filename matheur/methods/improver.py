"""One lane's large-neighbourhood search: the solution it stands on, and the choice of its next move."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.methods.arms import Ledger
from matheur.methods.lane import Lane
from matheur.methods.neighbourhoods import RANKINGS, View
from matheur.methods.root import known_relaxation
from matheur.methods.structure import Structure
from matheur.methods.tune import T


class Moved(NamedTuple):
    found: Member | None
    closed: bool | None = None  # None for a move that has no size to adapt


Move = Callable[["Improver", str, View], Moved | None]  # None where the move does not apply


class Improver:
    def __init__(
        self, lane: Lane[Program], moves: Mapping[str, Move], seconds: float, nodes: int, escape: Move | None = None
    ) -> None:
        self.lane, self.moves, self.nodes, self._escape = lane, dict(moves), nodes, escape
        program, search = lane.instance, lane.search
        self.structure = search.shared(Structure, lambda: Structure(program, lane.extras.get("indices")))
        self.ledger = search.shared(Ledger, lambda: Ledger(min(T("share", 0.2), 2000 / max(1, len(program.integers)))))
        self._least_seconds = self.seconds = seconds * (1 + program.matrix.nnz / T("nnz", 300_000))
        self.current: Member | None = None
        self.idle = 0  # moves since `current` last improved
        self._incumbent_cost = np.inf
        self._fixed = np.zeros(program.size, dtype=bool)
        self._fixed_for: tuple[float, bool] | None = None
        self._fixed_at = program.lower

    @property
    def has_outgrown_the_model(self) -> bool:
        """Whether a move that fixes variables has closed so many sub-MIPs that it now frees them all."""
        return any(record.share >= 1 for name, record in list(self.ledger.records.items()) if name in RANKINGS)

    def step(self) -> bool:
        """Make one move, or return False if none applies. The pool must hold a solution."""
        lane, search = self.lane, self.lane.search
        if search.cost < self._incumbent_cost or self.current is None:
            self.current, self._incumbent_cost, self.idle = search.best, search.cost, 0
        if self._escape and self.idle >= T("patience", 15):
            self._leave_local_optimum(self._escape)
            return True
        return bool(self.moves) and any(self._try(name) for name in self.ledger.ranked(list(self.moves), lane.rng))

    def _view(self, share: float) -> View:
        assert self.current
        lane = self.lane
        members, root = lane.search.pool.members, known_relaxation(lane)
        return View(lane.instance, self.current.vector, root, members, self.structure, lane.rng, share)

    def _try(self, name: str) -> bool:
        lane, current, record = self.lane, self.current, self.ledger.record(name)
        assert current
        began, incumbent = lane.spent, lane.search.cost
        moved = self.moves[name](self, name, self._view(record.share))
        if moved is None:
            return False
        seconds, found = lane.spent - began, moved.found
        tolerance = lane.search.space.tolerance(current.cost)
        improved = found is not None and found.cost < current.cost - tolerance
        if moved.closed is not None:
            record.resize(moved.closed, improved, seconds / self.seconds)
        # Winning back what an escape gave up is worth little.
        gain = 0.0 if found is None or not improved else max(incumbent - found.cost, 0.1 * (current.cost - found.cost))
        self.ledger.credit(name, gain, seconds)
        if found and found.cost <= current.cost + tolerance:
            self.current = found
        self.idle = 0 if improved else self.idle + 1
        self.seconds *= T("faster", 0.9) if improved else T("slower", 1.03)
        self.seconds = min(max(self.seconds, self._least_seconds), self._least_seconds * T("most", 4) + lane.spent / 50)
        return True

    def _leave_local_optimum(self, escape: Move) -> None:
        members = self.lane.search.pool.members
        self.current = members[min(int(self.lane.rng.exponential(1.0)), len(members) - 1)]
        moved = escape(self, "escape", self._view(self.ledger.record("region").share))
        self.current, self.idle = (moved and moved.found) or self.current, 0

    def freed(self, ranks: Array, view: View) -> Array:
        """The integers that rank lowest, among those that reduced costs do not fix where they are."""
        program, cutoff = view.program, self.lane.search.cutoff
        if self._fixed_for != (cutoff, view.root is None):
            lower, upper = view.root.bounds_below(program, cutoff) if view.root else (program.lower, program.upper)
            self._fixed, self._fixed_at, self._fixed_for = lower >= upper, lower, (cutoff, view.root is None)
            self.lane.search.details["fixed by reduced cost"] = int(
                (self._fixed & (program.lower < program.upper)).sum()
            )
        candidates = np.flatnonzero(program.integer & ~(self._fixed & (view.x == self._fixed_at)))
        return candidates[smallest(ranks[candidates], max(4, int(view.share * len(program.integers))))]
