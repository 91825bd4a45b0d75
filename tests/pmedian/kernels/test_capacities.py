"""What the compiled searches and the bound for capacities must always keep."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linprog

from matheur.core.clock import Clock
from matheur.core.kernels.random import new_state
from matheur.core.options import Options
from matheur.engine.lane import new_lane
from matheur.pmedian import Instance
from matheur.pmedian.checker import space_of
from matheur.pmedian.kernels import flows, regrouping, relocation
from matheur.pmedian.methods.capacitated.bound import KnapsackClimb, bound_lists
from matheur.search.search import Search

seeds = st.integers(0, 10**6)
CUSTOMERS, SITES, SLOTS = 14, 9, 4


def random_block(rng, optional=False):
    cost, load = rng.integers(0, rng.choice([3, 100]), (SITES, CUSTOMERS)), rng.integers(1, 9, CUSTOMERS) / 3
    room, near = load.sum() / SLOTS * rng.uniform(1, 1.5, SITES), np.argsort(rng.random((SITES, SITES)))
    return flows.Block(
        1.0 * cost, load, room, 20 * rng.random(SITES), np.arange(SITES) == 0, near, load.sum(), optional
    )


def cost_by_lp(block, sites):
    filling, served = np.kron(np.eye(len(sites)), block.load), np.tile(np.eye(CUSTOMERS), len(sites))
    found = linprog(block.cost[sites].ravel(), filling, block.room[sites], served, np.ones(CUSTOMERS))
    return found.fun + block.fee[sites].sum()


@given(seeds, st.booleans())
def test_a_flow_is_the_cheapest_after_any_changes_of_site(seed, optional):
    rng = np.random.default_rng(seed)
    block, flow = random_block(rng, optional), flows.new_flow(CUSTOMERS, SLOTS + 2 * optional)
    flows.load(block, flow, np.arange(SLOTS), rng.random(SLOTS))
    assert flows.balance(block, flow, 10**7)
    trail = relocation.new_trail(block, flow, new_state(rng))
    for _ in range(3):
        opened = flow.opened[flow.opened >= 0]
        assert 0 in opened and flow.totals[flows.COST] == pytest.approx(cost_by_lp(block, opened))
        relocation.relocate(block, flow, trail, 30.0, 50_000)
    assert trail.best_cost[0] == pytest.approx(cost_by_lp(block, trail.best[trail.best >= 0]))


@given(seeds)
def test_regrouping_keeps_its_sums_and_records_only_what_fits(seed):
    rng = np.random.default_rng(seed)
    block, neighbours = random_block(rng), np.argsort(rng.random((CUSTOMERS, CUSTOMERS)))
    groups = regrouping.new_groups(
        block, np.arange(SLOTS), rng.integers(SLOTS, size=CUSTOMERS), neighbours, 5.0, new_state(rng)
    )
    regrouping.regroup(block, groups, 10.0, 0.99, 0.999, 400)

    def cost(opened, slot):
        return block.cost[opened[slot], np.arange(CUSTOMERS)].sum() + block.fee[opened].sum()

    assert groups.totals[regrouping.COST] == pytest.approx(cost(groups.opened, groups.slot))
    assume(np.isfinite(groups.totals[regrouping.BEST_COST]))
    assert groups.totals[regrouping.BEST_COST] == pytest.approx(cost(groups.best_opened, groups.best_slot))
    assert (np.bincount(groups.best_slot, block.load, SLOTS) <= block.room[groups.best_opened] + 1e-9).all()


@given(seeds)
def test_no_bound_or_penalty_passes_the_optimum_that_it_speaks_of(ruled_instance, by_plain_highs, seed):
    instance = ruled_instance(seed | 1, 10, 6)
    assume(np.isfinite(best := by_plain_highs(instance)) and instance.free.size)
    lane = new_lane(instance, Search(space_of(instance), Options(), Clock(None)), 0, 1)
    lists, scale = bound_lists(lane, instance.allowed[:1], 5), np.abs(instance.dearest) + 1e-3
    climb = KnapsackClimb(lane, lists, instance.allowed, np.zeros(instance.customers), scale)
    climb.resume(0.1)
    climb.advance(10, 1e-3, "bound")
    penalties, site = climb.penalties(), lane.rng.choice(instance.free)
    assert penalties.bound - 1e-7 <= climb.bound <= best + 1e-7
    costs = instance.metric.block(np.arange(instance.customers), np.arange(instance.sites))
    place, weighted = np.searchsorted(instance.allowed, site), np.where(np.isinf(costs), 0, costs)[:, [site]]
    rise = penalties.of_pairs(weighted * instance.demands[:, None], instance.loads, np.array([place]))[0, 0]
    costs[0, np.arange(instance.sites) != site] = np.inf
    names = ("demands", "loads", "capacities", "fixed_costs", "split", "must_open", "forbidden")
    forced = Instance(costs, instance.p, **{name: getattr(instance, name) for name in names})
    assert penalties.bound + rise <= by_plain_highs(forced) + 1e-7
