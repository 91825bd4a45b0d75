"""The ways to a first solution, taken in turn until one succeeds."""

import itertools
from collections.abc import Iterator

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.mip.methods.pivot_complement import pivot
from matheur.mip.methods.repair import guess, repair
from matheur.mip.subsolvers.compiled_sub_mip import branch, new_brancher
from matheur.mip.subsolvers.lp_dive import dive
from matheur.mip.subsolvers.root_lp import Relaxation, relaxation
from matheur.mip.subsolvers.sub_mip import placed, solve_part, with_continuous
from matheur.mip.subsolvers.tabu_search import TabuSearch


def plunge_from_root(lane: Lane[Program], root: Relaxation, seconds: float) -> None:
    """A dive by the compiled tree search, over the columns of least reduced cost."""
    program = lane.instance
    with lane.turn("dive"):
        free = _cheapest(lane, root, max(2000, 2 * program.height))
        base = placed(rounded(program, root.values), free, root.values[free])
        branch(lane, new_brancher(lane), free, base, "dive", lane.search.cutoff, seconds, basic=root.basic, diving=True)


def dive_from_root(lane: Lane[Program], root: Relaxation, seconds: float, width: float = 3.0) -> None:
    """Over the columns of least reduced cost, where they far outnumber the rows."""
    with lane.turn("dive"):
        count = max(3000, int(width * lane.instance.height))
        dive(lane, _cheapest(lane, root, count), rounded(lane.instance, root.values), "dive", seconds)


def _cheapest(lane: Lane[Program], root: Relaxation, count: int) -> Array:
    integers = lane.instance.integers
    prices = np.abs(root.reduced_costs[integers]) * lane.rng.uniform(0.5, 1, len(integers))
    prices[np.abs(root.values[integers] - np.round(root.values[integers])) > 1e-3] = 0.0  # an estimate may miss this
    return with_continuous(lane.instance, integers[smallest(prices, count + int((prices < 1e-9).sum()))])


def attempts(lane: Lane[Program], tabu: TabuSearch) -> Iterator[None]:
    """Makes one attempt at each `next`, without end. Each round is more patient than the last."""
    search = lane.search

    def found() -> bool:
        return search.best is not None

    for lap in itertools.count():
        seconds, width = (1 + lane.instance.matrix.nnz / 300_000) * 1.3 ** min(lap, 20), 2 ** min(lap, 20)
        for own in lane.extras.get("heuristics", ()):
            own.propose(lane, None)
            yield
        with lane.turn("tabu"):
            tabu.advance(int(15 * seconds), found, 0.4 * seconds)
        yield
        repair(lane, guess(lane) if lap % 2 else tabu.least_broken, 2 * seconds)
        yield
        if root := relaxation(lane, search.clock.limit / 2, wait=False):
            dive_from_root(lane, root, seconds, 5.0 * width)
            yield
            with lane.turn("core"):
                base, free = rounded(lane.instance, root.values), _cheapest(lane, root, lane.instance.height * width)
                solve_part(lane, free, base, "core", warm=False, seconds=seconds, effort=Effort.FULL, poll=found)
            yield
            if lap == 0:
                pivot(lane, root, seconds / 2)
                yield
