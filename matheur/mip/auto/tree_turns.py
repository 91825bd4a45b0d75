"""HiGHS's tree as an arm of the portfolio, which one lane at a time may play."""

from dataclasses import replace

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Gain, Signal, claim_to
from matheur.mip.auto import tuning
from matheur.mip.auto.schedule import RunView, Schedule
from matheur.mip.subsolvers.highs_tree import SOURCE, HighsTree, PausedTree, RestartedTree


class TreeTurns:
    def __init__(self, lane: Lane[Program], schedule: Schedule) -> None:
        self._schedule, self._lanes = schedule, (lane.count + 1) // 2  # not counting those that explore
        self.tree: HighsTree = PausedTree(lane, schedule.trial) if schedule.follows_the_clock else RestartedTree()

    def arm(self, lane: Lane[Program], moves_have_outgrown_the_model: bool) -> Arm:
        view = replace(run_view(lane, self.tree), moves_have_outgrown_the_model=moves_have_outgrown_the_model)
        claim, seconds = claim_to(self._schedule.tree_share(view), self._lanes), self._schedule.turn_seconds(view)
        return Arm(SOURCE, lambda: self.take(lane, seconds), claim, tuning.HEAD_START, is_exclusive=True)

    def take(self, lane: Lane[Program], seconds: float) -> Gain:
        """Run the tree for one turn of about `seconds`, and then leave the lane's core free."""
        for stretch in self._schedule.stretches(seconds, lambda: run_view(lane, self.tree)):
            self.tree.run(lane, stretch)
            if lane.search.done or self.tree.ended:
                return Signal.OVER
        self.tree.rest()
        return None


def run_view(lane: Lane[Program], tree: HighsTree | None) -> RunView:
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
