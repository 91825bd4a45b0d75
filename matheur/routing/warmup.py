"""Calls each kernel once, so that it is compiled."""

import numpy as np

from matheur.core.kernels.random import new_state
from matheur.routing.instance import Instance
from matheur.routing.kernels import anneal, columns, construct, exchange, fleet, ruin
from matheur.routing.kernels.plan import new_plan, vector_of
from matheur.routing.methods.graph import Graph


def warm() -> None:
    graph = Graph(Instance([0, 1, 1], 1, distances=np.ones((3, 3))))
    net, vector = graph.net, graph.savings()
    plan = new_plan(net, vector, 2)
    draft, strings = ruin.new_draft(plan, new_state(np.random.default_rng(0))), ruin.Strings(1.0, 1.0, 0.0)
    whole, real, stops = np.zeros(4, np.int64), np.zeros(3), vector.astype(np.uint32)
    log = columns.Log(stops[:0], whole, whole, real)
    anneal.anneal(net, plan, draft, strings, anneal.Heat(1.0, 1.0, 0.0, 0), whole, log, vector_of(plan))
    fleet.find_room(net, plan, draft, strings, whole[:3], whole, 0)
    none = columns.Columns(stops, whole[:0], whole[:0], real[:0])
    columns.gather(net, stops[:0], np.ones(3, bool), none, whole)
    columns.reduce_costs(none, real, real[:0])
    columns.ascend(none, real, real, np.zeros((3, 3)), 0.0, 0)
    construct.fill_in_order(net, plan, whole[:0], 0)
    construct.insert_best(net, plan, 0, construct.Weights(1.0, 1.0, 1.0))
    memory = exchange.Memory(np.zeros((3, 3), np.int32), real, 1, 1, 8)
    exchange.make_move(net, plan, memory, exchange.best_move(net, plan, memory, 4.0))
    exchange.two_opt(net, plan, memory)
