"""Runs one lane's large-neighbourhood search: keeps its current solution, and picks and applies each move."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from matheur.analysis.analysis import ANALYSIS
from matheur.core.arrays import Array, smallest
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Gain, Portfolio, Signal
from matheur.mip.moves.neighbourhoods import RANKINGS, Ranking, View
from matheur.mip.moves.sizes import MoveSizes
from matheur.mip.subsolvers.root_lp import known_relaxation
from matheur.search.guard import guarded
from matheur.search.pool import Member
from matheur.search.state import PerSearch

_PATIENCE = 30  # moves without a gain before an escape: each neighbourhood has had a few tries by then
_MOST_ESCAPES = 20  # in a row without a new incumbent, after which the lane has strayed too far
_RISES_KEPT, _ACCEPTED_RISE = 12, 0.6  # an escape is taken if its rise in cost is below this quantile of the last ones
_NONZEROS_PER_SLOWDOWN = 300_000  # each so many add a move's usual seconds again, for cutting out its sub-MIP
_FAMILY_PATIENCE = 0.3  # seconds that say little about a family: one or two HiGHS sub-MIPs
_FIRST_PRICE = 0.5  # of its seconds, that a family earns before its first move, so that each is tried early
_MOVE_PATIENCE = 1.5  # likewise for a move, in calls
# What a move frees at first, by the seconds that it has: a share of the integers, and a count that caps it.
_FIRST_SHARE, _FIRST_SHARE_PER_SECOND = 0.07, 0.5
_FIRST_COUNT, _FIRST_COUNT_PER_SECOND = 400, 8000
_FEWEST_FREED = 4  # integers; fewer cannot make even a swap between two rows
# Factors on every move's seconds. They grow slowly while nothing is gained, so that larger sub-MIPs close.
_STRETCH_AFTER_GAIN, _STRETCH_AFTER_FAILURE, _STRETCH_KEPT_BY_ESCAPE = 0.9, 1.02, 0.5
_MOST_STRETCH, _SECONDS_PER_STRETCH = 4, 10  # the cap on that, which rises by 1 in so many seconds of the run
_ESCAPE = "", "escape"  # in the place of a family and a name
_REGAINED = 0.1  # the worth of winning back what an escape gave up, beside 1 for a new incumbent


class Moved(NamedTuple):
    found: Member | None
    closed: bool | None = None  # None for a move that has no size to adapt
    seconds: float | None = None  # what the sub-MIP itself took, if that is known


Move = Callable[["Improver", str, View], Moved | None]  # None where the move does not apply


def fixing(ranking: Ranking, solve: Callable[[Improver, str, View, Array], Moved]) -> Move:
    """The move that fixes all integers but those that `ranking` puts first. `solve` gets the free columns."""

    def move(improver: Improver, name: str, view: View) -> Moved | None:
        ranks = ranking(view)
        if ranks is None:
            return None
        return solve(improver, name, view, view.analysis.with_followers(improver.freed(ranks, view)))

    return move


@dataclass(frozen=True)
class Family:
    """Moves of like cost. Families compete for the lane, and a family's moves for its turns."""

    moves: Mapping[str, Move]
    seconds: float  # for each move, on a small model, while the search is gaining
    floor: float = 0.05  # its claim to time when it gains nothing, beside a claim of 1 for all that gains


@dataclass
class MoveRecords:
    """What has been learnt about the moves: the families' gains, and in each family its moves' gains and sizes."""

    families: Portfolio = field(default_factory=lambda: Portfolio(_FAMILY_PATIENCE))
    moves: dict[str, Portfolio] = field(default_factory=dict)
    sizes: dict[str, MoveSizes] = field(default_factory=dict)


_RECORDS = PerSearch(MoveRecords)


