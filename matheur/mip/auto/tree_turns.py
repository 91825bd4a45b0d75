"""Gives HiGHS's tree the turns that the schedule grants it on the first lane."""

from dataclasses import replace

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto.schedule import RunView, Schedule
from matheur.mip.subsolvers.highs_tree import SOURCE, HighsTree, PausedTree, RestartedTree


class TreeTurns:
    def __init__(self, lane: Lane[Program], schedule: Schedule) -> None:
        self._lane, self._schedule = lane, schedule
        self.tree: HighsTree = PausedTree(lane, schedule.trial) if schedule.follows_the_clock else RestartedTree(lane)

    def take(self, seconds: float) -> None:
        """Run the tree for one turn of about `seconds`."""
        for stretch in self._schedule.stretches(seconds, lambda: run_view(self._lane, self.tree)):
            self.tree.run(stretch)
            if self._lane.search.done or self.tree.ended:
                return

    def take_if_due(self, moves_have_outgrown_the_model: bool, lane_has_other_work: bool) -> bool:
        """Run a turn, or else leave the lane's core free and return False."""
        view = replace(run_view(self._lane, self.tree), moves_have_outgrown_the_model=moves_have_outgrown_the_model)
        if self.tree.ended or (lane_has_other_work and not self._schedule.tree_is_due(view)):
            self.tree.rest()
            return False
        self.take(self._schedule.turn_seconds(view))
        return True


def run_view(lane: Lane[Program], tree: HighsTree | None) -> RunView:
    """`tree` is None until the first lane has made it."""
    search, best = lane.search, lane.search.best
    view = RunView(lane.spent, search.clock.remaining, search.cost, search.bound, search.improved_at)
    if tree is None:
        return view
    return replace(
        view,
        bound=max(search.bound, min(tree.claimed_bound, search.cost)),
        tree_seconds=tree.seconds,
        tree_stage=tree.stage,
        tree_is_running=tree.is_running,
        tree_root_lp_seconds=tree.root_lp_seconds,
        tree_leads=best is not None and best.source == SOURCE,
    )
