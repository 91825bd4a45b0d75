"""Against figures worked out on paper."""

import numpy as np
import pytest

from matheur.compare import Comparison
from matheur.compare.figures import Figures
from matheur.compare.measures import primal_gap, primal_integral, shifted_geometric_mean
from matheur.compare.statistics import holm
from tests.compare.logs import run


@pytest.mark.parametrize(
    ("objective", "best", "gap"),
    [
        (125, 100, 0.2),
        (80, 100, 0.2),
        (-80, -100, 0.2),
        (5, -5, 1),
        (0, 0, 0),
        (3, 0, 1),
        (1e-12, 0, 0),
        (np.nan, 1, 1),
    ],
)
def test_primal_gap(objective, best, gap):
    assert primal_gap(objective, best) == pytest.approx(gap)


@pytest.mark.parametrize(
    ("trace", "best", "integral"),
    [
        ([(2, 200), (6, 100)], 100, (2 + 4 * 0.5) / 10),
        ([(1, -50), (5, -80), (12, -100)], -100, (1 + 4 * 0.5 + 5 * 0.2) / 10),
        ([(1, 7), (3, 0)], 0, 0.3),
        ([], 1, 1),
    ],
)
def test_primal_integral(trace, best, integral):
    assert primal_integral(trace, best, 10) == pytest.approx(integral)


def test_the_shifted_mean_and_holms_correction():
    assert shifted_geometric_mean([0, 3, 15]) == pytest.approx(3)
    assert holm(np.array([0.04, np.nan, 0.01, 0.03])) == pytest.approx([0.06, np.nan, 0.03, 0.06], nan_ok=True)


@pytest.mark.parametrize(("maximize", "leader"), [(False, "low"), (True, "high")])
def test_the_verdict_follows_the_sense(maximize, leader):
    runs = [
        run(f"i{k}", name, 100 + lead * (k + 1), maximize=maximize)
        for k in range(8)
        for name, lead in (("low", 0), ("high", 1))
    ]
    comparison = Comparison(runs, {})
    row = comparison.tables["head-to-head"].iloc[0]
    assert (row.solver, row.wins, row.ties, row.losses, row.p) == (leader, 8, 0, 0, pytest.approx(2 / 2**8))
    assert comparison.verdict[0].startswith(f"{leader} has the smallest") and "beyond" in comparison.verdict[1]


def test_too_few_runs_and_failures_are_said():
    comparison = Comparison(
        [run("a", "one", 100), run("a", "two", None, status="failed", trace=None, error="boom")], {"a": 80}
    )
    assert comparison.summary["gap %"].tolist() == pytest.approx([20, 100])
    assert comparison.runs.gap_to_known[0] == 25
    assert "too few runs" in comparison.verdict[1] and "1 of two's runs failed" in comparison.verdict[2]


def test_the_test_of_means():
    runs = [
        run("a", name, value, seed=seed, maximize=True)
        for name, top in (("one", 100), ("two", 97))
        for seed, value in enumerate([top, top - 1, top - 2])
    ]
    row = Comparison(runs, {}).tables["tests-of-means"].iloc[0]
    # Means 3 apart and variances of 1 give z = -3 / sqrt(2 / 3); the p-values are from normal and t(4) tables.
    assert [row.z, row["p (Z-test)"], row["p (Welch)"]] == pytest.approx([-3.674, 0.000239, 0.0213], rel=2e-3)


def test_time_to_target_counts_the_runs_that_never_get_there():
    comparison = Comparison([run("a", "one", value, seed=seed) for seed, value in enumerate([100, 100, 100, 150])], {})
    assert Figures(comparison).reached(0)["one"][[0, -1]].tolist() == [0, 0.75]
