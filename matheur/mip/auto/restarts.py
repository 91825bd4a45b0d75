"""Restarts: once the moves have run dry, a lane searches afresh, blind to the incumbent, and then mixes the two."""

from dataclasses import dataclass, replace
from functools import cached_property

from matheur.analysis.analysis import ANALYSIS
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.searcher import Searcher
from matheur.mip.moves.improver import MoveRecords
from matheur.mip.subsolvers.root_lp import known_relaxation
from matheur.mip.subsolvers.sub_mip import solve_part
from matheur.search.guard import guarded
from matheur.search.nested_search import NestedSearch
from matheur.search.pool import Member
from matheur.search.search import Search

SOURCE = "restart"


class _FreshSearch(NestedSearch):
    """It knows all that its parent knows about the model, and nothing of its solutions."""

    def __init__(self, parent: Search) -> None:
        super().__init__(parent, parent.space, self._pass_up, credited=SOURCE)
        self.cells = parent.cells
        self.raise_bound(parent.bound, "the first search")

    def _pass_up(self, member: Member) -> None:
        if member.cost < self.parent.cost:
            self.parent.offer(member.vector, SOURCE)


@dataclass
class RestartTimes:
    """Decides when a restart begins and ends. It is told the times, in seconds, and reads no clock."""

    first_move_at: float
    began_at: float = 0.0  # of the latest restart
    gained_at: float = 0.0
    ended_at: float = 0.0

    def is_due(self, now: float, improved_at: float, remaining: float) -> bool:
        """The longer the incumbent took to find, the longer its own moves may fail, and a restart will need."""
        patience = max(tuning.LEAST_DRY_SECONDS, tuning.DRY_DESCENTS * (improved_at - self.first_move_at))
        has_rested = now - self.ended_at > tuning.RESTART_REST * (self.ended_at - self.began_at)
        return now - improved_at > patience and has_rested and remaining > tuning.LEAST_DRY_SECONDS

    def has_stalled(self, now: float) -> bool:
        patience = max(tuning.LEAST_RESTART_PATIENCE, tuning.DRY_DESCENTS * (self.gained_at - self.began_at))
        return now - self.gained_at > patience


class RestartingSearcher(Searcher):
    """Only a lane that explores restarts, and only in a run that follows the clock."""

    _fresh: Searcher | None = None

    @cached_property
    def _times(self) -> RestartTimes:
        return RestartTimes(self.lane.spent)

    @cached_property
    def _origin(self) -> Member:
        """The solution that this lane's moves set out from."""
        assert self.lane.search.best
        return self.lane.search.best

    def move(self) -> bool:
        lane, search, origin = self.lane, self.lane.search, self._origin
        may_restart = self.explores and self.schedule.follows_the_clock
        if self._fresh:
            self._move_afresh(self._fresh)
        elif may_restart and self._times.is_due(lane.spent, search.improved_at, search.clock.remaining):
            self._begin_afresh(origin)
        else:
            return super().move()
        return True

    def _begin_afresh(self, origin: Member) -> None:
        lane = replace(self.lane, search=_FreshSearch(self.lane.search))
        self._fresh, self._times.began_at = Searcher(lane, self.schedule, {}, {}, False, MoveRecords()), lane.spent
        if (root := known_relaxation(lane)) and lane.rng.random() < tuning.LP_RESTART_CHANCE:
            self._fresh.start_from(root)
        if lane.search.best is None:
            lane.search.offer(origin.vector, SOURCE)
        self._times.gained_at = lane.spent

    def _move_afresh(self, fresh: Searcher) -> None:
        """Once it has a new incumbent, the lane's own moves take over."""
        lane, own, incumbent = self.lane, fresh.lane.search, self.lane.search.cost
        before = own.cost
        has_moved = not own.done and fresh.move()
        if before - own.cost > tuning.LEAST_RESTART_GAIN * max(0.0, before - incumbent):
            self._times.gained_at = lane.spent
        if not has_moved or own.cost < incumbent or self._times.has_stalled(lane.spent):
            self._fresh = None
            with guarded(lane.search, SOURCE):
                _mix_with_incumbent(lane, own.pool.members[0])
            self._times.ended_at = lane.spent


def _mix_with_incumbent(lane: Lane[Program], reached: Member) -> None:
    """Pool it, and solve a sub-MIP over all in which the two differ."""
    with lane.turn(SOURCE):
        lane.search.offer(reached.vector, SOURCE)
        analysis, best = ANALYSIS.of(lane.search, lane.instance), lane.search.pool.members[0].vector
        differ = analysis.differing(reached.vector, best)
        if differ.size:
            solve_part(lane, analysis.with_followers(differ), best, SOURCE, seconds=tuning.MIXING_SECONDS)
