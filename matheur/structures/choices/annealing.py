"""What each lane does: it mends rows until there is a solution, and then anneals, or asks for ever better levels."""

from itertools import count

import numpy as np

from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Steps, stepping
from matheur.structures.choices.levels import LEVELS, descend, has_plateaus
from matheur.structures.choices.walker import SLICE_SECONDS, Walker

ANNEALING = "annealing"
# Temperatures: the first in the dear steps' costs, and the last in the cheap ones'. Each is a factor and a quantile.
_HOT, _COLD = (0.2, 0.9), (0.06, 0.2)
_FIRST_SLICES, _GROWTH = 8, 3  # of a round; the first two fit in the search's trial
_END = 0.97  # of the solve, which leaves the other searches a moment to polish the last round's best
_CLAIM_ON_PLATEAUS = 0.2  # beside 1 for the levels; it helps where a count is of many small things, such as breaks


def steps(lane: Lane[ChoiceModel]) -> Steps:
    model, walker = lane.instance, Walker(lane.instance, lane.rng)
    while lane.search.best is None:
        with lane.turn("mending", SLICE_SECONDS):
            _offer(lane, walker.mend(), "mending")
        yield None

    def arm(source: str, own: Steps, claim: float) -> Arm:
        return Arm(source, lambda: lane.gain_of(stepping(own), source.__eq__), claim)

    if has_plateaus(model):
        arms = [arm(LEVELS, descend(lane), 1.0), arm(ANNEALING, _anneal(lane, walker), _CLAIM_ON_PLATEAUS)]
        yield from lane.in_turns(arms)
    else:
        yield from _anneal(lane, walker)


def _offer(lane: Lane[ChoiceModel], values: Array | None, source: str) -> None:
    if values is not None:
        lane.search.offer(lane.instance.lifted(values), source)


def _anneal(lane: Lane[ChoiceModel], walker: Walker) -> Steps:
    """In ever longer rounds, each from the incumbent. The last ends with the solve, whatever share of it this gets."""
    model, span = lane.instance, 0.0
    hot, cold = (factor * np.quantile(model.cost_sizes, quantile) for factor, quantile in (_HOT, _COLD))
    for done in count():
        assert lane.search.best
        walker.go_to(lane.search.best.vector[model.columns])
        began = now = lane.progress
        left = (_END if began < _END else 1.0) - began
        is_last = (_GROWTH + _GROWTH**2) * span > left
        for step in count():
            cooled = max(
                (now - began) / left if left else 0.0, 0.0 if is_last else step / (_FIRST_SLICES * _GROWTH**done)
            )
            if cooled >= 1 or now < began:  # with no limit, the progress starts again each minute
                break
            with lane.turn(ANNEALING, SLICE_SECONDS):
                _offer(lane, walker.anneal(hot * (cold / hot) ** cooled), ANNEALING)
            yield None
            now = lane.progress
        span = now - began if now >= began else 1.0
