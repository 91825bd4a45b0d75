"""Gives HiGHS's tree the turns that the schedule grants it on the first lane."""

from functools import partial

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.schedule import RunView, Schedule
from matheur.mip.subsolvers.highs_tree import HighsTree, PausedTree, RestartedTree
from matheur.mip.subsolvers.root_lp import known_relaxation


class TreeTurns:
    def __init__(self, lane: Lane[Program], schedule: Schedule) -> None:
        self._lane, self._schedule = lane, schedule
        self.tree: HighsTree = RestartedTree(lane)
        if schedule.follows_the_clock:
            self.tree = PausedTree(lane, schedule.trial, partial(_pause_patience, lane.instance))

    def take(self, seconds: float) -> None:
        """Run the tree for one turn of about `seconds`."""
        for stretch in self._schedule.stretches(seconds, self._view):
            self.tree.run(stretch)
            if self._lane.search.done or self.tree.ended:
                return

    def take_if_due(self, moves_have_outgrown_the_model: bool) -> bool:
        """Run a turn, or else leave the lane's core free and return False."""
        view = self._view(moves_have_outgrown_the_model)
        if self.tree.ended or not self._schedule.tree_is_due(view):
            self.tree.rest()
            return False
        self.take(self._schedule.turn_seconds(view))
        return True

    def _view(self, moves_have_outgrown_the_model: bool = False) -> RunView:
        search, root = self._lane.search, known_relaxation(self._lane)
        return RunView(
            improved_at=search.improved_at,
            now=self._lane.spent,
            remaining=search.clock.remaining,
            cost=search.cost,
            bound=search.bound,
            tree_seconds=self.tree.seconds,
            tree_was_given_up=self.tree.was_given_up,
            root_lp_is_slow=root is not None and root.basic is None,
            moves_have_outgrown_the_model=moves_have_outgrown_the_model,
        )


def _pause_patience(program: Program, tree_seconds: float, in_root_lp: bool) -> float:
    if in_root_lp and program.matrix.nnz > tuning.SLOW_ROOT_NONZEROS:
        return tuning.PAUSE_IN_SLOW_ROOT
    return max(tuning.SHORTEST_PAUSE, tree_seconds)
