"""One lane's search of one form of the model, the user's own or the presolved one."""

import math
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import cached_property

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.first_heuristics import FirstHeuristics
from matheur.mip.auto.root_turns import ROOT_TURNS, is_good_enough
from matheur.mip.auto.schedule import RunView, Schedule
from matheur.mip.first.diving import dive
from matheur.mip.first.fixing_orders import WITHOUT_LP
from matheur.mip.first.learning import Learner
from matheur.mip.moves.compiled_moves import COMPILED_MOVES, kick
from matheur.mip.moves.improver import Family, Improver, Move, Moved, MoveRecords
from matheur.mip.moves.learning_moves import LEARNING_MOVES
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.moves.perturbation_moves import PERTURBATION_MOVES
from matheur.mip.subsolvers.root_lp import Relaxation, known_relaxation
from matheur.mip.subsolvers.tabu_search import SLICE_SECONDS
from matheur.search.guard import guarded


class Searcher:
    """It makes attempts at a first solution, and then moves. It also sees to the root LP, if no other lane is at it."""

    def __init__(
        self,
        lane: Lane[Program],
        schedule: Schedule,
        heuristics: Mapping[str, Callable[[], object]],
        user_moves: Mapping[str, Move],
        explores: bool,
        records: MoveRecords | None = None,
    ) -> None:
        """One that `explores` leaves its local optima. The others stay near the incumbent."""
        self.lane, self.schedule, self.explores = lane, schedule, explores
        self._user_moves, self._records = user_moves, records
        self._first, self._root_turns = FirstHeuristics(lane, heuristics), ROOT_TURNS.of(lane.search)
        self._has_moved = False

    @property
    def has_outgrown_the_model(self) -> bool:
        return self._has_moved and self._improver.has_outgrown_the_model

    def step(self, run: RunView) -> bool:
        """Do one short piece of work. False if there is none to do."""
        before = known_relaxation(self.lane)
        if not self._see_to_the_root(run):
            return self.move() if self.lane.search.best else self._first.attempt()
        if (root := known_relaxation(self.lane)) and root is not before:
            self.start_from(root)
        return True

    def _see_to_the_root(self, run: RunView) -> bool:
        turns = self._root_turns
        if not turns.busy.acquire(blocking=False):
            return False
        with guarded(self.lane.search, "the root LP"), ExitStack() as stack:
            stack.callback(turns.busy.release)
            if (work := turns.due(self.lane, self.schedule, run, self.look_quickly, self._first.seconds)) is None:
                return False
            work()
        return True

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

    def start_from(self, root: Relaxation) -> None:
        """Whether or not there is a solution by then: one that follows the LP is mostly far better."""
        lane = self.lane
        if self._first.may_perturb_costs:
            with guarded(lane.search, "wedelin"):
                self._first.perturb_costs(root)
        if is_good_enough(root, lane.instance):
            with guarded(lane.search, "dive"):
                self._dive_once(root)
        with guarded(lane.search, "fix-and-propagate"):
            self._first.round_from(root)

    def _dive_once(self, root: Relaxation) -> None:
        seconds = tuning.DIVE_SECONDS + min(root.seconds, tuning.DIVE_CAP + root.seconds * tuning.DIVE_CAP_GROWTH)
        columns = max(tuning.DIVE_COLUMNS, tuning.DIVE_COLUMNS_PER_ROW * self.lane.instance.height)
        dive(self.lane, root, columns, seconds)

    @cached_property
    def _improver(self) -> Improver:
        return Improver(self.lane, self.families(), escape=kick if self.explores else None, records=self._records)

    def families(self) -> dict[str, Family]:
        return {
            "compiled": Family(COMPILED_MOVES, tuning.COMPILED_SECONDS, tuning.COMPILED_FLOOR),
            "tabu": Family({"tabu": self._tabu_move}, tuning.TABU_SECONDS),
            "learning": Family(
                {"learning": self._learning_move, "leap": self._leap}, tuning.LEARNING_SECONDS, tuning.LEARNING_FLOOR
            ),
            "learning sub-MIP": Family(LEARNING_MOVES, tuning.LEARNING_SUB_MIP_SECONDS, tuning.LEARNING_FLOOR),
            "wedelin": Family(PERTURBATION_MOVES if self._first.may_perturb_costs else {}, tuning.WEDELIN_SECONDS),
            "user": Family(self._user_moves, tuning.USER_SECONDS),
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
