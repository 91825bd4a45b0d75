"""What each lane does: it mends rows until there is a solution, and then anneals, or asks for ever better levels."""

import numpy as np

from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Steps, stepping
from matheur.structures.choices.levels import LEVELS, descend, has_plateaus
from matheur.structures.choices.walker import SLICE_SECONDS, Walker

ANNEALING = "annealing"
_HOT, _COLD = 0.3, 0.1
_ROUNDS, _GROWTH, _END = 5, 3.0, 0.97
_CLAIM_ON_PLATEAUS = 0.2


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
    hot, cold = _HOT * np.quantile(lane.instance.cost_sizes, 0.9), _COLD * np.quantile(lane.instance.cost_sizes, 0.2)
    while True:
        first = lane.progress
        for end in first + ((_END if first < _END else 1.0) - first) / _GROWTH ** np.arange(_ROUNDS)[::-1]:
            assert lane.search.best
            walker.go_to(lane.search.best.vector[lane.instance.columns])
            began = lane.progress
            while began <= (now := lane.progress) < end:
                with lane.turn(ANNEALING, SLICE_SECONDS):
                    _offer(lane, walker.anneal(hot * (cold / hot) ** ((now - began) / (end - began))), ANNEALING)
                yield None
        yield None
