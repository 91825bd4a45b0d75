"""The default method, and what each of its lanes does from start to end."""

import math
from dataclasses import dataclass

from matheur.core.compiling import ensure_compiled, is_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.first_attempts import attempts, begin_root, dive_once
from matheur.mip.auto.recognition import Specialist
from matheur.mip.auto.schedule import RepeatableSchedule, TimedSchedule
from matheur.mip.auto.tree_turns import TreeTurns
from matheur.mip.first.user_start import use_hint
from matheur.mip.moves.compiled_moves import COMPILED_MOVES, kick
from matheur.mip.moves.highs_moves import HIGHS_MOVES
from matheur.mip.moves.improver import Family, Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.moves.user_moves import user_moves
from matheur.mip.subsolvers.root_lp import known_relaxation, relaxation
from matheur.mip.subsolvers.tabu_search import SLICE_SECONDS, TabuSearch
from matheur.mip.subsolvers.whole_model import solve_whole


@dataclass(frozen=True)
class Auto:
    recognize: bool = True  # look for one of the problems that have compiled searches

    def run(self, lane: Lane[Program]) -> None:
        use_hint(lane)
        if lane.instance.integer.any():
            _AutoLane(self, lane).run()
        elif lane.index == 0:
            with lane.turn("highs"):
                solve_whole(lane, "highs")


class _AutoLane:
    """The first lane also keeps HiGHS's tree. The last solves the root LP and runs any recognised problem."""

    def __init__(self, settings: Auto, lane: Lane[Program]) -> None:
        self.settings, self.lane, self.search = settings, lane, lane.search
        kind = RepeatableSchedule if lane.search.options.repeatable else TimedSchedule
        self.schedule = kind(lane.search.clock.limit, lane.count)
        self.tree_turns = TreeTurns(lane, self.schedule) if lane.index == 0 else None
        self.tabu = TabuSearch(lane)
        self.first_attempts = attempts(lane, self.tabu)
        self.other_moves: dict[str, Move] = user_moves(lane)

    def run(self) -> None:
        self._open()
        if self.search.done:
            return
        improver = self._new_improver()
        while not self.search.done:
            if self.tree_turns and self.tree_turns.take_if_due(improver.has_outgrown_the_model):
                continue
            if self.search.best is None:
                next(self.first_attempts)
            else:
                improver.step()

    def _open(self) -> None:
        lane, search = self.lane, self.search
        if not is_compiled("mip"):
            search.shared("compiling", self._compile_unless_easy)
        self._give_highs_its_head_start()
        if self.settings.recognize and self.schedule.follows_the_clock and not search.done:
            self._start_specialist()
        if lane.is_last:
            self._dive_from_the_root()

    def _compile_unless_easy(self) -> None:
        if self.schedule.follows_the_clock:
            solve_whole(self.lane, "highs", seconds=tuning.BEFORE_COMPILING)
        if not self.search.done:
            ensure_compiled("mip", self.search.clock)

    def _give_highs_its_head_start(self) -> None:
        lane, search = self.lane, self.search
        if self.tree_turns:
            self.tree_turns.take(tuning.HEAD_START)
            if lane.is_last:
                self.tree_turns.tree.rest()
        if lane.is_last and not search.done:
            begin_root(lane)
        if lane.index:
            search.ended.wait(max(0.0, tuning.HEAD_START - search.clock.seconds * lane.is_last))

    def _start_specialist(self) -> None:
        """An exact match gets every lane but the tree's. Any other must earn its time, like every move."""
        lane, horizon = self.lane, self.schedule.horizon
        specialist = Specialist.of(lane) if lane.index or lane.is_last else None
        if specialist is None:
            return
        if specialist.exact and lane.count > 1:
            specialist.run(lane, math.inf, lane.index - 1, lane.count - 1)
        elif lane.is_last:
            specialist.run(lane, horizon * (tuning.EXACT_MATCH_SHARE if specialist.exact else tuning.LOOSE_MATCH_SHARE))
            turn = horizon * tuning.MATCH_TURN_SHARE
            self.other_moves[specialist.problem.name] = lambda *_: Moved(specialist.run(lane, turn))

    def _dive_from_the_root(self) -> None:
        lane, search = self.lane, self.search
        if lane.count <= tuning.FEW_LANES and search.best is None and known_relaxation(lane) is None:
            next(self.first_attempts)
        if not search.done and (root := relaxation(lane, self.schedule.horizon * tuning.ROOT_SHARE)):
            dive_once(lane, root)

    def _new_improver(self) -> Improver:
        """Every other lane leaves its local optima, and the rest stay near the incumbent."""
        families = {
            "compiled": Family(COMPILED_MOVES, tuning.COMPILED_SECONDS, tuning.COMPILED_FLOOR),
            "highs": Family({name: HIGHS_MOVES[name] for name in tuning.HIGHS_MOVES}, tuning.HIGHS_SECONDS),
            "tabu": Family({"tabu": self._tabu_move}, tuning.TABU_SECONDS),
            "others": Family(self.other_moves, tuning.OTHER_SECONDS),
        }
        return Improver(self.lane, families, escape=kick if self.lane.index % 2 or self.lane.count == 1 else None)

    def _tabu_move(self, improver: Improver, name: str, view: View) -> Moved:
        slices = math.ceil(improver.seconds / SLICE_SECONDS * tuning.TABU_SLICE_SHARE)
        with self.lane.turn(name):
            return Moved(self.tabu.advance(slices, seconds=improver.seconds))
