"""The sharing of time among the ways to a first solution, with made-up ways."""

from collections import Counter

import pytest

from matheur.mip.auto.way_shares import WayShares


def seconds_given(shares, attempts, total, ready=None):
    """`attempts` has, for each way, a function from its seconds so far to an attempt's seconds and distance."""
    given = Counter()
    while given.total() < total:
        name = shares.owed(ready or list(attempts))
        seconds, distance = attempts[name](given[name])
        shares.record(name, seconds, distance)
        given[name] += seconds
    return given


def stuck(seconds):
    return lambda _: (seconds, 50)


def test_stuck_ways_share_time_by_their_claims_however_long_their_attempts_are():
    shares = WayShares({"short": (2, 0.1), "long": (1, 2)}, 1.0)
    given = seconds_given(shares, {"short": stuck(0.1), "long": stuck(2)}, 300)
    assert given["short"] / given["long"] == pytest.approx(2, rel=0.05)


def test_a_way_gets_more_while_it_comes_nearer_and_only_so_long():
    shares = WayShares({"stuck": (1, 0.1), "nearing": (1, 0.1)}, 1.0)
    early = seconds_given(shares, {"stuck": stuck(0.1), "nearing": lambda so_far: (0.1, 1000 * 0.3**so_far)}, 5)
    late = seconds_given(shares, {"stuck": stuck(0.1), "nearing": stuck(0.1)}, 200)
    assert early["nearing"] > 3 * early["stuck"] > 0 and late["nearing"] < 1.1 * late["stuck"]


def test_a_way_that_could_not_run_has_saved_nothing_up():
    shares, attempts = WayShares({"early": (1, 0.1), "late": (1, 0.1)}, 1.0), {"early": stuck(0.1), "late": stuck(0.1)}
    seconds_given(shares, attempts, 100, ready=["early"])
    assert seconds_given(shares, attempts, 10)["late"] == pytest.approx(5, abs=0.3)


def test_a_way_that_takes_no_time_cannot_keep_the_lane():
    shares = WayShares({"instant": (1, 0), "slow": (1, 1)}, 1.0)
    assert seconds_given(shares, {"instant": stuck(0), "slow": stuck(1)}, 3)["slow"] == 3
