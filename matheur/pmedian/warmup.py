"""Calls every kernel once, with the types that the searches use."""

import numpy as np

from matheur.core.kernels import random
from matheur.pmedian.kernels import dual, swaps, walks
from matheur.pmedian.kernels.lists import lower_caps, narrowed, new_lists


def warm() -> None:
    one, cap = np.array([0]), np.full(2, 2.0)
    lists = new_lists(np.array([0, 2, 4]), np.array([0, 1, 1, 0], np.int32), np.array([0.0, 1, 0, 1]), cap, 2, 1)
    lower_caps(lists, one, cap.copy())
    narrowed(lists, one, cap, 1)
    state, seed = swaps.new_state(lists), random.new_state(np.random.default_rng(0))
    swaps.load(lists, state, one)
    walks.follow_path(lists, state, np.zeros(1), 1)
    walks.descend(lists, state, 0.0, 1)
    walks.kick(lists, state, seed, 0.0, 1, 1)
    memory = walks.Memory(np.zeros(2, np.int64), one.copy(), np.zeros(1), np.zeros(1, np.int64))
    walks.tabu_walk(lists, state, memory, seed, 0.0, 1, 1, 1)
    prices = dual.new_dual(lists, np.ones(2), np.ones(2), 0.1)
    dual.climb(lists, prices, 1.0, 1.0, 1, 0.01, 1)
    dual.reprice(lists, np.ones(2), cap, 1.0, np.zeros(2), np.zeros(2))
    dual.pick_apart(lists, np.ones(2), np.ones(2), np.arange(2), np.zeros(2, np.bool_))
