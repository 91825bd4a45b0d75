"""Capacities, splitting, fixed costs, a free p and a greatest distance, in every mix."""

import numpy as np
import pytest

from matheur import InputError, pmedian
from matheur.pmedian.methods import subproblem
from matheur.pmedian.methods.capacitated import areas, proof, schedule
from matheur.pmedian.problem import PROBLEM

MIXES = 32
LINE = [(0, 0), (1, 0), (2, 0), (10, 0)]


def recomputed(instance, solution):
    """The cost from the public fields alone, after checking each rule."""
    distances = instance.metric.block(np.arange(instance.customers), np.arange(instance.sites))
    shares, opened = np.zeros(distances.shape), list(solution.sites)
    for customer, site, share in solution.shares:
        shares[customer, site] += share
    assert shares[:, opened].sum(axis=1) == pytest.approx(1) and (instance.split or np.isin(shares, [0, 1]).all())
    assert instance.p in (None, len(opened)) and set(instance.must_open) <= set(opened) <= set(instance.allowed)
    assert solution.loads == pytest.approx((instance.loads @ shares)[opened])
    assert instance.capacities is None or (solution.loads <= instance.capacities[opened] * (1 + 1e-9)).all()
    assert (shares[np.arange(instance.customers), solution.assignment] == shares.max(axis=1)).all()
    return (
        instance.demands @ (np.where(shares > 0, distances, 0) * shares).sum(axis=1)
        + instance.fixed_costs[opened].sum()
    )


def assert_proven(instance, best, **options):
    result = pmedian.solve(instance, **options)
    assert result.status == ("optimal" if np.isfinite(best) else "infeasible")
    if np.isfinite(best):
        assert result.objective == pytest.approx(best, rel=1e-6, abs=1e-9)
        assert result.objective == pytest.approx(recomputed(instance, result.solution))


@pytest.mark.parametrize("mix", [mix for mix in range(MIXES) if mix & 3 != 3])
def test_whole_customers_agree_with_enumeration(mix, ruled_instance, by_enumeration):
    for seed in range(mix, 3 * MIXES, MIXES):
        instance = ruled_instance(seed, 6, 5)
        assert_proven(instance, by_enumeration(instance), workers=1)


@pytest.mark.parametrize("mix", range(MIXES))
def test_every_mix_agrees_with_plain_highs(mix, ruled_instance, by_plain_highs):
    for workers in (1, 2):
        instance = ruled_instance(mix + (10 + workers) * MIXES, 24, 10)
        assert_proven(instance, by_plain_highs(instance), workers=workers)


@pytest.mark.parametrize("method", ["swap-search", pmedian.Hybrid(highs=False), pmedian.Hybrid(bound=False)], ids=str)
def test_each_part_keeps_the_rules_and_comes_close(method, ruled_instance, by_plain_highs):
    for seed in range(20 * MIXES, 21 * MIXES):
        instance = ruled_instance(seed, 12, 7)
        best = by_plain_highs(instance)
        result = pmedian.solve(instance, method=method, workers=1, iterations=250)
        assert (result.solution is None) == np.isinf(best), seed
        if result.solution:
            assert result.bound - 1e-7 <= best == pytest.approx(recomputed(instance, result.solution), rel=0.05), seed


@pytest.mark.parametrize("alone", ["branch_and_bound", "close_by_highs"])
@pytest.mark.parametrize("p", [4, None])
def test_each_way_of_closing_the_gap_proves_the_optimum_alone(alone, p, by_plain_highs, monkeypatch):
    other = "branch_and_bound" if alone == "close_by_highs" else "close_by_highs"
    monkeypatch.setattr(schedule, other, lambda *_: iter(()))
    rng = np.random.default_rng(5)
    loads, fees = rng.integers(1, 20, 22), rng.integers(30, 60, 10)
    instance = pmedian.Instance(
        rng.integers(1, 60, (22, 10)), p, loads=loads, capacities=loads.sum() // 3.7, fixed_costs=fees
    )
    assert_proven(instance, by_plain_highs(instance), workers=1)


