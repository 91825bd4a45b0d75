"""What each lane does in a solve with lazy constraints."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from matheur.core.guard import guarded
from matheur.core.program import Program
from matheur.engine.lane import Lane, Method
from matheur.engine.run import Wrapping
from matheur.mip.auto.method import Auto
from matheur.mip.lazy.cutting import Cutting, lazy_root
from matheur.mip.lazy.judge import Judge
from matheur.mip.lazy.proof import Prover, cut_off_the_ray
from matheur.mip.lazy.rounds import Round, patiences

_USUAL_HANDICAP = 4.0  # seconds without a gain that the cutting sub-MIPs get first, since a round starts from nothing
# The proof gets at least this share of the first lane; and all of it from this gap down, if another lane searches.
_PROOF_SHARE, _PROOF_GAP = 0.25, 0.02
_EASY_SECONDS = 1.0  # for which it has that lane anyway, so that an easy model ends at once
_LEAST_PROOF_SECONDS = 0.5  # for one of its rounds, while it shares its lane
_WAIT = 0.05  # seconds, for another lane's LP or rows


@dataclass(frozen=True)
class WithLazyRows(Wrapping):
    method: Method
    judge: Callable[[], Judge]  # there is one once the model is read

    def run(self, lane: Lane[Program]) -> None:
        if isinstance(self.method, Auto):
            _DefaultLane(self.method, lane, self.judge()).run()
        elif lane.index == 0:
            _in_rounds(self.method, lane, self.judge())


def _in_rounds(method: Method, lane: Lane[Program], judge: Judge) -> None:
    """Start the method again, with the new rows, whenever it is misled."""
    for patience in patiences():
        program = judge.program
        one = Round(lane, judge, program)
        one.run(method, range(lane.count), lane.count, patience)
        if one.is_unbounded:
            cut_off_the_ray(lane, judge, program)
        if lane.search.done or judge.program is program or not (one.is_misled or one.is_unbounded):
            return
        lane = replace(lane, hint=None)


@dataclass
class _Way:
    search: Callable[[], bool]  # returns whether it got on
    idle: float  # the seconds that it has had since it last did


class _DefaultLane:
    """The first lane sees to the proof. Each searches in the way that has gone least long without a gain."""

    def __init__(self, auto: Auto, lane: Lane[Program], judge: Judge) -> None:
        self._auto, self._lane, self._judge = auto, lane, judge
        self._prover = Prover(lane, judge) if lane.index == 0 else None
        self._cutting = Cutting(lane, judge)
        self._by_cutting, self._as_usual = _Way(self._cut, 0.0), _Way(self._run_auto, _USUAL_HANDICAP)
        self._ways = [self._by_cutting, self._as_usual] if lane.instance.integer.any() else []

    def run(self) -> None:
        while not self._lane.search.done:
            if self._prover and (seconds := self._seconds_owed_to(self._prover)):
                self._prover.run_round(seconds)
            elif self._ways:
                self._search(min(self._ways, key=lambda way: way.idle))
            else:
                return

    def _seconds_owed_to(self, prover: Prover) -> float:
        lane = self._lane
        if prover.has_given_up:
            return 0.0
        is_near = lane.search.gap <= _PROOF_GAP or prover.seconds < _EASY_SECONDS
        if not self._ways or (is_near and lane.count > 1):
            return math.inf
        is_due = prover.seconds <= _PROOF_SHARE * lane.spent or lazy_root(lane, self._judge) is None
        return max(_LEAST_PROOF_SECONDS, prover.seconds) * is_due

    def _search(self, way: _Way) -> None:
        lane, began, got_on = self._lane, self._lane.spent, False
        with guarded(lane.search, "the search with lazy constraints") as guard:
            got_on = way.search()
        way.idle = 0.0 if got_on else way.idle + max(_WAIT, lane.spent - began)
        if guard.failed:
            self._ways.remove(way)
        if self._judge.rows.height == 0 and way is self._by_cutting:  # with no objection yet, the usual search may do
            self._by_cutting.idle, self._as_usual.idle = self._by_cutting.idle + _WAIT, 0.0

    def _cut(self) -> bool:
        before = self._lane.search.best
        if not self._cutting.step():
            self._lane.search.ended.wait(_WAIT)
        return self._lane.search.best is not before or self._cutting.is_diving

    def _run_auto(self) -> bool:
        """On a lane of its own. Only the first keeps HiGHS's tree."""
        one, program = Round(self._lane, self._judge, self._judge.program), self._judge.program
        one.run(self._auto, *(((1,), 2) if self._lane.index else ((0,), 1)))
        if self._judge.program is program:  # it ended for another reason than new rows, and would again
            self._as_usual.idle += _USUAL_HANDICAP
            self._lane.search.ended.wait(_WAIT)
        return one.has_gained
