"""What each lane does: it generates columns, bounds the cost, dives, and then dives again over a few blocks at a time.

A dive holds one block after another at its main column, and generates columns for the rest (Sadykov and others 2019).
"""

import math
from dataclasses import replace
from itertools import count

import numpy as np

from matheur.core.arrays import Array, smallest, weighted_pick
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Steps
from matheur.evaluation.evaluator import move_to, new_evaluator
from matheur.search.state import PerSearch
from matheur.structures.blocks.detect import Layout
from matheur.structures.blocks.diagrams import Diagrams, diagrams_of
from matheur.structures.blocks.master import Master

_SOURCE, _SLICE_SECONDS = "column generation", 0.02
# A round prices each block, by a beam and steps on its multipliers, and then mixes in sweeps. More gain nothing.
_WIDTH, _STEPS, _SWEEPS = 8, 10, 6
# Stiffnesses, in mean duals. A stiff master keeps its rows closely, and a soft one has the steadier duals.
_ROOT_STIFFNESS, _DIVE_STIFFNESSES = 0.4, (0.15, 0.8)
_SOFTENING = 0.8  # in each of the rounds before a bound
_ROUNDS_TO_SETTLE, _SETTLED = 15, 0.003  # the LP counts as solved once so many rounds change it by this share
_ROOT_SHARE = 0.2  # of the solve, after which it does in any case
_BOUND_WIDTH, _BOUND_STEPS = 50, 30  # at first
_GROWTH = 3  # of that width, and of the time before the next bound
_ROUNDS_PER_HOLD, _HELD_AT_ONCE = 6, 1 / 30  # a dive's pace: with two rounds, rosters end several percent worse
_SURE, _NEGLIGIBLE = 0.99, 0.02  # shares of a column
_FREED = 8, 30  # blocks: fewer seldom improve, and more take long and end little better than a whole dive
_HOPELESS = 10  # rows that a whole dive leaves broken; on rosters with a hard cover it leaves none
_EVENNESS = 0.3  # of the mean regret, that each block counts for when some are freed
_DIAGRAMS = PerSearch(diagrams_of)


def steps(lane: Lane[Layout]) -> Steps:
    with lane.turn("diagrams", _SLICE_SECONDS):
        diagrams = _DIAGRAMS.of(lane.search, lane.instance, lambda: lane.search.done)
    if diagrams:
        yield from _Diver(lane, diagrams).steps()


class _Diver:
    def __init__(self, lane: Lane[Layout], diagrams: Diagrams) -> None:
        self._lane, self._model = lane, lane.instance.model
        self._master, self._evaluator = Master(self._model, diagrams), new_evaluator(self._model)
        self._reported = 0.0

    def steps(self) -> Steps:
        lane, master, width = self._lane, self._master, _WIDTH
        while (missing := master.without_columns).size:
            if width > master.widest:
                return
            master.iterate(missing, 1, width, width)
            width *= 2
            yield from self._pause()
        self._offer()
        for done in count():
            yield from self._solve_root()
            yield from self._bound(_BOUND_WIDTH * _GROWTH**done)
            duals = master.duals
            if not done or lane.search.best is None:
                yield from self._dive(master.blocks, 0)
                if self._evaluator.broken.size[0] > _HOPELESS:
                    return
            until = _GROWTH * master.seconds
            while master.seconds < until:
                yield from self._dive(self._freed(duals), _ROUNDS_TO_SETTLE)
            master.duals = duals

    def _pause(self) -> Steps:
        if (seconds := self._master.seconds) > self._reported + _SLICE_SECONDS:
            self._lane.highs.work += seconds - self._reported
            self._reported = seconds
            yield None

    def _rounds(self, free: Array, rounds: int) -> Steps:
        for _ in range(rounds):
            with self._lane.turn(_SOURCE):
                self._master.iterate(self._lane.rng.permutation(free), _SWEEPS, _WIDTH, _STEPS)
            yield from self._pause()

    def _solve_root(self) -> Steps:
        master, began, before, value = self._master, self._lane.progress, math.inf, 0.0
        while abs(before - value) > _SETTLED * abs(value) and self._lane.progress < began + _ROOT_SHARE:
            master.stiffen(_ROOT_STIFFNESS)
            yield from self._rounds(master.blocks, _ROUNDS_TO_SETTLE)
            before, value = value, master.value()
        for done in range(_ROUNDS_TO_SETTLE):
            master.stiffen(_ROOT_STIFFNESS * _SOFTENING**done)
            yield from self._rounds(master.blocks, 1)

    def _bound(self, width: int) -> Steps:
        bound = 0.0
        for term in self._master.bound_terms(min(width, self._master.widest), _BOUND_STEPS):
            bound += term
            yield from self._pause()
        grid = replace(self._lane.search.space, step=self._model.step, origin=self._model.program.offset)
        self._lane.search.raise_bound(grid.lifted(bound), _SOURCE)

    def _freed(self, duals: Array) -> Array:
        """Go to the incumbent, and draw some of its blocks, above all those that the root's duals find dear."""
        master, rng = self._master, self._lane.rng
        fewest, most = np.minimum(_FREED, [len(master.blocks) / 2, len(master.blocks)])
        if best := self._lane.search.best:
            master.adopt(best.vector[self._model.columns])
        master.duals = duals
        regrets = master.regrets()
        return weighted_pick(rng, regrets + _EVENNESS * regrets.mean(), round(fewest * (most / fewest) ** rng.random()))

    def _dive(self, free: Array, first_rounds: int) -> Steps:
        """A column that serves no linking row, such as an idle roll's, is never held: the block may yet be needed."""
        master, (softest, stiffest), waits = self._master, _DIVE_STIFFNESSES, 0
        master.stiffen(softest * (stiffest / softest) ** self._lane.rng.random())
        master.set_free(free)
        yield from self._rounds(free, first_rounds)
        while free.size:
            shares = master.serving_shares(free)
            if (top := shares.max(axis=1)).max() > _NEGLIGIBLE:
                is_held = top > _SURE
                is_held[smallest(-top, 1 + int(_HELD_AT_ONCE * np.count_nonzero(top)))] = True
                master.hold(free[is_held], shares[is_held].argmax(axis=1))
                master.set_free(free := free[~is_held])
            elif (waits := waits + 1) > _ROUNDS_PER_HOLD or master.keeps_its_rows:
                break
            yield from self._rounds(free, _ROUNDS_PER_HOLD * bool(free.size))
        master.set_free(master.blocks)
        self._offer()

    def _offer(self) -> None:
        move_to(self._evaluator, self._master.values())
        self._lane.search.offer(self._model.lifted(self._evaluator.x), _SOURCE)
