"""Solves the model with the lazy rows so far by HiGHS, again and again, which ends in a proof."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from matheur.core.program import Program
from matheur.core.result import Stop
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Gain, Signal
from matheur.mip.first.user_start import use_hint
from matheur.mip.lazy.cutting import lazy_root
from matheur.mip.lazy.judge import Judge
from matheur.mip.lazy.rounds import Round, patiences
from matheur.mip.subsolvers.whole_model import solve_whole

# Below the relaxation's cost where it is unbounded: the first floor, its growth, and the last that HiGHS can work with.
_FIRST_FLOOR, _FLOOR_GROWTH, _LAST_FLOOR = 1e3, 100.0, 1e12


@dataclass(frozen=True)
class WholeModel:
    seconds: float = math.inf

    def run(self, lane: Lane[Program]) -> None:
        use_hint(lane)
        with lane.turn("highs"):
            solve_whole(lane, "highs", seconds=self.seconds)


class Prover:
    def __init__(self, judge: Judge) -> None:
        self._judge, self._patiences = judge, patiences()
        self.seconds = 0.0  # that it has had

    def run_round(self, lane: Lane[Program], seconds: float) -> Gain:
        judge, began, program = self._judge, lane.spent, self._judge.program
        lane = replace(lane, hint=None) if self.seconds else lane
        one = Round(lane, judge, self._without_the_hopeless(lane, program))
        one.run(WholeModel(seconds), patience=next(self._patiences))
        if one.is_unbounded:
            cut_off_the_ray(lane, judge, program)
        self.seconds += lane.spent - began
        return (
            Signal.OVER if judge.program is program and math.isinf(seconds) else None
        )  # the same would settle no more

    def _without_the_hopeless(self, lane: Lane[Program], program: Program) -> Program:
        """With the integers fixed that reduced costs keep out of any solution as good as the incumbent."""
        cost = lane.search.cost
        if math.isinf(cost) or program.is_risky or not program.integer.any():
            return program
        if (root := lazy_root(lane, self._judge)) is None:
            return program
        lower, upper = root.bounds_below(program, cost)
        matrix = sparse.csr_array(program.matrix.multiply((lower != 0) | (upper != 0)))
        matrix.eliminate_zeros()
        return replace(program, matrix=matrix, lower=lower, upper=upper)


def cut_off_the_ray(lane: Lane[Program], judge: Judge, unbounded: Program) -> None:
    """Show the function ever cheaper candidates until it objects. If it never does, that proves nothing."""
    search, depth = lane.search, _FIRST_FLOOR
    while judge.program is unbounded and not search.done:
        if depth > _LAST_FLOOR:
            search.note("the lazy function accepts ever better solutions, so the model seems to be unbounded")
            search.stop(Stop.FINISHED)
            return
        Round(lane, judge, unbounded.with_rows(unbounded.cost, -depth, np.inf), proves=False).run(WholeModel())
        depth *= _FLOOR_GROWTH
