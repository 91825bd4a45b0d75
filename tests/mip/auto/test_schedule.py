"""The schedule alone, on a clock that moves only when the test says."""

import math
from dataclasses import replace
from functools import partial

import pytest

from matheur.engine.portfolio import Arm, Portfolio, claim_to
from matheur.highs.handle import Stage
from matheur.mip.auto.schedule import RepeatableSchedule, RunView, TimedSchedule

LIMIT = 100


class FakeRun:
    """One lane that gives the tree its turns, and otherwise makes moves of a tenth of a second."""

    def __init__(self, schedule, cost=100.0, bound=50.0, rise=0.0, improving=False, **facts):
        self.schedule, self.rise, self.improving, self.portfolio = schedule, rise, improving, Portfolio()
        self.view = RunView(0.1, LIMIT, cost, bound, **{"tree_stage": Stage.BRANCHING, **facts})

    def wait(self, seconds, **changes):
        now = self.view.now + seconds
        self.view = replace(self.view, now=now, remaining=LIMIT - now, improved_at=now * self.improving, **changes)

    def take_turn(self, seconds):
        for stretch in self.schedule.stretches(seconds, lambda: self.view):
            bound = min(self.view.cost, self.view.bound + self.rise * stretch)
            self.wait(stretch, bound=bound, tree_seconds=self.view.tree_seconds + stretch)
            if bound == self.view.cost:
                return

    def tree_share_until(self, end):
        while self.view.now < end:
            claim, seconds = claim_to(self.schedule.tree_share(self.view), 1), self.schedule.turn_seconds(self.view)
            arms = [
                Arm("tree", partial(self.take_turn, seconds), claim),
                Arm("moves", partial(self.wait, 0.1)),
            ]
            self.portfolio.play(arms, lambda: self.view.now)
        return self.view.tree_seconds / self.view.now


def test_the_tree_has_its_lane_through_the_trial_only_beside_another_lane():
    assert FakeRun(TimedSchedule(LIMIT, 2), improving=True).tree_share_until(12) > 0.99
    assert FakeRun(TimedSchedule(LIMIT, 1), improving=True).tree_share_until(12) < 0.5


def test_the_trial_lasts_longer_the_nearer_the_proof_is():
    schedule = TimedSchedule(LIMIT, 2)
    lengths = [
        sum(schedule.is_on_trial(RunView(now, cost=100, bound=bound)) for now in range(LIMIT))
        for bound in (-math.inf, 50, 95, 99.9)
    ]
    assert 0 < lengths[0] == lengths[1] < lengths[2] < lengths[3] < LIMIT / 2


def test_a_tree_at_its_root_shares_its_lane_with_a_search_that_gains():
    def share(improving):
        return FakeRun(TimedSchedule(LIMIT, 2), improving=improving, tree_stage=Stage.CUTS).tree_share_until(LIMIT)

    assert 0.15 < share(improving=True) < 0.3 and share(improving=False) > 0.6


def test_the_tree_keeps_its_lane_through_a_slow_root_while_the_moves_are_far_off():
    schedule, far = TimedSchedule(LIMIT, 2), RunView(50, cost=100, bound=1, tree_stage=Stage.ROOT_LP)
    cutting = replace(far, tree_stage=Stage.CUTS, tree_root_lp_seconds=40)
    assert schedule.tree_keeps_its_lane(far) and schedule.tree_keeps_its_lane(cutting)
    assert not schedule.tree_keeps_its_lane(replace(far, bound=90))
    assert not schedule.tree_keeps_its_lane(replace(cutting, tree_root_lp_seconds=1))


def test_a_slowly_closing_tree_keeps_its_turn_only_beside_another_lane():
    before, after = RunView(9, 91, 100, 55), RunView(10, 90, 100, 56)
    assert [TimedSchedule(LIMIT, lanes).will_close_in_time(before, after, 1) for lanes in (1, 2)] == [False, True]


def test_the_root_lp_is_not_solved_beside_the_trees_own_or_once_that_is_slow():
    schedule, in_root = TimedSchedule(LIMIT, 2), RunView(1, tree_stage=Stage.ROOT_LP, tree_is_running=True)
    after_root = replace(in_root, tree_stage=Stage.CUTS, tree_root_lp_seconds=1)
    assert schedule.root_lp_seconds(in_root) == 0 < schedule.root_lp_seconds(after_root)
    assert schedule.root_lp_seconds(replace(after_root, tree_root_lp_seconds=LIMIT / 2)) == 0


def test_without_a_solution_the_other_ways_get_the_root_lps_time_ahead_of_it():
    schedule, run = TimedSchedule(LIMIT, 2), RunView(5, tree_stage=Stage.CUTS, tree_root_lp_seconds=3)
    assert schedule.root_lp_must_wait(run, 2) and not schedule.root_lp_must_wait(run, 4)
    assert not schedule.root_lp_must_wait(replace(run, cost=1.0), 0)


def test_the_tree_gets_the_lane_back_when_the_search_runs_dry_near_a_proof():
    def share(**run):
        return FakeRun(TimedSchedule(LIMIT, 1), **run).tree_share_until(LIMIT)

    assert 0 < share(improving=True, bound=99.9) < 0.1 < share(bound=50) < 0.25 < 0.9 < share(bound=99.9)
    assert share(bound=50, moves_have_outgrown_the_model=True) > 0.6


@pytest.mark.parametrize("stage", Stage)
def test_the_tree_is_never_starved_while_there_is_no_solution(stage):
    shares = [
        FakeRun(TimedSchedule(LIMIT, lanes), cost=math.inf, tree_stage=stage).tree_share_until(LIMIT)
        for lanes in (1, 2)
    ]
    assert 0.45 < shares[0] < 0.6 and shares[1] > 0.99


@pytest.mark.parametrize(("rise", "closes"), [(0, False), (0.5, False), (5, True)])
def test_a_turn_goes_on_only_while_the_bound_is_on_course(rise, closes):
    run = FakeRun(TimedSchedule(LIMIT, 1), rise=rise)
    run.take_turn(1.0)
    assert (run.view.bound == run.view.cost) == closes == (run.view.tree_seconds > 1)


def test_a_first_bound_is_no_sign_of_closing():
    before, after = RunView(1, 99, 100), RunView(2, 98, 100, 99)
    assert not TimedSchedule(LIMIT, 1).will_close_in_time(before, after, 1)


def test_a_repeatable_run_doubles_its_tree_and_ignores_when_it_improved():
    runs = [FakeRun(RepeatableSchedule(LIMIT, 1), improving=improving) for improving in (False, True)]
    assert runs[0].tree_share_until(LIMIT) == runs[1].tree_share_until(LIMIT) < 0.25
    before = runs[0].view.tree_seconds
    runs[0].take_turn(0.1)
    assert runs[0].view.tree_seconds == 2 * before


def test_a_run_with_no_limit_still_has_finite_turns():
    schedule = TimedSchedule(math.inf, 2)
    assert math.isfinite(schedule.trial) and math.isfinite(schedule.turn_seconds(RunView(1e6)))
