"""The default method, and what each of its lanes does from start to end."""

from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count

from matheur.core.compiling import ensure_compiled, is_compiled
from matheur.core.options import check_switches
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Gain, Portfolio, Signal
from matheur.mip.auto import tuning
from matheur.mip.auto.general_search import GeneralSearch
from matheur.mip.auto.schedule import RepeatableSchedule, Schedule, TimedSchedule
from matheur.mip.auto.specialist import Specialist, specialists
from matheur.mip.auto.tree_turns import TreeTurns, run_view
from matheur.mip.first.user_start import use_hint
from matheur.mip.subsolvers.highs_tree import SOURCE, solve_briefly
from matheur.mip.subsolvers.root_lp import raise_box_bound
from matheur.mip.subsolvers.whole_model import solve_whole
from matheur.search.guard import guarded
from matheur.search.state import PerSearch


@dataclass(frozen=True)
class Auto:
    """The default method: HiGHS's tree, a general search, and a search for each structure found in the model.

    recognize: look for structures that have searches of their own.
    presolve: search the presolved model. HiGHS's own tree is presolved either way.
    """

    recognize: bool = True
    presolve: bool = True

    def __post_init__(self) -> None:
        check_switches(self, "presolve")

    def try_at_once(self, lane: Lane[Program]) -> None:
        """People solve tiny models in loops, where starting the lanes would take longer than the solve."""
        if is_tiny(lane.instance) and lane.hint is None and not lane.search.options.repeatable:
            solve_briefly(lane, tuning.TINY_SECONDS)

    def run(self, lane: Lane[Program], has_tree: bool = True) -> None:
        with guarded(lane.search, "the start's repair"):
            use_hint(lane)
        if lane.instance.integer.any():
            _AutoLane(self, lane, has_tree).run()
        elif lane.index == 0:
            with lane.turn("highs"):
                solve_whole(lane, "highs")


@dataclass(frozen=True)
class WithoutTree:
    """For a lane that works beside another solve of the same model, which has HiGHS's tree."""

    auto: Auto

    def run(self, lane: Lane[Program]) -> None:
        self.auto.run(lane, has_tree=False)


def is_tiny(program: Program) -> bool:
    return bool(program.size + program.matrix.nnz <= tuning.TINY_NUMBERS)


class _SharedTurns:
    """The portfolios that all lanes draw on. The tree's share is of all time, whatever the searches earn."""

    def __init__(self, lane: Lane[Program], has_tree: bool) -> None:
        kind = RepeatableSchedule if lane.search.options.repeatable else TimedSchedule
        self.schedule = kind(lane.search.clock.limit, lane.count)
        if not is_compiled("mip"):
            _compile_unless_easy(lane, self.schedule)
        raise_box_bound(lane)
        self.tree_turns = TreeTurns(lane, self.schedule) if has_tree else None
        self.tree_or_search, self.searches, self.arrivals = Portfolio(), Portfolio(stake=tuning.SEARCH_STAKE), count()
        self.general_seconds = 0.0


_TURNS = PerSearch(_SharedTurns)


def _compile_unless_easy(lane: Lane[Program], schedule: Schedule) -> None:
    if schedule.follows_the_clock:
        solve_whole(lane, SOURCE, seconds=tuning.BEFORE_COMPILING)
    if not lane.search.done:
        ensure_compiled("mip", lane.search.clock)


class _AutoLane:
    """Every second lane to come explores: it leaves its local optima and restarts. The others share the tree."""

    def __init__(self, settings: Auto, lane: Lane[Program], has_tree: bool) -> None:
        self._settings, self._lane = settings, lane
        self._turns = turns = _TURNS.of(lane.search, lane, has_tree)
        self._arrival = next(turns.arrivals)
        self._tree_turns = None if self._arrival % 2 else turns.tree_turns
        explores = self._tree_turns is None or lane.count == 1
        self._general = GeneralSearch(lane, turns.schedule, settings.presolve, explores)

    def run(self) -> None:
        lane, search = self._lane, self._lane.search
        # HiGHS may close a small model before anything heavier is loaded.
        if self._tree_turns and self._arrival == 0:
            self._tree_turns.take(lane, tuning.HEAD_START)
        else:
            search.ended.wait(max(0.0, tuning.HEAD_START - search.clock.seconds))
        while not search.done and lane.play(self._turns.tree_or_search, self._arms()):
            pass

    def _arms(self) -> list[Arm]:
        has_outgrown = self._general.searcher.has_outgrown_the_model
        tree = [self._tree_turns.arm(self._lane, has_outgrown)] if self._tree_turns else []
        return [*tree, Arm("searches", self._search)]

    def _search(self) -> Gain:
        return None if self._lane.play(self._turns.searches, self._searches) else Signal.PASS

    @cached_property
    def _searches(self) -> list[Arm]:
        lane, turns = self._lane, self._turns
        found = specialists(lane) if self._settings.recognize else []
        if not all(each.is_exact for each in found):
            # Their own plans may all break the side rows, or be poor ones that put the first heuristics off.
            self._general.on_whole.look_quickly()
        others = {SOURCE, *(each.name for each in found)}
        tree = turns.tree_turns.tree if turns.tree_turns else None

        def general() -> Gain:
            began = lane.spent
            gain = lane.gain_of(lambda: self._general.step(run_view(lane, tree)), lambda source: source not in others)
            turns.general_seconds += lane.spent - began
            return gain

        def arm(each: Specialist) -> Arm:
            # A general match goes by its lead: it gains in many small steps long after it has fallen behind.
            own = () if each.is_general else (each.name,)
            step = partial(lane.gain_of, partial(each.step, lane), own.__contains__)
            return Arm(each.name, step, lambda: each.claim(turns.general_seconds))

        expected = max((each.head_start for each in found), default=0.0)
        return [*map(arm, found), Arm("general", general, tuning.GENERAL_CLAIM, expected)]
