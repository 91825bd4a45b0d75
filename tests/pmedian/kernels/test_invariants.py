from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from matheur import pmedian
from matheur.core.checker import is_feasible
from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.engine.lane import new_lane
from matheur.pmedian.kernels import dual, swaps, walks
from matheur.pmedian.methods.lagrangian_bound import Climb
from matheur.pmedian.methods.local_search import SwapSearch
from matheur.pmedian.methods.radius_formulation import RadiusModel
from matheur.pmedian.methods.regions import neighbouring_slots, region
from matheur.pmedian.methods.starts import completed, merged
from matheur.pmedian.methods.subproblem import neighbour_lists
from matheur.pmedian.problem import PROBLEM
from matheur.search.search import Search

seeds = st.integers(0, 10**6)


def walker_on(instance, seed, depth=3):
    lane = new_lane(instance, Search(PROBLEM.space(instance), Options(seed=seed), Clock(None)), 0, 1)
    sites = completed(instance, np.empty(0, int), lane.rng)
    walker = SwapSearch(lane, neighbour_lists(lane, sites, depth), "test")
    walker.load(walker.problem.local(sites))
    return walker


def open_choice(instance):
    assume(len(instance.must_open) < instance.p < len(instance.allowed))
    return instance


@given(seeds)
def test_updates_match_a_fresh_start(seed):
    walker = walker_on(pmedian.generate(150, 2 + seed % 30, clusters=3, seed=seed), seed)
    list(walker.kick(40))
    fresh = swaps.new_state(walker.problem.lists)
    swaps.load(walker.problem.lists, fresh, walker.chosen)
    for name in ("near", "far", "gain", "loss", "cost"):
        assert getattr(walker.state, name) == pytest.approx(getattr(fresh, name), abs=1e-5), name


@given(seeds)
def test_a_descent_ends_where_no_swap_helps(random_instance, seed):
    walker = walker_on(open_choice(random_instance(seed)), seed)
    list(walker.descend())
    problem = walker.problem
    for slot in range(problem.p):
        for site in np.setdiff1d(np.arange(len(problem.sites)), walker.chosen):
            other = walker.chosen
            other[slot] = site
            assert problem.charges(other).sum() >= walker.cost - 1e-7


@given(seeds)
def test_a_path_ends_at_its_guide_and_reports_true_costs(seed):
    walker = walker_on(pmedian.generate(60, 8, seed=seed), seed, depth=8)
    start, guide = walker.chosen, walker.lane.rng.choice(60, 8, replace=False)
    differing, costs = np.setxor1d(start, guide), np.zeros(8)
    walker.state.frozen[:] = 1
    walker.state.frozen[differing] = 0
    assert walks.follow_path(walker.problem.lists, walker.state, costs, 10**9)
    assert set(walker.chosen) == set(guide)
    list(walker.relink(start, guide))
    assert walker.cost == pytest.approx(costs[: len(differing) // 2 - 1].min())


@given(seeds)
def test_lists_bracket_the_true_cost(seed):
    instance = pmedian.generate(300, 30, clusters=6, seed=seed)
    problem, chosen = walker_on(instance, seed, depth=2).problem, np.argsort(instance.metric.sites[:, 0])[:30]
    true = instance.nearest(chosen)[0]
    assert (problem.relaxed().charges(chosen) <= true + 1e-9).all()
    assert (problem.charges(chosen) >= true - 1e-9).all()


@given(seeds)
def test_the_bound_never_passes_the_optimum_and_fixing_keeps_it(random_instance, brute_force, seed):
    instance = open_choice(random_instance(seed))
    best, walker = brute_force(instance), walker_on(instance, seed)
    assume(np.isfinite(best))
    climb = Climb(walker.lane, walker.problem.relaxed(), walker.state.near, np.ones(instance.customers), 0.1)
    dual.climb(climb.problem.lists, climb.dual, best + 1, np.inf, 5, 1e-3, 30_000)
    assert climb.bound <= best + 1e-9
    core = climb.relaxation().reduced(best + 1e-9)
    choices = combinations(range(len(core.sites)), core.p)
    assert min(instance.cost(core.whole(np.array(c, dtype=int))) for c in choices) == pytest.approx(best)


@given(seeds)
def test_a_regions_model_prices_the_whole_solution(seed):
    instance = pmedian.generate(120, 15, distance="round", seed=seed)
    walker = walker_on(instance, seed, depth=15)
    rng = walker.lane.rng
    part = region(walker, neighbouring_slots(walker.state, 5, rng), rng.random(120))
    model, chosen = RadiusModel(part), rng.choice(len(part.sites), 5, replace=False)
    values = model.values(chosen)
    assert is_feasible(model.program, values)
    assert model.program.objective(values) == instance.cost(model.solution(values))


@given(seeds)
def test_merging_takes_what_pays(seed):
    instance, rng = pmedian.generate(200, 70, seed=seed), np.random.default_rng(seed)
    base, other = (np.sort(rng.choice(200, 70, replace=False)) for _ in range(2))
    child = merged(instance, base, other)
    assert len(child) == 70
    assert instance.cost(child) < instance.cost(base)
