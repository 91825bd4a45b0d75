"""What each lane does: it generates columns, bounds the cost, dives, and then dives again over a few blocks at a time."""

import os
from collections.abc import Generator

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Steps
from matheur.evaluation.evaluator import move_to, new_evaluator
from matheur.search.state import PerSearch
from matheur.structures.blocks.detect import Layout
from matheur.structures.blocks.diagrams import Diagrams, diagrams_of
from matheur.structures.blocks.master import Master

T = lambda k, v: type(v)(os.environ.get(k, v))
_SLICE_SECONDS = 0.02
_DIAGRAMS = PerSearch(diagrams_of)
RHO, PACE, SWEEPS, WIDTH, ROOT, ROUNDS, SUB, SUBROOT = (
    T("RHO", 0.3),
    T("PACE", 0.3),
    T("SWEEPS", 6),
    T("WIDTH", 12),
    T("ROOT", 80),
    T("ROUNDS", 4),
    T("SUB", 12),
    T("SUBROOT", 10),
)
V = T("V", 0)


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
        if V:
            print(
                "built",
                lane.spent,
                len(diagrams.diagram.arcs),
                diagrams.diagram.rests.shape,
                diagrams.diagram.resource_counts.mean(),
                self._master.settings,
            )

    def steps(self) -> Steps:
        lane, master = self._lane, self._master
        blocks = master.blocks
        master.settings["stiffness"], master.settings["pace"] = RHO * master.settings["unit"], PACE
        width = WIDTH
        while (missing := blocks[master.state.counts == 0]).size:
            if width > master.widest:
                return
            master.iterate(missing, 1, width)
            width *= 4
            yield None
        self._offer()
        for k in range(ROOT):
            yield from self._rounds(blocks, 1)
            if V > 1 and k % 10 == 9:
                c = master.state.columns
                r = master.rows
                pen = (
                    r["price_below"] * (r["soft_lower"] - r["activity"]).clip(0)
                    + r["price_above"] * (r["activity"] - r["soft_upper"]).clip(0, 1e9)
                ).sum()
                print(
                    k,
                    round(lane.spent, 2),
                    round(master.seconds, 2),
                    (c["cost"] * c["share"]).sum() + pen + self._model.program.offset,
                    master.bound_terms(np.append(-1, blocks), 50, 10) + self._model.program.offset,
                    (c["share"] > 0).sum() / len(blocks),
                    np.abs(r["dual"]).mean(),
                )
        for w in (100, 1000) if V else ():
            print("bound", w, master.bound_terms(np.append(-1, blocks), w, 20) + self._model.program.offset, lane.spent)
        centres = master.rows["centre"].copy()
        yield from self._dive(blocks)
        if V:
            print("dived", lane.spent, lane.search.cost)
        n = 0
        while True:
            master.rows["centre"] = centres
            if best := lane.search.best:
                master.adopt(best.vector[self._model.columns])
            free = lane.rng.choice(blocks, min(len(blocks), SUB), replace=False)
            yield from self._rounds(free, SUBROOT)
            c = lane.search.cost
            yield from self._dive(free)
            n += 1
            if V and lane.search.cost < c:
                print(n, round(lane.spent, 1), lane.search.cost, end="; ")

    def _rounds(self, free: Array, count: int) -> Generator[None, None, None]:
        lane, master = self._lane, self._master
        for _ in range(count):
            master.iterate(lane.rng.permutation(free), SWEEPS, WIDTH)
            if master.seconds > self._reported + _SLICE_SECONDS:
                lane.highs.work += master.seconds - self._reported
                self._reported = master.seconds
                yield None

    def _dive(self, free: Array) -> Steps:
        master = self._master
        while free.size:
            shares = master.shares[free]
            slots = shares.argmax(axis=1)
            top = shares.max(axis=1) * (master.state.columns["entries"][free, slots] > 0)
            is_held = top > T("SURE", 0.99)
            is_held[smallest(-top, 1 + len(free) // T("PART", 30))] = True
            is_held |= not top.any()
            master.hold(free[is_held])
            free = free[~is_held]
            yield from self._rounds(free, ROUNDS * bool(free.size))
        self._offer()

    def _offer(self) -> None:
        move_to(self._evaluator, self._master.values())
        self._lane.search.offer(self._model.lifted(self._evaluator.x), "dive")
