"""One lane's search that knows no structure: on the presolved model where there is one, and else on the user's own."""

import threading
from dataclasses import dataclass, field
from functools import cached_property, partial

from matheur.core.program import Program
from matheur.core.result import Stop
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Gain, Signal
from matheur.mip.auto import tuning
from matheur.mip.auto.reduced_search import ReducedSearch, presolved
from matheur.mip.auto.restarts import RestartingSearcher
from matheur.mip.auto.schedule import RunView, Schedule
from matheur.mip.moves.improver import Family, Improver, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.moves.user_moves import user_heuristics, user_moves
from matheur.mip.subsolvers.root_lp import raise_box_bound, relaxation
from matheur.search.guard import guarded
from matheur.search.state import PerSearch


@dataclass
class _Presolving:
    taken: threading.Lock = field(default_factory=threading.Lock)  # kept by the first lane to come
    reduced: ReducedSearch | None = None


_PRESOLVING = PerSearch(_Presolving)


class GeneralSearch:
    def __init__(self, lane: Lane[Program], schedule: Schedule, may_presolve: bool, explores: bool) -> None:
        self._lane, self._schedule, self._may_presolve, self._explores = lane, schedule, may_presolve, explores
        self._presolving = _PRESOLVING.of(lane.search)
        # These speak of the user's own variables, so they run on the user's own model.
        self._heuristics = {name: partial(each.propose, lane, None) for name, each in user_heuristics(lane).items()}
        self._user_moves = user_moves(lane)
        self.on_whole = RestartingSearcher(lane, schedule, self._heuristics, self._user_moves, explores)
        self.searcher = self.on_whole

    def step(self, run: RunView) -> Gain:
        if self._may_presolve and self._presolving.taken.acquire(blocking=False):
            with guarded(self._lane.search, "presolve"):
                self._presolve()
            return None
        with guarded(self._lane.search, "the search"):
            return None if self._search(run) else Signal.PASS
        return Signal.OVER

    def _presolve(self) -> None:
        """Other lanes search the user's own model meanwhile. If only the tree's is there, this one looks first."""
        lane = self._lane
        if lane.count <= tuning.FEW_LANES and lane.instance.matrix.nnz > tuning.SLOW_PRESOLVE_NONZEROS:
            self.on_whole.look_quickly()
        if (reduced := presolved(lane, self._schedule.horizon)) is None:
            return
        inner = reduced.lane_for(lane)
        raise_box_bound(inner)
        if not inner.instance.integer.any():
            relaxation(inner)
            reduced.stop(Stop.FINISHED)
        self._presolving.reduced = reduced

    def _search(self, run: RunView) -> bool:
        """On the presolved model, unless the incumbent could not be carried down to it."""
        reduced, self.searcher = self._presolving.reduced, self.on_whole
        if reduced is not None and not reduced.done:
            reduced.catch_up(self._on_reduced.lane)
            self.searcher = self.on_whole if reduced.is_behind else self._on_reduced
        has_work = self.searcher.step(run)
        if reduced is not None and self._lane.search.best is None:
            reduced.pass_up_nearest_miss()
        return has_work

    @cached_property
    def _on_reduced(self) -> RestartingSearcher:
        assert self._presolving.reduced
        moves = {"user": self._move_on_whole} if self._user_moves else {}
        lane = self._presolving.reduced.lane_for(self._lane)
        return RestartingSearcher(lane, self._schedule, self._heuristics, moves, self._explores)

    @cached_property
    def _user_improver(self) -> Improver:
        return Improver(self._lane, {"user": Family(self._user_moves, tuning.USER_SECONDS)})

    def _move_on_whole(self, improver: Improver, name: str, view: View) -> Moved | None:
        """One of the user's moves, which so compete with those on the reduced model."""
        reduced, cost = self._presolving.reduced, self._lane.search.cost
        if reduced is None or not self._user_improver.step():
            return None
        reduced.catch_up(improver.lane)
        return Moved(reduced.best if self._lane.search.cost < cost else None)
