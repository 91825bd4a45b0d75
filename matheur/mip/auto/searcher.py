"""One lane's search of one form of the model, the user's own or the presolved one."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property

from matheur.core.guard import guarded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.first_attempts import FirstAttempts
from matheur.mip.auto.schedule import RootLpStep, RunView, Schedule
from matheur.mip.first.diving import dive_compiled
from matheur.mip.first.fixing_orders import WITH_LP, WITHOUT_LP
from matheur.mip.moves.compiled_moves import COMPILED_MOVES, kick
from matheur.mip.moves.highs_moves import HIGHS_MOVES
from matheur.mip.moves.improver import Family, Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.subsolvers.root_lp import (
    Relaxation,
    estimated_relaxation,
    is_wide,
    known_relaxation,
    lp_point,
    relaxation,
)
from matheur.mip.subsolvers.tabu_search import SLICE_SECONDS


class Searcher:
    """It makes attempts at a first solution, and then moves. On the last lane it also sees to the root LP."""

    def __init__(
        self,
        lane: Lane[Program],
        schedule: Schedule,
        heuristics: Mapping[str, Callable[[], object]],
        other_moves: Mapping[str, Move],
    ) -> None:
        self.lane, self._schedule, self._other_moves = lane, schedule, other_moves
        self._first = FirstAttempts(lane, heuristics)
        self._has_begun = self._root_is_settled = not lane.is_last
        self._has_moved = False

    @property
    def has_outgrown_the_model(self) -> bool:
        return self._has_moved and self._improver.has_outgrown_the_model

    def step(self, run: RunView) -> bool:
        """Do one short piece of work. False if there is none to do."""
        if not self._has_begun:
            self._has_begun = True
            with guarded(self.lane.search, "the first look at the root LP"):
                self._begin()
        elif not self._root_is_settled and (step := self._schedule.root_lp_step(run)) is not RootLpStep.WAIT:
            self._root_is_settled = True
            with guarded(self.lane.search, "the root LP"):
                self._settle_root(step)
        elif self.lane.search.best is None:
            return self._first.attempt()
        else:
            self._has_moved = True
            return self._improver.step()
        return True

    def look_quickly(self) -> None:
        """A pass of fix-and-propagate by each plan that needs no LP, until there is a solution."""
        lane = self.lane
        deadline = lane.spent + tuning.QUICK_LOOK_SHARE * self._schedule.horizon
        with guarded(lane.search, "fix-and-propagate"):
            for plan in WITHOUT_LP:
                if lane.search.best is None and not lane.search.done and lane.spent < deadline:
                    self._first.fixing.follow(plan(self._first.fixing.planner))

    def _begin(self) -> None:
        """Solve the root LP if that takes only a moment, and otherwise estimate it."""
        lane, program = self.lane, self.lane.instance
        is_very_wide = program.matrix.nnz > tuning.VERY_WIDE_NONZEROS and is_wide(program, tuning.VERY_WIDE_RATIO)
        if is_very_wide or relaxation(lane, tuning.QUICK_LP_SECONDS) is None:
            self.look_quickly()
            trusts_it = program.matrix.nnz > tuning.ESTIMATE_NONZEROS and is_wide(program)
            estimated_relaxation(lane, math.inf if is_very_wide else tuning.ESTIMATE_TOLERANCE * trusts_it)
        self._root_is_settled = known_relaxation(lane) is not None
        self._start_from_the_lp()

    def _settle_root(self, step: RootLpStep) -> None:
        horizon = self._schedule.horizon
        if step is RootLpStep.ESTIMATE or relaxation(self.lane, horizon * tuning.ROOT_SHARE) is None:
            estimated_relaxation(self.lane, math.inf, horizon * tuning.LAST_ESTIMATE_SHARE)
        self._start_from_the_lp()

    def _start_from_the_lp(self) -> None:
        """Whether or not there is a solution by then: one that follows the LP is mostly far better."""
        lane, values = self.lane, lp_point(self.lane)
        if values is None or lane.search.done:
            return
        if root := known_relaxation(lane):
            with guarded(lane.search, "dive"):
                self._dive_once(root)
        with guarded(lane.search, "fix-and-propagate"):
            for plan in WITH_LP:
                if not lane.search.done:
                    self._first.fixing.follow(plan(self._first.fixing.planner, values))

    def _dive_once(self, root: Relaxation) -> None:
        seconds = tuning.DIVE_SECONDS + min(root.seconds, tuning.DIVE_CAP + root.seconds * tuning.DIVE_CAP_GROWTH)
        columns = max(tuning.DIVE_COLUMNS, tuning.DIVE_COLUMNS_PER_ROW * self.lane.instance.height)
        dive_compiled(self.lane, root, columns, seconds)

    @cached_property
    def _improver(self) -> Improver:
        """Every other lane leaves its local optima, and the rest stay near the incumbent."""
        families = {
            "compiled": Family(COMPILED_MOVES, tuning.COMPILED_SECONDS, tuning.COMPILED_FLOOR),
            "highs": Family({name: HIGHS_MOVES[name] for name in tuning.HIGHS_MOVES}, tuning.HIGHS_SECONDS),
            "tabu": Family({"tabu": self._tabu_move}, tuning.TABU_SECONDS),
            "learning": Family({"learning": self._learning_move}, tuning.LEARNING_SECONDS),
            "others": Family(self._other_moves, tuning.OTHER_SECONDS),
        }
        return Improver(self.lane, families, escape=kick if self.lane.index % 2 or self.lane.count == 1 else None)

    def _tabu_move(self, improver: Improver, name: str, view: View) -> Moved:
        slices = math.ceil(improver.seconds / SLICE_SECONDS * tuning.TABU_SLICE_SHARE)
        with self.lane.turn(name):
            return Moved(self._first.tabu.advance(slices, seconds=improver.seconds))

    def _learning_move(self, improver: Improver, name: str, view: View) -> Moved | None:
        learner, best = self._first.learner, self.lane.search.best
        return None if learner.exhausted or best is None else Moved(learner.improve(best, improver.seconds))
