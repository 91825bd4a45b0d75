"""The sharing of time, with made-up arms on a clock that only they move."""

import math
from collections import Counter

import numpy as np
import pytest

from matheur.engine.portfolio import Arm, Portfolio, Signal, claim_to


class Bench:
    def __init__(self, **settings):
        self.portfolio, self.given = Portfolio(**settings), Counter()

    def arm(self, name, seconds=0.1, gain=None, **settings):
        def step():
            self.given[name] += seconds
            return gain

        return Arm(name, step, **settings)

    def play(self, *arms):
        return self.portfolio.play(arms, self.given.total)

    def shares(self, seconds, *arms):
        before = self.given.copy()
        while self.given.total() < before.total() + seconds:
            assert self.play(*arms)
        return {arm.name: (self.given[arm.name] - before[arm.name]) / seconds for arm in arms}


def test_arms_that_gain_nothing_share_time_by_their_claims_however_long_their_steps_are():
    bench = Bench()
    shares = bench.shares(300, bench.arm("short", 0.1, claim=2), bench.arm("long", 2))
    assert shares["short"] == pytest.approx(2 / 3, abs=0.01)


def test_an_arm_gets_the_stake_while_it_gains_and_only_so_long():
    bench = Bench(stake=6)
    early = bench.shares(20, bench.arm("stuck"), bench.arm("other", gain=1.0))
    late = bench.shares(400, bench.arm("stuck"), bench.arm("other"))
    assert 0.8 < early["other"] < 0.9 and late["other"] < 0.55


@pytest.mark.parametrize("absent", [{"claim": 0}, {"seconds": 0, "gain": Signal.PASS}])
def test_an_arm_that_could_not_run_has_saved_nothing_up(absent):
    bench = Bench()
    bench.shares(100, bench.arm("early"), bench.arm("late", **absent))
    assert bench.shares(10, bench.arm("early"), bench.arm("late"))["late"] == pytest.approx(0.5, abs=0.03)


def test_an_arm_that_takes_no_time_cannot_keep_the_lane():
    bench = Bench()
    assert bench.shares(3, bench.arm("instant", 0), bench.arm("slow", 1))["slow"] == 1


def test_an_infinite_claim_goes_first_and_leaves_no_debt():
    bench = Bench()
    assert bench.shares(50, bench.arm("usual"), bench.arm("urgent", claim=math.inf))["usual"] == 0
    assert bench.shares(10, bench.arm("usual"), bench.arm("urgent"))["urgent"] == pytest.approx(0.5, abs=0.03)


def test_a_long_first_step_must_be_earned():
    bench = Bench()
    arms = bench.arm("short"), bench.arm("long", 4, expected=4)
    assert bench.shares(3.5, *arms)["long"] == 0 < bench.shares(1, *arms)["long"]


def test_an_exclusive_arm_that_is_in_play_leaves_another_lane_to_the_rest():
    bench = Bench()
    arms = [Arm("tree", lambda: bench.play(*arms) and None, math.inf, is_exclusive=True), bench.arm("search")]
    assert bench.play(*arms) and bench.given == {"search": 0.1}


def test_steps_end_when_all_arms_are_over():
    bench = Bench()
    arms = [bench.arm(name, gain=Signal.OVER) for name in "ab"]
    assert len(list(bench.portfolio.steps(arms, bench.given.total))) == 2 and not bench.play(*arms)


@pytest.mark.parametrize("lanes", [1, 2, 8])
def test_a_claim_can_be_stated_as_a_share_of_one_lane(lanes):
    bench = Bench()
    shares = bench.shares(200, bench.arm("tree", claim=claim_to(0.4, lanes)), bench.arm("search"))
    assert shares["tree"] * lanes == pytest.approx(0.4, abs=0.01)


def test_a_draw_favours_the_arm_that_gains_and_still_tries_the_other():
    portfolio, rng, counts = Portfolio(), np.random.default_rng(0), Counter()
    for _ in range(1000):
        name = portfolio.drawn(["good", "barren"], rng)[0]
        portfolio.record(name, 0.1, float(name == "good" and rng.random() < 0.3))
        counts[name] += 1
    assert counts["good"] > 4 * counts["barren"] > 40
