import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from matheur import gap
from matheur.assignment.data import chosen, loads_of
from matheur.assignment.ejection_chains import ChainWalker
from matheur.assignment.guide import Guide
from matheur.assignment.kernels import chains
from matheur.assignment.kernels.walk import BEST_COST, COST
from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.engine.lane import new_lane
from matheur.gap.formulation import PairSubset
from matheur.gap.instance import data_of, plain_obstacle
from matheur.gap.kernels import lagrangian, messages, moves
from matheur.gap.methods import branch_and_bound, lagrangian_bound, message_passing, tabu
from matheur.gap.methods.local_search import descend, random_vector
from matheur.gap.problem import PROBLEM
from matheur.search.search import Search

seeds = st.integers(0, 10**6)


def prepared(instance, seed):
    """A lane, and a guide with arbitrary prices: nothing may depend on their being good."""
    assume(not plain_obstacle(instance))
    lane = new_lane(instance, Search(PROBLEM.space(instance), Options(seed=seed), Clock(None)), 0, 1)
    scale = np.abs(instance.costs).mean() / instance.use.mean()
    return lane, Guide(data_of(instance), scale * lane.rng.random(instance.agents))


def walker_on(instance, seed):
    lane, guide = prepared(instance, seed)
    walker = ChainWalker(lane, guide)
    walker.place(random_vector(walker.data, lane.rng))
    return walker


@given(seeds, st.sampled_from(["anneal", "tabu", "chains", "path"]))
def test_running_totals_equal_recomputed_ones(brute, seed, search):
    walker = walker_on(brute.small(seed, 4, 25), seed)
    data, walk, start = walker.data, walker.walk, walker.walk.agent.copy()
    if search == "anneal":
        moves.anneal(data, walk, 20.0, 0.9, 10, 100)
    elif search == "tabu":
        moves.tabu_steps(data, walk, tabu.new_memory(data, walk, 0.2, False, True), 100)
    elif search == "chains":
        chains.probe(data, walk, walker.links, walker.chain, 20, 10**7)
    else:
        walker.path_points(walk.agent.copy(), random_vector(data, walker.lane.rng), 3)
    assert (walk.agent != start).any()
    assert walk.load == pytest.approx(loads_of(data.use, walk.agent), abs=1e-6)
    assert walk.tally[COST] == pytest.approx(chosen(data.cost, walk.agent).sum(), abs=1e-4)
    assert walk.tally[BEST_COST] == pytest.approx(chosen(data.cost, walk.best).sum(), abs=1e-4)


@given(seeds)
def test_every_chain_lowers_the_penalised_cost(brute, seed):
    walker = walker_on(brute.small(seed, 6, 30), seed)
    start = walker.walk.agent.copy()
    while not walker.chain.cursor[chains.PROBES]:
        before = walker.walk.agent.copy()
        chains.probe(walker.data, walker.walk, walker.links, walker.chain, 1, 1)
        assert (before == walker.walk.agent).all() or walker.value(walker.walk.agent) < walker.value(before)
    assert walker.value(walker.walk.agent) < walker.value(start)


@given(seeds)
def test_descent_ends_where_no_shift_or_swap_improves(brute, seed):
    walker = walker_on(brute.small(seed), seed)
    descend(walker)
    end = walker.walk.agent
    for task in range(7):
        for changes in [{task: agent} for agent in range(3)] + [{task: end[k], k: end[task]} for k in range(7)]:
            other = end.copy()
            other[list(changes)] = list(changes.values())
            assert walker.value(other) >= walker.value(end) - 1e-6


@given(seeds, st.sampled_from([40, 600, 10**6]))
def test_no_bound_passes_the_optimum_however_small_the_table(brute, seed, table):
    instance = brute.small(seed)
    lane, guide = prepared(instance, seed)
    vectors, objectives, _ = brute.enumerated(instance)
    assume(len(vectors))
    costs = -objectives if instance.maximize else objectives
    ascent = lagrangian_bound.Ascent(guide)
    ascent.sacks = ascent.sacks._replace(table=np.empty(table))
    ascent.advance(lane)
    assert ascent.value <= costs.min() + 1e-6
    assert (ascent.pair_bounds(lane)[vectors, np.arange(instance.tasks)] <= costs[:, None] + 1e-6).all()


@settings(max_examples=120)
@given(seeds)
def test_the_tree_alone_proves_what_brute_force_finds(brute, seed):
    instance = brute.small(seed, 3, 8)
    lane, guide = prepared(instance, seed)
    ascent = lagrangian_bound.Ascent(guide)
    ascent.advance(lane)
    branching = branch_and_bound.LagrangianTree(lane, guide, ascent.reward)
    while not lane.search.done:
        branching.advance()
    result, optimum = lane.search.result(list), brute.optimum(instance)
    assert result.status == ("infeasible" if optimum is None else "optimal")
    assert result.objective == pytest.approx(optimum)


@given(seeds)
def test_knapsacks_of_whole_sizes_are_solved_exactly(seed):
    instance = gap.generate("D", 2, 10, seed=seed)
    lane, guide = prepared(instance, seed)
    reward = lane.rng.uniform(0, 150, 10)
    subsets = (np.arange(1024)[:, None] >> np.arange(10)) & 1
    fits = subsets @ instance.use.T <= instance.capacities
    best = np.where(fits, subsets @ (reward - instance.costs).T, 0).max(axis=0)
    value, _ = lagrangian.relax_tasks(guide.data, lagrangian_bound.knapsacks_for(guide), reward, np.zeros(10))
    assert value == pytest.approx(reward.sum() - best.sum())


def test_beliefs_are_exact_on_a_tree():
    """With one tight agent and one roomy one, the roomy one says nothing, and the graph has no loop."""
    rng = np.random.default_rng(0)
    instance = gap.Instance(rng.uniform(0, 3, (2, 8)), [rng.integers(1, 9, 8), [0] * 8], [15, 0])
    data = data_of(instance)
    core = PairSubset(data, np.ones((2, 8), dtype=bool))
    graph = message_passing.new_graph(Guide(data, np.array([0.2, 0.0])), core, 1.0, rng, noise=0.0)
    beliefs = message_passing.new_beliefs(graph, rng)
    for _ in range(40):
        messages.propagate(graph, beliefs, 0.0, 0.0, 1)
    subsets = (np.arange(256)[:, None] >> np.arange(8)) & 1
    weights = np.exp(-subsets @ (data.cost[0] - data.cost[1])) * (subsets @ data.use[0] <= 15)
    found = beliefs.belief.reshape(2, 8)
    assert found[0] / found.sum(axis=0) == pytest.approx(weights @ subsets / weights.sum(), abs=0.01)
