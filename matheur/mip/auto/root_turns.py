"""Decides what is next done about the root LP. Whichever lane comes does it."""

import threading
from collections.abc import Callable
from functools import partial

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.schedule import RunView, Schedule
from matheur.mip.subsolvers.root_lp import Relaxation, estimated_relaxation, is_wide, known_relaxation, relaxation
from matheur.search.state import PerSearch


class RootTurns:
    def __init__(self) -> None:
        self.busy = threading.Lock()
        self._has_long_estimate = self._has_begun = False
        self._seconds = 0.0  # of the longest try at the LP itself

    def due(
        self, lane: Lane[Program], schedule: Schedule, run: RunView, look_quickly: Callable[[], None], attempted: float
    ) -> Callable[[], object] | None:
        """A quick try, or else an estimate; then the LP itself when the schedule allows, or else a longer estimate.

        The lane's first heuristics have had `attempted` seconds.
        """
        if not self._has_begun:
            self._has_begun = True
            return partial(_begin, lane, look_quickly)
        root = known_relaxation(lane)
        if (root and is_good_enough(root, lane.instance)) or schedule.root_lp_must_wait(run, attempted):
            return None
        if (seconds := schedule.root_lp_seconds(run)) > self._seconds:
            self._seconds = seconds
            return partial(relaxation, lane, seconds)
        if not self._has_long_estimate and (self._seconds or schedule.root_lp_is_slow(run)):
            self._has_long_estimate = True
            return partial(estimated_relaxation, lane, tuning.LONG_ESTIMATE_SHARE * schedule.horizon)
        return None


ROOT_TURNS = PerSearch(RootTurns)


def _begin(lane: Lane[Program], look_quickly: Callable[[], None]) -> None:
    if _is_very_wide(lane.instance) or relaxation(lane, tuning.QUICK_LP_SECONDS) is None:
        look_quickly()
        estimated_relaxation(lane)


def _is_very_wide(program: Program) -> bool:
    return program.matrix.nnz > tuning.VERY_WIDE_NONZEROS and is_wide(program, tuning.VERY_WIDE_RATIO)


def is_good_enough(root: Relaxation, program: Program) -> bool:
    """Whether it is the LP itself, or an estimate that guides the search as well."""
    is_close = root.error < tuning.ESTIMATE_TOLERANCE and program.matrix.nnz > tuning.ESTIMATE_NONZEROS
    return root.is_exact or _is_very_wide(program) or (is_close and is_wide(program))
