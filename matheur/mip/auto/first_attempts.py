"""The order in which the default tries the ways to a first solution, and the time that each gets."""

import itertools
import math
from collections.abc import Iterator

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.first.core_sub_mip import solve_core
from matheur.mip.first.diving import dive_by_highs, dive_compiled
from matheur.mip.first.pivoting import pivot
from matheur.mip.first.rounding import random_rounding
from matheur.mip.methods.repair import repair
from matheur.mip.subsolvers.root_lp import Relaxation, estimated_relaxation, is_wide, relaxation
from matheur.mip.subsolvers.tabu_search import TabuSearch


def begin_root(lane: Lane[Program]) -> None:
    """Solve the root LP if the head start is enough for it. On a large, wide model, take an estimate in its place."""
    program = lane.instance
    is_very_wide = program.matrix.nnz > tuning.VERY_WIDE_NONZEROS and is_wide(program, tuning.VERY_WIDE_RATIO)
    if is_very_wide and estimated_relaxation(lane, math.inf):
        return
    if (
        relaxation(lane, tuning.HEAD_START) is None
        and program.matrix.nnz > tuning.ESTIMATE_NONZEROS
        and is_wide(program)
    ):
        estimated_relaxation(lane, tuning.ESTIMATE_TOLERANCE)


def dive_once(lane: Lane[Program], root: Relaxation) -> None:
    """The compiled dive that follows the root LP, whether or not there is a solution by then."""
    seconds = tuning.DIVE_SECONDS + min(root.seconds, tuning.DIVE_CAP + root.seconds * tuning.DIVE_CAP_GROWTH)
    dive_compiled(lane, root, max(tuning.DIVE_COLUMNS, tuning.DIVE_COLUMNS_PER_ROW * lane.instance.height), seconds)


def attempts(lane: Lane[Program], tabu: TabuSearch) -> Iterator[None]:
    """Makes one attempt at each `next`, without end. Each round is more patient than the last."""
    program, search = lane.instance, lane.search
    for lap in itertools.count():
        growth = min(lap, tuning.LAST_GROWING_ROUND)
        unit, width = (1 + program.matrix.nnz / tuning.NONZEROS_PER_SECOND) * tuning.ROUND_GROWTH**growth, 2**growth
        for heuristic in lane.extras.get("heuristics", ()):
            heuristic.propose(lane, None)
            yield
        with lane.turn("tabu"):
            slices = int(tuning.TABU_SLICES_PER_UNIT * unit)
            tabu.advance(slices, lambda: search.best is not None, tuning.TABU_UNITS * unit)
        yield
        repair(lane, random_rounding(lane) if lap % 2 else tabu.least_broken, tuning.REPAIR_UNITS * unit)
        yield
        if root := relaxation(lane, search.clock.limit * tuning.ROUND_ROOT_SHARE, wait=False):
            columns = max(tuning.LP_DIVE_COLUMNS, int(tuning.LP_DIVE_COLUMNS_PER_ROW * width * program.height))
            dive_by_highs(lane, root, columns, unit)
            yield
            solve_core(lane, root, program.height * width, unit)
            yield
            if lap == 0:
                pivot(lane, root, tuning.PIVOT_UNITS * unit)
                yield
