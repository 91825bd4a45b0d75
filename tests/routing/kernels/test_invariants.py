import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur.core.kernels.random import new_state
from matheur.routing import checker
from matheur.routing.kernels.anneal import Heat, anneal
from matheur.routing.kernels.exchange import best_move, make_move, two_opt
from matheur.routing.kernels.plan import new_plan, vector_of
from matheur.routing.kernels.ruin import Strings, new_draft
from matheur.routing.methods.constructions import NO_MEMORY
from matheur.routing.methods.graph import Graph, count_routes
from matheur.routing.methods.set_partitioning import RoutePool


def started(instance):
    """The savings routes that are on time."""
    graph = Graph(instance)
    vector = graph.savings()
    on_time = new_plan(graph.net, vector, count_routes(vector)).on_time
    vector = checker.joined(route for route, good in zip(checker.split(vector), on_time, strict=True) if good)
    return graph, vector, new_plan(graph.net, vector, count_routes(vector) + 2)


def assert_routes_keep_the_rules(graph, vector):
    faults = checker.faults(graph.instance, graph.original[vector])
    assert not [fault for fault in faults if fault.startswith("route")]


@given(st.integers(0, 10**6))
def test_annealing_keeps_what_recomputing_gives(small, seed):
    graph, vector, plan = started(small(seed, 25))
    served, best, log = vector[vector > 0], np.empty(60, dtype=np.int64), RoutePool().new_log(5000)
    draft, heat = new_draft(plan, new_state(np.random.default_rng(seed))), Heat(5.0, 20.0, 0.3, 200_000)
    written, _, _ = anneal(graph.net, plan, draft, Strings(6.0, 4.0, 0.05), heat, served, log, best)
    fresh, used = new_plan(graph.net, vector_of(plan), np.count_nonzero(plan.rows.size)), plan.rows.size > 0
    assert sorted(served) == np.flatnonzero(plan.route_of >= 0).tolist() == sorted(filter(None, best[:written]))
    np.testing.assert_allclose(plan.rows.length[used], fresh.rows.length)
    np.testing.assert_allclose(plan.rows.load[used], fresh.rows.load)
    np.testing.assert_allclose(plan.head[served], fresh.head[served])
    np.testing.assert_allclose(plan.tail[served], fresh.tail[served])
    assert graph.cost(best[:written]) <= graph.cost(vector)
    assert_routes_keep_the_rules(graph, best[:written])
    assert_routes_keep_the_rules(graph, log.stops[: log.used[0]].astype(np.int64))


@given(st.integers(0, 10**6))
def test_a_move_changes_the_cost_by_what_it_says(small, seed):
    graph, vector, plan = started(small(seed, 15))
    for _ in range(10):
        move = best_move(graph.net, plan, NO_MEMORY, graph.cost(vector))
        if np.isinf(move.change):
            break
        make_move(graph.net, plan, NO_MEMORY, move)
        moved = graph.cost(vector_of(plan))
        assert moved == graph.cost(vector) + move.change
        reversed_any, vector = two_opt(graph.net, plan, NO_MEMORY), vector_of(plan)
        assert reversed_any == (graph.cost(vector) < moved)
        assert_routes_keep_the_rules(graph, vector)