def test_lists_that_are_too_short_give_no_false_proof(by_plain_highs, monkeypatch):
    monkeypatch.setattr(subproblem, "_SHORTEST", 1)
    monkeypatch.setattr(proof, "_FIRST_DEPTH", 1)
    instance = pmedian.generate(30, 5, spare=0.05, clusters=2, split=True)
    assert_proven(instance, by_plain_highs(instance), workers=1)


@pytest.mark.parametrize("split", [False, True])
def test_an_instance_too_large_for_one_area_is_searched_in_parts(split, monkeypatch):
    instance = pmedian.generate(400, 20, spare=0.1, split=split)
    bound = pmedian.solve(instance, method=pmedian.Hybrid(highs=False), workers=1, iterations=120).bound
    monkeypatch.setattr(areas, "MOST_CELLS", 5000)
    monkeypatch.setattr(schedule, "_MANY", 100)
    result = pmedian.solve(instance, method="swap-search", workers=1, iterations=300)
    assert bound <= result.objective == pytest.approx(recomputed(instance, result.solution))
    assert result.objective < 1.15 * bound and result.contributions["recentring"].improvements


def test_a_repeatable_run_repeats():
    instance = pmedian.generate(60, 6, spare=0.1)
    first, second = (pmedian.solve(instance, iterations=100, workers=1) for _ in range(2))
    assert first.solution is not None and (first.solution, first.bound) == (second.solution, second.bound)


@pytest.mark.parametrize(
    ("name", "split", "optimum"), [("pmedcap01", False, 713), ("pmedcap05", False, 664), ("cap41", True, 1040444.375)]
)
def test_published_optima_are_proven(data, name, split, optimum):
    assert_proven(pmedian.read(data / "pmedian" / f"{name}.txt", split=split), optimum, workers=1)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"capacities": 1.5}, "too little capacity: the customers need 4 in all, but p = 2 sites hold at most 3"),
        (
            {"capacities": 8, "loads": [1, 9, 1, 1]},
            "no room for customer 'b': 'b' needs 9, but the largest site holds 8",
        ),
        ({"max_distance": 3, "forbidden": [3]}, "no site that may be open is within 3 of customer 'd'"),
        ({"capacities": [9, 9, 9, 0.5], "max_distance": 3, "split": True}, "no room for customer 'd'"),
        ({"capacities": 5, "loads": [3, 3, 3, 1]}, "no choice of 2 sites serves all customers within the capacities"),
        ({"max_distance": 0.5}, "no choice of 2 sites serves all customers within reach"),
    ],
)
def test_what_cannot_be_done_is_named(rules, cause):
    result = pmedian.solve(pmedian.Instance.from_points(LINE, 2, customer_labels="abcd", **rules))
    assert result.status == "infeasible" and sum(cause in note for note in result.notes) == 1


def test_a_start_that_overfills_a_site_is_named_and_used():
    instance = pmedian.Instance.from_points(LINE, 2, capacities=2)
    result = pmedian.solve(instance, start=[1, 3])
    assert any("site 1 has a load of 3, over its capacity of 2" in note for note in result.notes)
    assert (result.objective, instance.cost([1, 3])) == (9, np.inf)


@pytest.mark.parametrize("method", [name for name in PROBLEM.methods if name.startswith("tabu")])
def test_the_tabu_searches_keep_a_rule_or_refuse_it(method, ruled_instance, by_plain_highs):
    for rules, cause in (({"p": 2, "capacities": 3}, "cannot handle capacities"), ({"fixed_costs": 1}, "they need p")):
        with pytest.raises(InputError, match=cause):
            pmedian.solve(pmedian.Instance.from_points(LINE, **rules), method=method)
    for seed in range(0b10100, 6 * MIXES, MIXES):
        instance = ruled_instance(seed, 20, 8)
        result = pmedian.solve(instance, method=method, workers=1)
        assert (np.inf if result.solution is None else result.objective) == pytest.approx(by_plain_highs(instance))
