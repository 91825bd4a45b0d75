import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from matheur import routing
from matheur.core.kernels.random import new_state
from matheur.routing import checker, vectors
from matheur.routing.kernels.anneal import Heat, Moves, anneal
from matheur.routing.kernels.columns import ROUTES, STOPS
from matheur.routing.kernels.draft import new_draft
from matheur.routing.kernels.evaluation import evaluated, new_plan, vector_of
from matheur.routing.kernels.exchange import best_move, make_move, two_opt
from matheur.routing.kernels.plan import ABSENT
from matheur.routing.kernels.ruin import Strings
from matheur.routing.kernels.tours import customers_of, new_tour, shorten
from matheur.routing.methods.constructions import NO_MEMORY
from matheur.routing.methods.graph import Graph
from matheur.routing.methods.savings import fleet_savings
from matheur.routing.methods.set_partitioning import RoutePool
from tests.routing import fleets


def started(instance):
    """The savings routes that keep the rules, and two empty ones if the fleet has them."""
    graph = Graph(instance)
    vector = fleet_savings(graph)
    routes = min(instance.fleet, vectors.count_routes(vector) + 2)
    return graph, vector, new_plan(graph.net, vector, routes, graph.available - graph.used(vector))


def assert_routes_keep_the_rules(graph, vector):
    assert not list(checker.route_faults(checker.Journeys(graph.instance, graph.restored(vector))))


@given(st.integers(0, 10**6), st.booleans())
def test_annealing_keeps_what_recomputing_gives(small, seed, is_fleet):
    graph, vector, plan = started(routing.Instance(**fleets.random_keywords(seed, 25)) if is_fleet else small(seed, 25))
    net, absent = graph.net, np.intersect1d(graph.unserved(vector), np.flatnonzero(graph.prizes))
    seeds, best, log = np.append(graph.served(vector), absent), np.empty(60, dtype=np.int64), RoutePool().new_log(5000)
    plan.route_of[absent], draft = ABSENT, new_draft(plan, new_state(np.random.default_rng(seed)))
    strings, moves, heat = (
        Strings(6.0, 4.0, 0.05),
        Moves(0.3, 0.2, 0.2, 0.5, 2.0),
        Heat(5.0, 20.0, 200_000 * bool(len(seeds))),
    )
    written, _, _ = anneal(net, plan, draft, strings, moves, heat, seeds, log, best)
    last, used = vector_of(plan), plan.rows.routes["size"] > 0
    fresh, served = evaluated(net, last)[0], np.sort(graph.served(last))
    assert served.tolist() == graph.customers[plan.route_of[graph.customers] >= 0].tolist()
    assert graph.prizes[np.setdiff1d(seeds, served)].all()
    assert (plan.spare == graph.available - graph.used(last)).all() and plan.spare.min() >= 0
    for name in plan.rows.routes.dtype.names:
        np.testing.assert_allclose(plan.rows.routes[name][used], fresh.rows.routes[name], atol=1e-9)
    for end in ("head", "tail") if net.timed else ():
        np.testing.assert_allclose(plan.times[end][served].tolist(), fresh.times[end][served].tolist())
    assert graph.cost(best[:written]) <= graph.cost(vector) + 1e-9
    assert_routes_keep_the_rules(graph, best[:written])
    assume(log.used[ROUTES])
    logged = log.stops[: log.used[STOPS]].astype(np.int64)
    for route, kind, cost in list(
        zip(vectors.split(logged), vectors.route_types(logged), log.costs[: log.used[ROUTES]], strict=True)
    )[:20]:
        assert_routes_keep_the_rules(graph, alone := vectors.joined([route], [kind]))
        assert checker.Journeys(
            graph.instance, graph.restored(alone)
        ).costs + graph.instance.vehicle_cost == pytest.approx(cost, abs=1e-4)


@given(st.integers(0, 10**6))
def test_a_move_changes_the_cost_by_what_it_says(small, seed):
    graph, vector, plan = started(small(seed, 15))
    for _ in range(10):
        move = best_move(graph.net, plan, NO_MEMORY, graph.cost(vector))
        assume(np.isfinite(move.change))
        make_move(graph.net, plan, NO_MEMORY, move)
        moved = graph.cost(vector_of(plan))
        assert moved == graph.cost(vector) + move.change
        reversed_any, vector = two_opt(graph.net, plan, NO_MEMORY), vector_of(plan)
        assert reversed_any == (graph.cost(vector) < moved)
        assert_routes_keep_the_rules(graph, vector)


@given(st.integers(0, 10**6), st.integers(12, 60))
def test_a_tour_gains_what_it_says_and_keeps_its_ends(seed, size):
    rng = np.random.default_rng(seed)
    out = rng.integers(0, 50, (size, size)).astype(float)
    out += out.T
    tour = new_tour(out, np.arange(size), np.argsort(out + 1e3 * np.eye(size))[:, :4].copy(), new_state(rng))

    def length():
        path = [1, *customers_of(tour), 0]
        return out[path[:-1], path[1:]].sum()

    before = length()
    assert shorten(tour, 3.0, 20_000) == before - length() > 0
    assert sorted(customers_of(tour)) == list(range(2, size))
