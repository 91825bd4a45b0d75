"""Calls each kernel once, with the types that real solves use, so that it is compiled and cached."""

import numpy as np

from matheur.assignment.guide import Guide
from matheur.assignment.kernels import chains, walk
from matheur.assignment.walker import new_walk
from matheur.gap.formulation import PairSubset
from matheur.gap.generator import generate
from matheur.gap.instance import data_of
from matheur.gap.kernels import genetic, lagrangian, messages, moves
from matheur.gap.methods import lagrangian_bound, local_search, message_passing, tabu
from matheur.gap.methods.genetic import new_population


def warm() -> None:
    data, rng = data_of(generate("C", 2, 8)), np.random.default_rng(0)
    vector, row = local_search.random_vector(data, rng), np.zeros(8)
    state = new_walk(data, rng)
    walk.place(data, state, vector)
    walk.trace_path(data, state, vector, np.arange(0), row)
    moves.descend(data, state, np.zeros(2, dtype=np.int64), 1)
    moves.anneal(data, state, 1.0, 0.5, 1, 1)
    moves.tabu_steps(data, state, tabu.new_memory(data, state, 0.2, False, True), 1)
    genetic.breed(data, state, new_population(data, [vector, vector]), 1, np.zeros(2, dtype=np.int64))
    lagrangian.relax_capacities(data, np.zeros(2), row, vector.copy(), np.zeros(2))
    advice = Guide(data, np.zeros(2))
    chains.probe(data, state, advice.links, chains.new_chain(), 1, 1)
    sacks = lagrangian_bound.knapsacks_for(advice)
    lagrangian.relax_tasks(data, sacks, row, row.copy())
    lagrangian.ascend(data, sacks, row, 1.0, 1.0, 1)
    lagrangian.forced_losses(data, sacks, row, 0, 1.0, row.copy(), row.copy())
    graph = message_passing.new_graph(advice, PairSubset(data, np.isfinite(data.cost), settle=False), 1.0, rng)
    messages.propagate(graph, message_passing.new_beliefs(graph, rng), 0.0, 0.1, 1)
