"""Drives the compiled ejection chains, with one adaptive weight for each agent."""

from __future__ import annotations

import math
from typing import Any

from matheur.assignment.guide import Guide
from matheur.assignment.kernels import chains
from matheur.assignment.kernels.walk import BEST_EXCESS
from matheur.assignment.walker import MOVE_SECONDS, SLICE, AssignmentSearch, Taker
from matheur.core.arrays import Array
from matheur.engine.lane import Lane


class ChainWalker(AssignmentSearch):
    def __init__(self, lane: Lane[Any], guide: Guide, taker: Taker | None = None) -> None:
        super().__init__(lane, guide.data, "ejection-chains", taker)
        self.links, self.chain = guide.links, chains.new_chain()
        self.reset_weights()

    def reset_weights(self) -> None:
        self.walk.weight[:] = 1.5 * self.links.price + 100 * self.links.least_margin
        self.chain.cursor[chains.STRANDED] = 0

    def improve(self, vector: Array, source: str, probes: int, slices: float = math.inf, patience: int = 0) -> None:
        """Search for this many local optima or slices, and then for `patience` more slices if none was feasible."""
        self.source = source
        self.forget()
        self.place(vector)
        self.offer()
        cursor = self.chain.cursor
        cursor[[chains.QUIET, chains.PROBES]] = 0
        while not self.lane.search.done:
            if cursor[chains.PROBES] >= probes or slices <= 0:
                if patience <= 0 or self.walk.tally[BEST_EXCESS] == 0:
                    return
                patience, probes = patience - 1, int(cursor[chains.PROBES]) + 10
                # On a large instance, local optima come too seldom for the weights to rise by themselves.
                self.walk.weight[:] = 2 * self.walk.weight - self.links.price
            slices -= 1
            with self.lane.turn(source):
                links = chains.probe(self.data, self.walk, self.links, self.chain, probes, SLICE // 3)
                self.lane.highs.work += 3 * links * MOVE_SECONDS
                self.offer()
