"""The default method: a portfolio of everything that earns its time."""

import math
from dataclasses import dataclass

from matheur.core.compiling import ensure_compiled, is_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto.first_attempts import attempts, plunge_from_root
from matheur.mip.auto.recognition import Specialist
from matheur.mip.first.user_start import use_hint
from matheur.mip.moves.compiled_moves import QUICK_MOVES, kick
from matheur.mip.moves.highs_moves import MOVES
from matheur.mip.moves.improver import Family, Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.moves.user_moves import own_moves
from matheur.mip.subsolvers.highs_tree import Tree
from matheur.mip.subsolvers.root_lp import begin_root, known_relaxation, relaxation
from matheur.mip.subsolvers.tabu_search import SLICE_SECONDS, TabuSearch
from matheur.mip.subsolvers.whole_model import solve_whole

_HEAD_START = 0.25  # seconds in which HiGHS may close a small model before anything heavier is loaded
_TRIAL = 0.2  # of the time limit, for which the tree has its lane to itself if the model may be an easy one
# The distance-based moves of `lns`, and its dives, take a second or more each and earn nothing beside the quick moves.
_HIGHS_MOVES = ("rins", "rens", "core", "crossover", "region", "costly", "window", "index-sets", "priced", "reinsert")


@dataclass(frozen=True)
class Auto:
    recognize: bool = True  # look for one of the problems that have compiled searches

    def run(self, lane: Lane[Program]) -> None:
        _AutoLane(self, lane).run()


class _AutoLane:
    """Lane 0 also keeps the whole-model tree. The last lane solves the root LP and runs any recognised problem."""

    def __init__(self, settings: Auto, lane: Lane[Program]) -> None:
        self.settings, self.lane, self.search = settings, lane, lane.search
        self.horizon = min(lane.search.clock.limit, 600.0)
        self.trial = _TRIAL * self.horizon if lane.count > 1 else 0.0
        self.tabu = TabuSearch(lane)
        self.first_attempts = attempts(lane, self.tabu)
        self.moves: dict[str, Move] = own_moves(lane)
        self.tree = Tree(lane, self.trial) if lane.index == 0 and not lane.search.options.repeatable else None
        self._whole_seconds = 0.0  # of a repeatable run, which cannot pause a tree and so solves afresh

    def run(self) -> None:
        lane, search = self.lane, self.search
        use_hint(lane)
        if not lane.instance.integer.any():
            if lane.index == 0:
                with lane.turn("highs"):
                    solve_whole(lane, "highs")
            return
        self._open()
        if search.done:
            return
        families = {
            "quick": Family(QUICK_MOVES, 0.03, floor=0.5),
            "highs": Family({name: MOVES[name] for name in _HIGHS_MOVES}, 0.25),
            "tabu": Family({"tabu": self._tabu_move}, 0.1),
            "others": Family(self.moves, 0.2),
        }
        improver = Improver(lane, families, escape=kick if lane.index % 2 or lane.count == 1 else None)
        while not search.done:
            if lane.index == 0 and self._tree_is_due(improver):
                stretch = 0.3 if lane.spent < self.trial else max(0.5, self.horizon / 20)
                self._run_tree(max(stretch, 2 * self.tree.cost_of_restart if self.tree else 0.0))
                continue
            if self.tree:
                self.tree.rest()
            if search.best is None:
                next(self.first_attempts)
            else:
                improver.step()

    def _open(self) -> None:
        lane, search = self.lane, self.search
        if not is_compiled("mip"):
            search.shared(_HEAD_START, self._compile_unless_easy)
        if lane.index == 0:
            self._run_tree(_HEAD_START)
            if self.tree and lane.count == 1:
                self.tree.rest()
        elif lane.index < lane.count - 1:
            search.ended.wait(_HEAD_START)
        is_last = lane.index == lane.count - 1
        if is_last and not search.done:
            begin_root(lane, _HEAD_START)
            search.ended.wait(max(0.0, _HEAD_START - search.clock.seconds) * (lane.count > 1))
        # A problem's search ends by the clock, so a run that must repeat does without.
        if self.settings.recognize and not search.options.repeatable and not search.done and (lane.index or is_last):
            self._start_specialist()
        if is_last and lane.count <= 2 and search.best is None and known_relaxation(lane) is None:
            next(self.first_attempts)  # the root LP is slow, and no other lane is free to find a solution meanwhile
        if is_last and not search.done and (root := relaxation(lane, self.horizon * 0.3)):
            plunge_from_root(lane, root, 0.15 + min(root.seconds, 0.5 + root.seconds / 10))

    def _start_specialist(self) -> None:
        """An exact match gets every lane but the tree's. Any other must earn its time, like every move."""
        lane, specialist = self.lane, Specialist.of(self.lane)
        if specialist is None:
            return
        if specialist.exact and lane.count > 1:
            specialist.run(lane, math.inf, lane.index - 1, lane.count - 1)
        elif lane.index == lane.count - 1:
            specialist.run(lane, self.horizon * (0.7 if specialist.exact else 0.1))
            self.moves[specialist.problem.name] = lambda *_: Moved(specialist.run(lane, self.horizon / 20))

    def _compile_unless_easy(self) -> None:
        if not self.search.options.repeatable:
            solve_whole(self.lane, "highs", seconds=2 * _HEAD_START)
        if not self.search.done:
            ensure_compiled("mip", self.search.clock)

    def _run_tree(self, seconds: float) -> None:
        """Run the tree for a stretch, and on for as long as its gap is closing fast enough to end in time."""
        search, tree = self.search, self.tree
        if tree is None:
            self._whole_seconds += max(seconds, self._whole_seconds)
            with self.lane.turn("highs"):
                solve_whole(self.lane, "highs", seconds=self._whole_seconds)
            return
        tree.run(seconds / 2)
        while not search.done and not tree.ended:
            gap, bound, stretch = search.cost - search.bound, search.bound, max(seconds / 2, tree.seconds / 3)
            tree.run(stretch)
            rise = search.bound - bound if math.isfinite(bound) else 0.0
            if not gap * stretch < rise * min(search.clock.remaining, self.horizon) * 0.3:
                break

    def _tree_is_due(self, improver: Improver) -> bool:
        """The tree's share of the lane grows as the search runs dry, the more so the smaller the gap is."""
        search, now = self.search, self.lane.spent
        if self.tree is not None and self.tree.ended:
            return False
        used = self.tree.seconds + self.tree.cost_of_restart if self.tree else self._whole_seconds
        if self.tree and not self.tree.cost_of_restart and self._may_be_easy():
            return True
        if search.best is None:
            return used < 0.3 * (now - 1)
        if self.tree is None:
            return used < 0.1 * now or (improver.has_outgrown_the_model and used < 0.5 * now)
        dry = (now - search.improved_at) / now
        share = 1.3 * dry / (1 + search.gap / 0.05)
        return used < now * max(0.03, share, 0.7 * dry * improver.has_outgrown_the_model)

    def _may_be_easy(self) -> bool:
        """HiGHS's root cuts can close most of any gap, so at first only a root LP too slow to solve says otherwise."""
        root = known_relaxation(self.lane)
        if root and root.basic is None:
            return False
        gap = self.search.gap
        return self.lane.spent < self.trial * (1.5 if gap < 0.005 else 1.0 if gap < 0.1 else 0.7)

    def _tabu_move(self, improver: Improver, name: str, view: View) -> Moved:
        with self.lane.turn(name):
            return Moved(self.tabu.advance(math.ceil(improver.seconds / SLICE_SECONDS / 2), seconds=improver.seconds))
