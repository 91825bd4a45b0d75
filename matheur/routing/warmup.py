"""Calls each kernel once, so that it is compiled."""

import numpy as np

from matheur.core.kernels.random import new_state
from matheur.routing.instance import Instance
from matheur.routing.kernels import anneal, columns, construct, exchange, fleet, tours
from matheur.routing.kernels.draft import new_draft
from matheur.routing.kernels.evaluation import evaluated, vector_of
from matheur.routing.kernels.ruin import Strings
from matheur.routing.methods.graph import Graph
from matheur.routing.methods.savings import savings
from matheur.routing.methods.set_partitioning import no_log


def warm() -> None:
    graph = Graph(Instance([0, 1, 1], 1, distances=np.ones((3, 3))))
    net, vector, random = graph.net, savings(graph), new_state(np.random.default_rng(0))
    plan, _ = evaluated(net, vector)
    draft, strings, moves = new_draft(plan, random), Strings(1.0, 1.0, 0.0), anneal.Moves(0.0, 0.0, 0.0, 0.0, 0.0)
    whole, real = np.zeros(4, np.int64), np.zeros(4)
    anneal.anneal(net, plan, draft, strings, moves, anneal.Heat(1.0, 1.0, 0), whole, no_log(), vector_of(plan))
    fleet.find_room(net, plan, draft, strings, whole[:3], whole, 0)
    none = columns.Columns(np.empty(0, np.int32), whole[:0], whole[:0], real[:0])
    columns.gather(net, real, np.ones(4, bool), none, whole)
    columns.reduce_costs(none, real, real[:0])
    columns.ascend(none, np.zeros((2, 4)), real, np.zeros((3, 4)), 0.0, 0)
    construct.fill_in_order(net, plan, whole[:0], 0)
    construct.insert_best(net, plan, 0, construct.Weights(1.0, 1.0, 1.0))
    memory = exchange.ExchangeMemory(np.zeros((3, 3), np.int32), np.zeros(2, np.int64), real, 1, 8)
    exchange.make_move(net, plan, memory, exchange.best_move(net, plan, memory, 4.0))
    exchange.two_opt(net, plan, memory)
    tours.shorten(tours.new_tour(net.out, whole, np.zeros((4, 1), np.int64), random), 0.0, 0)
