"""What each lane does in a solve with lazy constraints."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from matheur.core.program import Program
from matheur.engine.lane import Lane, Method
from matheur.engine.portfolio import Arm, Gain, Portfolio, Signal, claim_to
from matheur.engine.run import Wrapping
from matheur.mip.auto.method import Auto, WithoutTree
from matheur.mip.lazy.cutting import Cutting, lazy_root
from matheur.mip.lazy.judge import Judge
from matheur.mip.lazy.proof import Prover, cut_off_the_ray
from matheur.mip.lazy.rounds import Round, patiences
from matheur.search.guard import guarded
from matheur.search.state import PerSearch

_ROUND_HANDICAP = 4.0  # seconds without a gain that the cutting sub-MIPs get first, since a round starts from nothing
_STAKE = 6.0  # beside a claim of 1 for each search: the one that suits a model mostly gains all
# The proof gets at least this share of one lane; and all of it from this gap down, if another lane searches.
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
        one.run(method, lane.count, patience)
        if one.is_unbounded:
            cut_off_the_ray(lane, judge, program)
        if lane.search.done or judge.program is program or not (one.is_misled or one.is_unbounded):
            return
        lane = replace(lane, hint=None)


class _ProofTurns:
    def __init__(self, judge: Judge) -> None:
        self.prover, self.proof_or_search = Prover(judge), Portfolio()
        self.tree = threading.Lock()  # held by the lane whose round has HiGHS's tree


_TURNS = PerSearch(_ProofTurns)


class _DefaultLane:
    """One lane at a time sees to the proof. Each searches by cutting sub-MIPs, and by rounds of the default method."""

    def __init__(self, auto: Auto, lane: Lane[Program], judge: Judge) -> None:
        self._auto, self._lane, self._judge = auto, lane, judge
        self._turns, self._cutting, self._has_cut = _TURNS.of(lane.search, judge), Cutting(lane, judge), False

    def run(self) -> None:
        lane = self._lane
        searches = [
            Arm("cutting", partial(self._guarded, self._cut), self._claim_of_cutting),
            Arm("rounds", partial(self._guarded, self._run_auto), expected=_ROUND_HANDICAP),
        ]
        arms = [Arm("proof", self._prove, self._claim_of_the_proof, is_exclusive=True)]
        if lane.instance.integer.any():
            steps = lane.in_turns(searches, _STAKE)
            arms.append(Arm("searches", lambda: next(steps, Signal.PASS)))
        while not lane.search.done and lane.play(self._turns.proof_or_search, arms):
            pass

    @property
    def _proof_keeps_its_lane(self) -> bool:
        lane = self._lane
        is_near = lane.search.gap <= _PROOF_GAP or self._turns.prover.seconds < _EASY_SECONDS
        return not lane.instance.integer.any() or (is_near and lane.count > 1)

    def _claim_of_the_proof(self) -> float:
        is_first = self._proof_keeps_its_lane or not self._turns.prover.seconds
        return claim_to(
            1.0 if is_first or lazy_root(self._lane, self._judge) is None else _PROOF_SHARE, self._lane.count
        )

    def _prove(self) -> Gain:
        prover = self._turns.prover
        seconds = math.inf if self._proof_keeps_its_lane else max(_LEAST_PROOF_SECONDS, prover.seconds)
        return prover.run_round(self._lane, seconds)

    def _guarded(self, search: Callable[[], None]) -> Gain:
        with guarded(self._lane.search, "the search with lazy constraints"):
            return self._lane.gain_of(search, "highs".__ne__)
        return Signal.OVER

    def _claim_of_cutting(self) -> float:
        """While the function has had no objection, the usual search may do."""
        return 0.0 if self._has_cut and not self._judge.rows.height else math.inf if self._cutting.is_diving else 1.0

    def _cut(self) -> None:
        self._has_cut = True
        if not self._cutting.step():
            self._lane.search.ended.wait(_WAIT)

    def _run_auto(self) -> None:
        """On a lane of its own."""
        lane, program, tree = self._lane, self._judge.program, self._turns.tree
        if tree.acquire(blocking=False):
            try:
                Round(lane, self._judge, program).run(self._auto)
            finally:
                tree.release()
        else:
            Round(replace(lane, hint=None), self._judge, program).run(WithoutTree(self._auto))
        if self._judge.program is program:  # it ended for another reason than new rows, and may again
            lane.search.ended.wait(_WAIT)
