"""The epsilon-constraint sweep: the cheapest assignment within each limit on balance, by HiGHS."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from matheur.assignment.data import grid_of, loads_of
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.core.result import Status, Stop
from matheur.engine.lane import Lane
from matheur.gap.formulation import PairSubset, whole_core
from matheur.gap.instance import Instance
from matheur.gap.pareto.archive import Archive
from matheur.highs.handle import Effort, Ending
from matheur.search.state import PerSearch

_FIRST_SECONDS = 0.5  # for a level; it doubles with each further try


class BalanceModel:
    """The exact MIP with one more variable, the least load. Every load lies between it and it plus the limit."""

    def __init__(self, core: PairSubset, archive: Archive) -> None:
        self.core, self.archive = core, archive
        agents = len(core.room)
        self.unit = max(archive.step, float(core.data.use.max()) / 1e4)
        self.plain = core.program(grid_of(core.data))
        loads = sparse.csr_array((core.use / self.unit, (core.agents, np.arange(core.size))), (agents, core.size))
        rows = sparse.hstack([loads, sparse.csr_array(-np.ones((agents, 1)))], format="csr")
        rows.eliminate_zeros()
        lightest = float(core.room.min()) / self.unit + 1e-6
        self._limited = self.plain.with_columns(np.zeros(1), lightest).with_rows(rows, 0.0, np.inf)

    def within(self, level: float) -> Program:
        if math.isinf(level):
            return self.plain
        # Off the grid, a level holds the balances that round to it.
        limit = (level + (0 if self.archive.on_grid else 0.49)) * self.archive.step / self.unit
        upper = self._limited.row_upper.copy()
        upper[self.plain.height :] = limit
        return replace(self._limited, row_upper=upper)

    def to_values(self, vector: Array, level: float) -> Array:
        values = self.core.to_values(vector)
        return values if math.isinf(level) else np.append(values, loads_of(self.archive.use, vector).min() / self.unit)


_MODEL = PerSearch(lambda archive: BalanceModel(whole_core(archive.instance), archive))


def run_sweep(lane: Lane[Instance], archive: Archive) -> None:
    """Answer the archive's open questions. The first lane works from the cheap end, and the others fill wide gaps."""
    search, turn = lane.search, 0
    model = _MODEL.of(search, archive)
    while not search.done:
        turn += 1
        claim = archive.claim(coarse=lane.index > 0 if lane.count > 1 else turn % 2 == 0)
        if claim is not None:
            with lane.turn("epsilon-constraint"):
                level, attempts = claim
                seconds = _FIRST_SECONDS * 2 ** min(attempts, 20)
                closed = _ask(lane, model, level, seconds, Effort.FULL if attempts else Effort.LEAN)
                if closed and level in archive.open_levels():
                    # HiGHS's answer held only within its tolerances.
                    _ask(lane, model, level, seconds, Effort.CAREFUL)
            archive.release(level)
        elif archive.open_levels():
            search.ended.wait(0.01)
        elif archive.points:
            search.stop(Stop.PROOF)
        else:
            search.conclude(Status.INFEASIBLE)


def _ask(lane: Lane[Instance], model: BalanceModel, level: float, seconds: float, effort: Effort) -> bool:
    """Search for the cheapest assignment within a level. Returns whether HiGHS came to the end."""
    search, archive = lane.search, model.archive
    known = archive.cheapest(level)
    outcome = lane.highs.solve(
        model.within(level),
        seconds=seconds,
        start=None if known is None else model.to_values(known.vector, level),
        effort=effort,
        on_solution=lambda values: archive.offer(search, model.core.to_vector(values), "epsilon-constraint"),
    )
    known = archive.cheapest(level)
    if outcome.ending is Ending.INFEASIBLE and known is None:
        archive.prove(level, math.inf)
    elif outcome.ending in (Ending.OPTIMAL, Ending.LIMIT) and outcome.bound < math.inf:
        archive.prove(level, min(search.space.lifted(outcome.bound), math.inf if known is None else known.cost))
    return outcome.closed
