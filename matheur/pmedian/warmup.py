"""Calls every kernel once, with the types that the searches use."""

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.guide import Guide
from matheur.assignment.kernels import chains, walk
from matheur.assignment.walker import new_walk
from matheur.core.kernels import random
from matheur.pmedian.kernels import dual, flows, regrouping, relocation, site_knapsacks, swaps, walks
from matheur.pmedian.kernels.lists import lower_caps, narrowed, new_lists
from matheur.pmedian.methods.capacitated.bound import new_sites


def warm() -> None:
    one, cap = np.array([0]), np.full(2, 2.0)
    lists = new_lists(
        np.array([0, 2, 4]), np.array([0, 1, 1, 0], np.int32), np.array([0.0, 1, 0, 1]), cap, np.zeros(2), 1, 0.0
    )
    lower_caps(lists, one, cap.copy())
    narrowed(lists, one, cap, one[:0])
    state, seed = swaps.new_state(lists), random.new_state(np.random.default_rng(0))
    swaps.load(lists, state, one)
    walks.follow_path(lists, state, np.zeros(1), 1)
    walks.descend(lists, state, 0.0, 1)
    walks.kick(lists, state, seed, 0.0, 1, 1)
    memory = walks.SiteMemory(np.zeros(2, np.int64), one.copy(), np.zeros(1), np.zeros(1, np.int64))
    walks.tabu_walk(lists, state, memory, seed, 0.0, 1, 1, 1)
    prices = dual.new_dual(lists, np.ones(2), np.ones(2), 0.1)
    dual.climb(lists, prices, 1.0, 1.0, 1, 0.01, 1)
    dual.reprice(lists, np.ones(2), cap, 1.0, np.zeros(2), np.zeros(2))
    dual.pick_apart(lists, np.ones(2), np.ones(2), np.arange(2), np.zeros(2, np.bool_))
    sites = new_sites(np.ones(2), np.ones(2), np.zeros(2, np.int64), 4)
    site_knapsacks.climb(lists, sites, prices, 1.0, 1.0, 1, 0.01, 1)
    site_knapsacks.value_all(lists, sites, np.ones(2), np.zeros(2), np.zeros(2))


def warm_aside() -> None:
    """The searches for sites with capacities."""
    both, ones, rng = np.arange(2), np.ones(2), np.random.default_rng(0)
    near, seed = np.array([[0, 1], [1, 0]]), random.new_state(rng)
    block = flows.Block(1.0 * near, ones, ones, ones, np.zeros(2, np.bool_), near, 2.0, False)
    flow = flows.new_flow(2, 2)
    flows.load(block, flow, both, np.zeros(2))
    flows.balance(block, flow, 1000)
    relocation.relocate(block, flow, relocation.new_trail(block, flow, seed), 1.0, 1)
    regrouping.regroup(block, regrouping.new_groups(block, both, both, near, 1.0, seed), 1.0, 1.0, 1.0, 1)
    guide = Guide(Data(block.cost, np.ones((2, 2)), ones), np.zeros(2))
    state = new_walk(guide.data, rng)
    walk.place(guide.data, state, both)
    chains.probe(guide.data, state, guide.links, chains.new_chain(), 1, 1)
