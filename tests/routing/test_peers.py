import pytest

from matheur import routing
from matheur.engine.command import PeerRun
from matheur.routing import checker
from matheur.routing.peers.pyvrp_data import plan_of, problem_data
from matheur.routing.problem import PROBLEM
from tests.routing import fleets


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pyvrp_solves_the_same_problem():
    pytest.importorskip("pyvrp")
    instance = routing.generate(8, route_size=4, windows=True, duration=True)
    optimum = routing.solve(instance, method="exact").objective
    costs = []
    for seconds in (0.5, 5, 50):  # a slow machine needs longer for the same search
        run = PeerRun(seconds, 2, 0, lambda vector: costs.append(checker.cost_of(instance, vector)), print)
        PROBLEM.peers["pyvrp"].run(instance, run)
        if optimum in costs:
            break
    assert min(costs) == optimum


@pytest.mark.parametrize("seed", range(40))
def test_pyvrp_judges_our_plan_as_we_do(seed, monkeypatch):
    monkeypatch.setattr("matheur.routing.methods.settings._PROVABLE", 0)
    pyvrp = pytest.importorskip("pyvrp")
    keywords = fleets.random_keywords(seed, 10)
    keywords["prizes"][fleets.customers_of(keywords)] += 50
    instance = routing.Instance(**keywords)
    result, data = routing.solve(instance, workers=1, iterations=2), problem_data(instance)
    client_of = {client.location: number for number, client in enumerate(data.clients())}

    def activity(stop, kind):
        if stop in client_of:
            return pyvrp.Activity(pyvrp.ActivityType.CLIENT, client_of[stop])
        depot = next(each for each in data.vehicle_type(kind).reload_depots if data.depot(each).location == stop)
        return pyvrp.Activity(pyvrp.ActivityType.DEPOT, depot)

    typed = zip(result.solution.routes, result.solution.types, strict=True)
    plan = pyvrp.Solution(
        data, [pyvrp.Route(data, [activity(stop, kind) for stop in route], kind) for route, kind in typed]
    )
    assert plan.is_feasible()
    assert pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(plan) == result.objective
    assert checker.cost_of(instance, plan_of(instance, data, plan)) == result.objective
