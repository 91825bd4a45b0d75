"""What each lane does in a solve with lazy constraints."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from matheur.core.guard import guarded
from matheur.core.program import Program
from matheur.core.result import Stop
from matheur.engine.lane import Lane, Method
from matheur.engine.run import Wrapping
from matheur.mip.auto.method import Auto
from matheur.mip.first.user_start import use_hint
from matheur.mip.lazy.cutting import Cutting, lazy_root
from matheur.mip.lazy.judge import Judge
from matheur.mip.lazy.rounds import Round
from matheur.mip.subsolvers.whole_model import solve_whole

# Seconds that a round may go on once it is misled, and their growth from round to round: a better relaxed solution
# gives better rows, and the last round must reach its proof.
_FIRST_PATIENCE, _PATIENCE_GROWTH = 0.3, 1.15
_AUTO_HANDICAP = 4.0  # seconds without a gain that the cutting sub-MIPs get first, since each round starts afresh
# The proof gets at least this share of the first lane; and all of it from this gap down, if another lane searches.
_PROOF_SHARE, _PROOF_GAP = 0.25, 0.02
_EASY_SECONDS = 1.0  # for which it has that lane anyway, so that an easy model ends at once
_LEAST_PROOF_SECONDS = 0.5  # for one of its rounds, while it shares its lane
# Below the relaxation's cost where it is unbounded: the first floor, its growth, and the last that HiGHS can work with.
_FIRST_FLOOR, _FLOOR_GROWTH, _LAST_FLOOR = 1e3, 100.0, 1e12


@dataclass(frozen=True)
class WithLazyRows(Wrapping):
    method: Method
    judge: Callable[[], Judge]  # there is one once the model is read

    def run(self, lane: Lane[Program]) -> None:
        judge = self.judge()
        if isinstance(self.method, Auto):
            _DefaultLane(self.method, lane, judge).run()
        elif lane.index == 0:
            _in_rounds(self.method, lane, judge)


def _in_rounds(method: Method, lane: Lane[Program], judge: Judge) -> None:
    """Start the method again, with the new rows, whenever it is misled."""
    patience = _FIRST_PATIENCE
    while not lane.search.done:
        program = judge.program
        (one := Round(lane, judge, program)).run(method, range(lane.count), lane.count, patience)
        if one.is_unbounded:
            _cut_off_the_ray(lane, judge)
        if judge.program is program or not (one.is_misled or one.is_unbounded):
            return
        lane, patience = replace(lane, hint=None), patience * _PATIENCE_GROWTH


@dataclass(frozen=True)
class _WholeModel:
    seconds: float = math.inf

    def run(self, lane: Lane[Program]) -> None:
        use_hint(lane)
        with lane.turn("highs"):
            solve_whole(lane, "highs", seconds=self.seconds)


def _cut_off_the_ray(lane: Lane[Program], judge: Judge) -> None:
    """Show the function ever cheaper candidates until it objects. If it never does, that proves nothing."""
    program, search, depth = judge.program, lane.search, _FIRST_FLOOR
    while judge.program is program and not search.done:
        if depth > _LAST_FLOOR:
            search.note("the lazy function accepts ever better solutions, so the model seems to be unbounded")
            search.stop(Stop.FINISHED)
            return
        Round(lane, judge, program.with_rows(program.cost, -depth, np.inf), proves=False).run(_WholeModel())
        depth *= _FLOOR_GROWTH


class _DefaultLane:
    """The first lane solves and adds rows, for the proof. The others search, in the way that gained last."""

    def __init__(self, auto: Auto, lane: Lane[Program], judge: Judge) -> None:
        self._auto, self._lane, self._judge = auto, lane, judge
        self._cutting = Cutting(lane, judge)
        self._idle = {self._cut: 0.0, self._search_as_usual: _AUTO_HANDICAP}  # each one's seconds since it gained
        self._patience, self._proof_seconds = _FIRST_PATIENCE, 0.0 if lane.index == 0 else math.inf

    def run(self) -> None:
        lane = self._lane
        while not lane.search.done:
            has_integers = lane.instance.integer.any()
            is_all_there_is = not has_integers or not self._idle
            is_due = self._proof_seconds <= _PROOF_SHARE * lane.spent or (lane.count > 1 and self._proof_is_near)
            if self._proof_seconds < math.inf and (is_due or is_all_there_is):
                is_endless = is_all_there_is or (lane.count > 1 and self._proof_is_near)
                self._prove(math.inf if is_endless else max(_LEAST_PROOF_SECONDS, self._proof_seconds))
            elif self._idle and has_integers:
                self._search()
            else:
                return

    @property
    def _proof_is_near(self) -> bool:
        return self._lane.search.gap <= _PROOF_GAP or self._proof_seconds < _EASY_SECONDS

    def _prove(self, seconds: float) -> None:
        lane, judge, began = self._lane, self._judge, self._lane.spent
        program = judge.program
        (one := Round(lane, judge, self._without_the_hopeless(program))).run(
            _WholeModel(seconds), patience=self._patience
        )
        if one.is_unbounded:
            _cut_off_the_ray(lane, judge)
        self._lane, self._patience = replace(lane, hint=None), self._patience * _PATIENCE_GROWTH
        self._proof_seconds += lane.spent - began
        if judge.program is program and math.isinf(seconds):  # the same round again would settle no more
            self._proof_seconds = math.inf

    def _without_the_hopeless(self, program: Program) -> Program:
        """With the integers fixed that reduced costs keep out of any solution as good as the incumbent."""
        cost = self._lane.search.cost
        if math.isinf(cost) or not program.integer.any() or (root := lazy_root(self._lane, self._judge)) is None:
            return program
        lower, upper = root.bounds_below(program, cost)
        matrix = sparse.csr_array(program.matrix.multiply((lower != 0) | (upper != 0)))
        matrix.eliminate_zeros()
        return replace(program, matrix=matrix, lower=lower, upper=upper)

    def _search(self) -> None:
        lane = self._lane
        way, began = min(self._idle, key=self._idle.__getitem__), lane.spent
        with guarded(lane.search, "the search with lazy constraints") as guard:
            self._idle[way] = 0.0 if way() else self._idle[way] + lane.spent - began
        if guard.failed:
            del self._idle[way]

    def _cut(self) -> bool:
        before = self._lane.search.best
        if not self._cutting.step():
            self._lane.search.ended.wait(0.05)
            self._idle[self._cut] += 0.05
        elif self._judge.rows.height == 0:  # the function has had no objection yet, so the usual search may do
            self._idle[self._search_as_usual] = 0.0
            return False
        return self._lane.search.best is not before or self._cutting.is_diving

    def _search_as_usual(self) -> bool:
        lane, program = self._lane, self._judge.program
        one = Round(lane, self._judge, program)
        one.run(self._auto, *(((1,), 2) if lane.index else ((0,), 1)))  # only the first lane keeps a tree
        if self._judge.program is program and not one.is_unbounded:
            self._idle[self._search_as_usual] += _AUTO_HANDICAP
        return one.has_gained
