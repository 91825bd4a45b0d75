"""The default method, and what each of its lanes does from start to end."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

from matheur.core.compiling import ensure_compiled, is_compiled
from matheur.core.guard import guarded
from matheur.core.options import check_switches
from matheur.core.program import Program
from matheur.core.result import Stop
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.recognition import Specialist
from matheur.mip.auto.reduced_search import ReducedSearch, presolved
from matheur.mip.auto.restarts import RestartingSearcher
from matheur.mip.auto.schedule import RepeatableSchedule, TimedSchedule
from matheur.mip.auto.tree_turns import TreeTurns, run_view
from matheur.mip.first.user_start import use_hint
from matheur.mip.moves.improver import Family, Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.moves.user_moves import user_moves
from matheur.mip.subsolvers.highs_tree import HighsTree, solve_briefly
from matheur.mip.subsolvers.root_lp import raise_box_bound, relaxation
from matheur.mip.subsolvers.whole_model import solve_whole


@dataclass(frozen=True)
class Auto:
    recognize: bool = True  # look for one of the problems that have compiled searches
    presolve: bool = True  # search the presolved model; HiGHS's own tree is presolved either way

    def __post_init__(self) -> None:
        check_switches(self, "presolve")

    def try_at_once(self, lane: Lane[Program]) -> None:
        """People solve tiny models in loops, where starting the lanes would take longer than the solve."""
        if is_tiny(lane.instance) and lane.hint is None and not lane.search.options.repeatable:
            solve_briefly(lane, tuning.TINY_SECONDS)

    def run(self, lane: Lane[Program]) -> None:
        with guarded(lane.search, "the start's repair"):
            use_hint(lane)
        if lane.instance.integer.any():
            _AutoLane(self, lane).run()
        elif lane.index == 0:
            with lane.turn("highs"):
                solve_whole(lane, "highs")


def is_tiny(program: Program) -> bool:
    return bool(program.size + program.matrix.nnz <= tuning.TINY_NUMBERS)


@dataclass
class _Board:
    """What one lane sets up for all."""

    tree: HighsTree | None = None
    reduced: ReducedSearch | None = None


class _AutoLane:
    """The first lane keeps HiGHS's tree. The last presolves, sees to the root LP and runs a recognised problem."""

    def __init__(self, settings: Auto, lane: Lane[Program]) -> None:
        self.settings, self.lane, self.search = settings, lane, lane.search
        kind = RepeatableSchedule if lane.search.options.repeatable else TimedSchedule
        self.schedule, self.board = kind(lane.search.clock.limit, lane.count), lane.search.shared(_Board, _Board)
        self.tree_turns = TreeTurns(lane, self.schedule) if lane.index == 0 else None
        if self.tree_turns:
            self.board.tree = self.tree_turns.tree
        # These speak of the user's own variables, so they run on the user's own model.
        self.heuristics = {each.name: partial(each.propose, lane, None) for each in lane.extras.get("heuristics", ())}
        self.other_moves: dict[str, Move] = user_moves(lane)
        self.on_whole = RestartingSearcher(lane, self.schedule, self.heuristics, self.other_moves)
        self.searcher = self.on_whole

    def run(self) -> None:
        self._open()
        has_work = True
        while not self.search.done:
            if self.tree_turns and self.tree_turns.take_if_due(self.searcher.has_outgrown_the_model, has_work):
                continue
            if not has_work:
                return
            with guarded(self.search, "the search") as guard:
                has_work = self._step()
            has_work = has_work and not guard.failed

    def _step(self) -> bool:
        """On the presolved model, unless the incumbent could not be carried down to it."""
        reduced, self.searcher = self.board.reduced, self.on_whole
        if reduced is not None and not reduced.done:
            reduced.catch_up(self._on_reduced.lane)
            self.searcher = self.on_whole if reduced.is_behind else self._on_reduced
        has_work = self.searcher.step(run_view(self.lane, self.board.tree))
        if reduced is not None and self.search.best is None:
            reduced.pass_up_nearest_miss()
        return has_work

    @cached_property
    def _on_reduced(self) -> RestartingSearcher:
        assert self.board.reduced
        others = {"others": self._move_on_whole} if self.other_moves else {}
        return RestartingSearcher(self.board.reduced.lane_for(self.lane), self.schedule, self.heuristics, others)

    @cached_property
    def _others(self) -> Improver:
        return Improver(self.lane, {"others": Family(self.other_moves, tuning.OTHER_SECONDS)})

    def _move_on_whole(self, improver: Improver, name: str, view: View) -> Moved | None:
        """One of the other moves, which so compete with those on the reduced model."""
        assert self.board.reduced
        cost = self.search.cost
        if not self._others.step():
            return None
        self.board.reduced.catch_up(improver.lane)
        return Moved(self.board.reduced.best if self.search.cost < cost else None)

    def _open(self) -> None:
        lane, search, exact = self.lane, self.search, False
        if not is_compiled("mip"):
            search.shared("compiling", self._compile_unless_easy)
        if lane.is_last:
            raise_box_bound(lane)
        self._give_highs_its_head_start()
        if self.settings.recognize and self.schedule.follows_the_clock and not search.done:
            with guarded(search, "the recognised problem's search"):
                exact = self._start_specialist()
        if self.settings.presolve and lane.is_last and not exact and not search.done:
            with guarded(search, "presolve"):
                self._presolve()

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
        else:
            search.ended.wait(max(0.0, tuning.HEAD_START - search.clock.seconds * lane.is_last))

    def _start_specialist(self) -> bool:
        """An exact match gets every lane but the tree's. Any other must earn its time. Returns whether it is exact."""
        lane, horizon = self.lane, self.schedule.horizon
        specialist = Specialist.of(lane) if lane.index or lane.is_last else None
        if specialist is None:
            return False
        if specialist.exact and lane.count > 1:
            specialist.run(lane, math.inf, lane.index - 1, lane.count - 1)
        elif lane.is_last:
            if specialist.prices is not None:
                specialist.run(lane, horizon * tuning.PRICED_MATCH_SHARE)
            elif specialist.exact:
                specialist.run(lane, horizon * tuning.EXACT_MATCH_SHARE)
            else:
                self.on_whole.look_quickly()  # its own solutions may all break the side constraints
                specialist.run(lane, horizon * tuning.LOOSE_MATCH_SHARE)
            turn = horizon * tuning.MATCH_TURN_SHARE
            self.other_moves[specialist.problem.name] = lambda *_: Moved(specialist.run(lane, turn))
        return specialist.exact

    def _presolve(self) -> None:
        """Other lanes search the user's own model meanwhile. If only the tree's is there, this one looks first."""
        lane = self.lane
        if lane.count <= tuning.FEW_LANES and lane.instance.matrix.nnz > tuning.SLOW_PRESOLVE_NONZEROS:
            self.on_whole.look_quickly()
        if (reduced := presolved(lane)) is None:
            return
        inner = reduced.lane_for(lane)
        raise_box_bound(inner)
        if not inner.instance.integer.any():
            relaxation(inner)
            reduced.stop(Stop.FINISHED)
        self.board.reduced = reduced
