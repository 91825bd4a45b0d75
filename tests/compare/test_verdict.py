"""What the report claims, on logs made up for each case."""

import re

import pytest

from matheur.compare import Comparison, log
from tests.compare.logs import run

NOTHING = {"status": "unknown", "trace": []}


@pytest.mark.parametrize("sign", [1, -1])
def test_the_headline_says_that_a_gap_is_to_the_races_own_best_and_gives_the_bound(sign):
    runs = [
        run("a", name, sign * value, bound=sign * bound, maximize=sign < 0)
        for name, value, bound in (("one", 200, 50), ("two", 250, 100), ("wrong", 250, 220))
    ]
    comparison = Comparison(runs, {})
    assert comparison.verdict[0] == (
        "one has the smallest mean gap: 0% over 1 instance, but only to the best that these runs found. "
        "To the best proven bound, one's gap is 50%."
    )
    assert comparison.summary["gap to bound %"].tolist() == pytest.approx([50, 60, 60])
    assert comparison.tables["instances"]["best bound"].tolist() == [sign * 100] * 3


@pytest.mark.parametrize(
    ("first", "known", "ending"),
    [
        (
            {},
            {},
            "but only to the best that these runs found. No run proved a bound, so the optimum may be far better.",
        ),
        ({}, {"a": 100, "b": 100}, "0% over 2 instances, to the best known."),
        ({"status": "optimal", "bound": 100}, {"b": 100}, "0% over 2 instances, to the best known."),
        (
            {"status": "optimal", "bound": 100},
            {},
            "but on 1 of them only to the best that these runs found. "
            "To the best proven bound, one's gap is 9.05%, with 100% for 1 instance without one.",
        ),
    ],
)
def test_the_headline_names_what_each_gap_is_to(first, known, ending):
    assert Comparison([run("a", "one", 100, **first), run("b", "one", 100)], known).verdict[0].endswith(ending)


def test_a_proof_makes_it_a_gap_to_the_optimum():
    runs = [run("a", "one", 100, status="optimal", bound=100), run("b", "one", None, status="infeasible", trace=[])]
    assert Comparison(runs, {}).verdict == ["one has a mean gap of 0% over 2 instances, to the optimum."]


def test_runs_with_no_solution_have_their_own_sentence_and_are_never_best():
    runs = [run("a", "one", 5, seed=seed) for seed in range(3)]
    runs += [run(instance, "one", None, seed=seed, **NOTHING) for instance in "bc" for seed in range(3)]
    comparison = Comparison(runs, {})
    assert comparison.verdict[1] == "one found no solution in 6 of 9 runs; each counts as a gap of 100%."
    assert comparison.summary["best on"].tolist() == [1]


def test_there_is_no_leader_without_a_solution():
    comparison = Comparison([run("a", name, None, **NOTHING) for name in ("one", "two")], {})
    assert comparison.verdict[0] == "No solver found a solution, so there is no verdict."


@pytest.mark.parametrize("noise", [0, 1e-13])
def test_gaps_that_never_vary_get_no_statistic(noise, tmp_path):
    values = {"one": 100, "two": 110}
    runs = [run("a", name, value + noise * seed, seed=seed) for name, value in values.items() for seed in range(3)]
    comparison = Comparison(runs, {})
    table = comparison.tables["tests-of-means"]
    assert table.z.isna().all() and table.finding.tolist() == ["one is better in every run"]
    comparison.write(tmp_path)
    assert not any(re.search(r"\b(inf|nan)\b", file.read_text()) for file in (tmp_path / "tables").iterdir())


@pytest.mark.parametrize(("status", "is_killed"), [(-9, True), (-15, True), (-11, False), (3, False)])
def test_a_kill_in_an_earlier_releases_log_is_told_from_a_crash(status, is_killed):
    assert log.was_killed({"error": f"its process ended with status {status}"}) == is_killed
