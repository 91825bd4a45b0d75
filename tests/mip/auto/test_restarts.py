"""Restarts, on a clock that counts work."""

from dataclasses import replace

import numpy as np
import pytest

from matheur import Program
from matheur.mip.auto import restarts
from matheur.mip.auto.restarts import RestartingSearcher, RestartTimes
from matheur.mip.auto.schedule import RepeatableSchedule, TimedSchedule
from matheur.mip.auto.searcher import Searcher
from matheur.mip.subsolvers.root_lp import known_relaxation, relaxation
from tests.mip.lanes import lane_on
from tests.oracles import crew_pairings, flights_alone


def test_a_restart_waits_in_proportion_to_the_descent_and_needs_time_left():
    times = RestartTimes(first_move_at=1)
    assert not times.is_due(4, improved_at=2, remaining=100) and times.is_due(10, improved_at=2, remaining=100)
    assert not times.is_due(60, improved_at=50, remaining=100) and times.is_due(100, improved_at=50, remaining=100)
    assert not times.is_due(100, improved_at=2, remaining=1)


def test_the_incumbent_has_its_turn_between_restarts():
    times = RestartTimes(1, began_at=20, ended_at=30)
    assert not times.is_due(32, 2, 100) and times.is_due(40, 2, 100)


def test_a_restart_that_gained_for_longer_may_stall_for_longer():
    assert RestartTimes(1, began_at=28, gained_at=30).has_stalled(33)
    assert not RestartTimes(1, began_at=10, gained_at=30).has_stalled(33)


def test_a_fresh_search_shares_the_lp_and_passes_up_only_new_incumbents():
    program = Program.from_arrays([3, 2, 1], [[2, 2, 2]], row_lower=1, upper=1, integrality=1)
    with lane_on(program) as lane:
        root = relaxation(lane)
        lane.search.offer(np.array([0.0, 1, 0]), "start")
        fresh = restarts._FreshSearch(lane.search)
        assert fresh.best is None and known_relaxation(replace(lane, search=fresh)) is root
        fresh.offer(np.array([1.0, 0, 0]), "move")
        assert (fresh.cost, len(lane.search.pool.members)) == (3, 1)
        fresh.offer(np.array([0.0, 0, 1]), "move")
        assert (lane.search.cost, lane.search.best.source) == (1, "restart")


def test_mixing_takes_the_better_half_of_each_solution():
    program = Program.from_arrays([1, 5, 9, 2], [[1, 1, 0, 0], [0, 0, 1, 1]], 1, 1, upper=1, integrality=1)
    with lane_on(program) as lane:
        lane.search.offer(np.array([0.0, 1, 0, 1]), "start")
        restarts._mix_with_incumbent(lane, lane.search.offer(np.array([1.0, 0, 1, 0]), "other"))
        assert lane.search.cost == 3


@pytest.mark.parametrize("schedule", [TimedSchedule, RepeatableSchedule])
def test_a_lane_whose_own_moves_gain_nothing_is_rescued_by_a_restart(monkeypatch, schedule):
    program, move = crew_pairings(), Searcher.move
    with lane_on(program) as lane:

        def stuck(searcher):
            lane.highs.work += 1.0 if searcher.lane is lane else 0.0
            return searcher.lane is lane or move(searcher)

        monkeypatch.setattr(Searcher, "move", stuck)
        start = lane.search.offer(flights_alone(program), "start")
        lane.search.improved_at = 0.0
        searcher = RestartingSearcher(lane, schedule(100, 1), {}, {}, True)
        for _ in range(12):
            searcher.move()
        assert (lane.search.cost < start.cost) == schedule.follows_the_clock
