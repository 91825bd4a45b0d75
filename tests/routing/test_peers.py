import pytest

from matheur import routing
from matheur.engine.problem import PeerRun
from matheur.routing import checker
from matheur.routing.problem import PROBLEM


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
