import itertools
from dataclasses import replace

import numpy as np
import pytest

import matheur
from matheur.analysis.analysis import Analysis
from matheur.core.checker import is_feasible
from matheur.structures.blocks import diagrams
from matheur.structures.blocks.detect import detect
from matheur.structures.blocks.kernels.mixing import least_price
from matheur.structures.blocks.master import Master
from tests.matching import binding_of, searched, shuffled
from tests.structures.toys import BLOCKS, Sketch, cutting, optimum_of, roster, times


@pytest.mark.parametrize("name", BLOCKS)
def test_the_bound_beats_the_plain_lp_and_a_dive_ends_near_it(name):
    program = shuffled(BLOCKS[name](0), 0)
    optimum, relaxed = optimum_of(program), optimum_of(replace(program, integer=np.zeros(program.size, bool)))
    search = searched(binding_of(program, "blocks"), 1500)
    assert relaxed < search.bound <= optimum + 1e-6
    assert (
        is_feasible(program, search.best.vector)
        and search.cost <= (1.15 if name == "fair roster" else 1.0) * optimum + 1e-6
    )


def people_with_random_rules(seed, days=12):
    """Four blocks. Their rules are short or long, hard or soft, and only the cover of each day links them."""
    s = Sketch(seed)
    x, cost, rules = s.new(4, days), 0, []
    for length in [3] * days + [days] * 3:
        weights = np.pad(s.rng.choice([-1, 1, 2, 3], length), (0, days - length))
        weights = np.roll(weights, s.rng.integers(days - length + 1))
        limit, price = weights.clip(min=0).sum() * s.rng.uniform(0.5, 0.9), s.rng.choice([np.inf, 2.0])
        over = s.amounts(4) if price < np.inf else 0
        s.add(times(weights, x.swapaxes(0, 1)) - over, upper=limit)
        cost = cost + (price * over.sum(axis=0) if price < np.inf else 0)
        rules.append((weights, limit, price))
    s.add(x.sum(axis=0), upper=2)
    prices = s.rng.integers(-9, 3, days)
    return s.minimise(cost + times(prices, x.sum(axis=0))), rules, prices


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5, 6, 7])
def test_a_wide_beam_finds_the_cheapest_plan_and_a_narrow_one_still_bounds_it(seed):
    program, rules, prices = people_with_random_rules(seed)
    plans = np.array(list(itertools.product((0, 1), repeat=len(prices))))
    fees = sum(
        np.where(plans @ row > limit, price * np.maximum(plans @ row - limit, 1e-9), 0) for row, limit, price in rules
    )
    cheapest, layout = (plans @ prices + fees).min(), detect(Analysis(program))
    built = diagrams.diagrams_of(layout, bool)
    assert built.diagram.resource_counts.all()
    assert least_price(Master(layout.model, built).state, 0, 1, 0) <= cheapest + 1e-9
    assert least_price(Master(layout.model, built).state, 0, 4096, 5) == pytest.approx(cheapest)


def test_the_order_of_the_days_is_found_in_a_shuffled_roster():
    layout = detect(Analysis(shuffled(roster(0), 3)))
    assert diagrams.diagrams_of(layout, bool).diagram.resource_counts.max() <= 2  # the hours, and perhaps the weekends


def test_rolls_are_seen_to_be_alike_and_people_with_their_own_wishes_are_not():
    kinds = [diagrams.diagrams_of(detect(Analysis(shuffled(build(0), 1))), bool).kinds for build in (cutting, roster)]
    assert [len(set(each)) for each in kinds] == [1, 4]


def test_a_cutting_plan_is_proven_by_its_columns(without_highs_tree):
    program = cutting(2, rolls=16)
    result = matheur.solve(program, workers=1, iterations=60)
    assert (result.status, result.objective) == ("optimal", optimum_of(program))


def test_diagrams_that_would_be_too_large_end_the_search_at_once(monkeypatch):
    monkeypatch.setattr(diagrams, "_MOST_STATES", 2)
    search = searched(binding_of(roster(0), "blocks"), 100)
    assert search.iterations == 1 and search.best is None and search.bound == -np.inf


def test_a_risky_model_gets_no_bound():
    program = roster(0)
    assert (
        binding_of(replace(program, cost=program.cost * np.where(program.cost == 20, 1e7, 1)), "blocks").offset is None
    )
