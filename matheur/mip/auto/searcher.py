"""One lane's search of one form of the model, the user's own or the presolved one."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property, partial

from matheur.core.guard import guarded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.first_attempts import FirstAttempts
from matheur.mip.auto.schedule import RunView, Schedule
from matheur.mip.first.diving import dive_compiled
from matheur.mip.first.fixing_orders import WITHOUT_LP
from matheur.mip.first.learning import Learner
from matheur.mip.moves.compiled_moves import COMPILED_MOVES, kick
from matheur.mip.moves.improver import Family, Improver, Move, Moved
from matheur.mip.moves.learning_moves import LEARNING_MOVES
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.moves.perturbation_moves import PERTURBATION_MOVES
from matheur.mip.moves.subproblem_moves import SUBPROBLEM_MOVES
from matheur.mip.subsolvers.root_lp import (
    Relaxation,
    estimated_relaxation,
    is_wide,
    known_relaxation,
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
        self.lane, self.schedule, self._other_moves = lane, schedule, other_moves
        self._first = FirstAttempts(lane, heuristics)
        self._has_begun = self._has_long_estimate = not lane.is_last
        self._root_seconds = 0.0 if lane.is_last else math.inf  # the longest try at the root LP
        self._has_moved = False
        self.leaves_optima = bool(lane.index % 2 or lane.count == 1)  # the other lanes stay near the incumbent

    @property
    def has_outgrown_the_model(self) -> bool:
        return self._has_moved and self._improver.has_outgrown_the_model

    def step(self, run: RunView) -> bool:
        """Do one short piece of work. False if there is none to do."""
        if see_to_root := self._due_for_the_root(run):
            before = known_relaxation(self.lane)
            with guarded(self.lane.search, "the root LP"):
                see_to_root()
            if (root := known_relaxation(self.lane)) and root is not before:
                self.start_from(root)
            return True
        if self.lane.search.best is None:
            return self._first.attempt()
        return self.move()

    def move(self) -> bool:
        """One move on the incumbent. False if none applies."""
        self._has_moved = True
        return self._improver.step()

    def look_quickly(self) -> None:
        """A pass of fix-and-propagate by each plan that needs no LP, until there is a solution."""
        lane = self.lane
        deadline = lane.spent + tuning.QUICK_LOOK_SHARE * self.schedule.horizon
        with guarded(lane.search, "fix-and-propagate"):
            for plan in WITHOUT_LP:
                if lane.search.best is None and not lane.search.done and lane.spent < deadline:
                    self._first.fixing.follow(plan(self._first.fixing.planner))

    def _due_for_the_root(self, run: RunView) -> Callable[[], object] | None:
        """A quick try, or else an estimate; then the LP itself when the schedule allows, or else a longer estimate."""
        lane, schedule, root = self.lane, self.schedule, known_relaxation(self.lane)
        if not self._has_begun:
            self._has_begun = True
            return self._begin
        if root and (root.is_exact or _is_good_enough(root, lane.instance)):
            return None
        if schedule.root_lp_must_wait(run, self._first.seconds):
            return None
        if (seconds := schedule.root_lp_seconds(run)) > self._root_seconds:
            self._root_seconds = seconds
            return partial(relaxation, lane, seconds)
        if not self._has_long_estimate and (self._root_seconds or schedule.root_lp_is_slow(run)):
            self._has_long_estimate = True
            return partial(estimated_relaxation, lane, tuning.LONG_ESTIMATE_SHARE * schedule.horizon)
        return None

    def _begin(self) -> None:
        if _is_very_wide(self.lane.instance) or relaxation(self.lane, tuning.QUICK_LP_SECONDS) is None:
            self.look_quickly()
            estimated_relaxation(self.lane)

    def start_from(self, root: Relaxation) -> None:
        """Whether or not there is a solution by then: one that follows the LP is mostly far better."""
        lane = self.lane
        if self._first.may_perturb_costs:
            with guarded(lane.search, "wedelin"):
                self._first.perturb_costs(root)
        if root.is_exact or _is_good_enough(root, lane.instance):
            with guarded(lane.search, "dive"):
                self._dive_once(root)
        with guarded(lane.search, "fix-and-propagate"):
            self._first.round_from(root)
        if self._has_long_estimate and not root.is_exact:
            with guarded(lane.search, "first-order dive"):
                self._first.dive_by_estimates(root, tuning.ESTIMATE_DIVE_SHARE * self.schedule.horizon)

    def _dive_once(self, root: Relaxation) -> None:
        seconds = tuning.DIVE_SECONDS + min(root.seconds, tuning.DIVE_CAP + root.seconds * tuning.DIVE_CAP_GROWTH)
        columns = max(tuning.DIVE_COLUMNS, tuning.DIVE_COLUMNS_PER_ROW * self.lane.instance.height)
        dive_compiled(self.lane, root, columns, seconds)

    @cached_property
    def _improver(self) -> Improver:
        return Improver(self.lane, self.families(), escape=kick if self.leaves_optima else None)

    def families(self) -> dict[str, Family]:
        is_large = self.lane.instance.height >= tuning.LARGE_ROWS
        return {
            "compiled": Family(COMPILED_MOVES, tuning.COMPILED_SECONDS, tuning.COMPILED_FLOOR),
            "tabu": Family({"tabu": self._tabu_move}, tuning.TABU_SECONDS),
            "learning": Family(
                {"learning": self._learning_move, "leap": self._leap}, tuning.LEARNING_SECONDS, tuning.LEARNING_FLOOR
            ),
            "learning sub-MIP": Family(LEARNING_MOVES, tuning.LEARNING_SUB_MIP_SECONDS, tuning.LEARNING_FLOOR),
            "subproblem": Family(
                SUBPROBLEM_MOVES if is_large else {}, tuning.SUBPROBLEM_SECONDS, tuning.SUBPROBLEM_FLOOR
            ),
            "wedelin": Family(PERTURBATION_MOVES if self._first.may_perturb_costs else {}, tuning.WEDELIN_SECONDS),
            "others": Family(self._other_moves, tuning.OTHER_SECONDS),
        }

    def _tabu_move(self, improver: Improver, name: str, view: View) -> Moved:
        slices = math.ceil(improver.seconds / SLICE_SECONDS * tuning.TABU_SLICE_SHARE)
        with self.lane.turn(name):
            return Moved(self._first.tabu.advance(slices, seconds=improver.seconds))

    def _learning_move(self, improver: Improver, name: str, view: View) -> Moved | None:
        learner, best = self._first.learner, self.lane.search.best
        return None if learner.exhausted or best is None else Moved(learner.improve(best, improver.seconds))

    def _leap(self, improver: Improver, name: str, view: View) -> Moved:
        return Moved(self._leaper.leap(improver.seconds))

    @cached_property
    def _leaper(self) -> Learner:
        """Apart from the other, whose nogoods must hold for every better solution."""
        return Learner(self.lane)


def _is_very_wide(program: Program) -> bool:
    return program.matrix.nnz > tuning.VERY_WIDE_NONZEROS and is_wide(program, tuning.VERY_WIDE_RATIO)


def _is_good_enough(estimate: Relaxation, program: Program) -> bool:
    """Whether solving the LP itself would guide the search no better."""
    is_close = estimate.error < tuning.ESTIMATE_TOLERANCE and program.matrix.nnz > tuning.ESTIMATE_NONZEROS
    return _is_very_wide(program) or (is_close and is_wide(program))