class Improver:
    def __init__(
        self,
        lane: Lane[Program],
        families: Mapping[str, Family],
        nodes: int = 500,
        escape: Move | None = None,
        records: MoveRecords | None = None,
    ) -> None:
        """By default, the lanes of a search share their `records`."""
        self.lane, self.nodes, self._escape = lane, nodes, escape
        self.families = {name: family for name, family in families.items() if family.moves}
        program, search = lane.instance, lane.search
        ensure_compiled("mip", search.clock)
        self.analysis = ANALYSIS.of(lane.search, lane.instance)
        self.seconds = 0.0  # for the move in hand
        self.current: Member | None = None
        self.idle = 0  # moves since `current` last improved
        self._slowness = 1 + program.matrix.nnz / _NONZEROS_PER_SLOWDOWN
        self._escapes, self._rises = 0, deque[float](maxlen=_RISES_KEPT)
        self._stretch = 1.0  # moves get longer while nothing is gained
        self._records = records or _RECORDS.of(search)
        self._arms = [self._arm(name, family) for name, family in self.families.items()]
        self._incumbent_cost, self._closed_everything = np.inf, False
        self._fixed = np.zeros(program.size, dtype=bool)
        self._fixed_for: tuple[float, float | None] | None = None
        self._fixed_at = program.lower
        self._failed: set[tuple[str, str]] = set()

    def _arm(self, name: str, family: Family) -> Arm:
        count = _FIRST_COUNT + _FIRST_COUNT_PER_SECOND * family.seconds
        share = _FIRST_SHARE + _FIRST_SHARE_PER_SECOND * family.seconds
        self._records.sizes.setdefault(name, MoveSizes(min(share, count / max(1, len(self.lane.instance.integers)), 1)))
        self._records.moves.setdefault(name, Portfolio(_MOVE_PATIENCE * family.seconds * self._slowness))
        return Arm(name, partial(self._step_in, name), family.floor, family.seconds * _FIRST_PRICE)

    @property
    def has_outgrown_the_model(self) -> bool:
        """Whether a move that fixes variables has closed so many sub-MIPs that it now frees them all."""
        return self._closed_everything

    def step(self) -> bool:
        """Make one move, or return False if none applies. The pool must hold a solution."""
        lane, search = self.lane, self.lane.search
        if search.cost < self._incumbent_cost or self.current is None:
            self.current, self._incumbent_cost, self.idle, self._escapes = search.best, search.cost, 0, 0
        if self._escape and self.idle >= _PATIENCE and _ESCAPE not in self._failed:
            self._leave_local_optimum(self._escape)
            return True
        return lane.play(self._records.families, self._arms)

    def _step_in(self, family: str) -> Gain:
        """The first of its moves that applies."""
        for name in self._records.moves[family].drawn(list(self.families[family].moves), self.lane.rng):
            if (gain := self._try(family, name)) is not None:
                return gain
        return Signal.PASS

    def _view(self, family: str, name: str) -> View:
        assert self.current
        lane, share = self.lane, self._records.sizes[family].share(name)
        self.seconds = self.families[family].seconds * self._slowness * self._stretch
        members, root = lane.search.pool.members, known_relaxation(lane)
        return View(lane.instance, self.current.vector, root, members, self.analysis, lane.rng, share)

    def _make(self, move: Move, key: tuple[str, str], view: View) -> Moved | None:
        """A move that has failed once applies no more. `key` is its family and its name."""
        if key not in self._failed:
            with guarded(self.lane.search, f"the move {key[1]}"):
                return move(self, key[1], view)
            self._failed.add(key)
        return None

    def _try(self, family: str, name: str) -> float | None:
        """The move's gain, or None if it does not apply."""
        lane, current, sizes = self.lane, self.current, self._records.sizes[family]
        assert current
        began, incumbent = lane.spent, lane.search.cost
        moved = self._make(self.families[family].moves[name], (family, name), self._view(family, name))
        if moved is None:
            return None
        seconds, found = lane.spent - began, moved.found
        tolerance = lane.search.space.tolerance(current.cost)
        improved = found is not None and found.cost < current.cost - tolerance
        if moved.closed is not None:
            self._closed_everything |= moved.closed and name in RANKINGS and sizes.share(name) >= 1
            sizes.resize(name, moved.closed, improved, (moved.seconds or seconds) / self.seconds)
        gain = max(incumbent - found.cost, _REGAINED * (current.cost - found.cost)) if found and improved else 0.0
        self._records.moves[family].record(name, seconds, gain)
        if found and found.cost <= current.cost + tolerance:
            self.current = found
        self.idle = 0 if improved else self.idle + 1
        self._stretch *= _STRETCH_AFTER_GAIN if improved else _STRETCH_AFTER_FAILURE
        self._stretch = min(max(self._stretch, 1.0), _MOST_STRETCH + lane.spent / _SECONDS_PER_STRETCH)
        return gain

    def _leave_local_optimum(self, escape: Move) -> None:
        """Take a forced change if it is among the cheaper of late. After many that led nowhere, go back to the pool."""
        lane = self.lane
        self._escapes += 1
        if self._escapes > _MOST_ESCAPES:
            members = lane.search.pool.members
            self.current, self._escapes = members[min(int(lane.rng.exponential(1.0)), len(members) - 1)], 0
        assert self.current
        self._stretch = 1 + (self._stretch - 1) * _STRETCH_KEPT_BY_ESCAPE
        moved = self._make(escape, _ESCAPE, self._view(next(iter(self.families)), "region"))
        self.idle -= 1
        if moved and moved.found:
            self._rises.append(moved.found.cost - self.current.cost)
            if self._rises[-1] <= np.quantile(self._rises, _ACCEPTED_RISE):
                self.current, self.idle = moved.found, 0

    def freed(self, ranks: Array, view: View) -> Array:
        """The lowest-ranked integers that reduced costs do not fix in place. Those at -inf are on top of the share."""
        program, cutoff = view.program, self.lane.search.cutoff
        if self._fixed_for != (fixed_for := (cutoff, view.root.bound if view.root else None)):
            lower, upper = view.root.bounds_below(program, cutoff) if view.root else (program.lower, program.upper)
            self._fixed, self._fixed_at, self._fixed_for = lower >= upper, lower, fixed_for
            self.lane.search.details["fixed by reduced cost"] = int(
                (self._fixed & (program.lower < program.upper)).sum()
            )
        candidates = np.flatnonzero(self.analysis.decisions & ~(self._fixed & (view.x == self._fixed_at)))
        count = max(_FEWEST_FREED, int(view.share * len(program.integers))) + int(np.isneginf(ranks[candidates]).sum())
        return candidates[smallest(ranks[candidates], count)]
