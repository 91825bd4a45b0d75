import subprocess
import sys

import numpy as np
import pytest

from matheur import routing
from matheur.core.errors import InputError
from matheur.routing import checker, vectors
from matheur.routing.methods.nearest_neighbour import nearest_neighbour
from matheur.routing.problem import PROBLEM

every_method = pytest.mark.parametrize("method", list(PROBLEM.methods))
heuristics = pytest.mark.parametrize("method", [name for name in PROBLEM.methods if name != "exact"])
LINE = [(0, 0), (10, 0), (20, 0), (-10, 0)]


@heuristics
@pytest.mark.parametrize("kind", [{}, {"duration": True}, {"windows": True}, {"windows": True, "duration": True}])
def test_every_method_gives_the_same_feasible_plan_twice(method, kind):
    instance = routing.generate(20, route_size=5, seed=2, **kind)
    first, again = (routing.solve(instance, method=method, workers=1, iterations=6, seed=4) for _ in range(2))
    assert first.solution == again.solution
    assert (
        first.objective == checker.cost_of(instance, vectors.joined(first.solution.routes)) == first.solution.distance
    )


@every_method
def test_four_customers_at_one_point_do_not_hang(method):
    instance = routing.Instance([0, 1, 1, 1, 1], 2, points=[(0, 0)] + [(3, 4)] * 4)
    result = routing.solve(instance, method=method, time_limit=20)
    assert result.objective == 20
    assert result.stopped_by in ("proof", "finished")


@every_method
@pytest.mark.parametrize("customers", [0, 1])
def test_the_smallest_instances(method, customers):
    result = routing.solve(routing.Instance([0] * (customers + 1), points=LINE[: customers + 1]), method=method)
    assert result.objective == 20 * customers


@every_method
def test_too_small_a_fleet_gives_no_plan(method):
    instance = routing.Instance([0, 0, 0, 0], points=LINE, max_duration=45, vehicles=1)
    assert routing.solve(instance, method=method, workers=1, iterations=20).solution is None


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"capacity": 4}, "too heavy"),
        ({"max_duration": 39}, "too far"),
        ({"windows": [(0, 99), (0, 99), (0, 19), (0, 99)]}, "in time for its window"),
        ({"windows": [(0, 99), (0, 99), (90, 99), (0, 99)]}, "depot closes"),
        ({"windows": [(0, 99), (0, 99), (30, 31), (0, 99)], "service": 2, "finish_in_window": True}, "longer than"),
    ],
)
def test_a_customer_who_cannot_be_served_is_named(rule, cause):
    result = routing.solve(routing.Instance([0, 1, 5, 1], points=LINE, labels="DABC", **rule))
    assert result.status == "infeasible"
    assert [note for note in result.notes if "customer 'B'" in note and cause in note]


def test_a_customer_reached_in_time_only_by_a_detour_is_served():
    distances = [[0, 1, 50], [1, 0, 1], [1, 1, 0]]
    instance = routing.Instance([0, 1, 1], distances=distances, windows=[(0, 99), (0, 99), (0, 5)])
    assert routing.solve(instance).solution.routes == [[1, 2]]


def test_fewest_vehicles_come_before_distance():
    far = np.full((3, 3), 100.0)
    far[0], far[:, 0] = 1, 1
    assert routing.solve(routing.Instance([0, 1, 1], distances=far)).solution.vehicles == 2
    result = routing.solve(routing.Instance([0, 1, 1], distances=far, fewest_vehicles=True))
    assert (result.solution.vehicles, result.solution.distance, result.objective) == (1, 102, 1102)
    assert "the objective is the distance plus 1,000 for each vehicle" in result.notes


@pytest.mark.parametrize(
    ("file", "flags", "vehicles"), [("R101.txt", {"fewest_vehicles": True}, 19), ("CMT2.vrp", {"vehicles": 10}, 10)]
)
def test_the_published_least_fleet_is_reached(data, file, flags, vehicles):
    result = routing.solve(routing.read(data / "routing" / file, **flags), workers=1, iterations=16)
    assert result.solution.vehicles == vehicles


@pytest.mark.parametrize(("file", "optimum"), [("A-n32-k5.vrp", 784), ("E-n31-k7.vrp", 379), ("C101.txt", 827.3)])
def test_the_default_reaches_published_optima(data, file, optimum):
    assert routing.solve(data / "routing" / file, workers=1, iterations=400, target=optimum).objective == optimum


def test_set_partitioning_repeats_and_can_be_turned_off():
    instance = routing.generate(30, route_size=4)
    first, again = (routing.solve(instance, workers=1, iterations=25) for _ in range(2))
    assert first.solution == again.solution
    assert first.contributions["set-partitioning"].calls == again.contributions["set-partitioning"].calls > 0
    plain = routing.solve(instance, method=routing.RuinAndRecreate(recombine=False), workers=1, iterations=25)
    assert "set-partitioning" not in plain.contributions


def test_lanes_that_share_a_plan_keep_every_customer_and_the_fleet(monkeypatch):
    base = routing.generate(400)
    instance = routing.Instance(base.demands, base.capacity, points=base.points, vehicles=base.least_vehicles + 1)
    verdicts, check = [], checker.cost_of
    monkeypatch.setattr(checker, "cost_of", lambda *given: verdicts.append(check(*given)) or verdicts[-1])
    result = routing.solve(instance, workers=3, iterations=40)
    assert result.objective < result.trace[0].objective
    assert verdicts[4:] and None not in verdicts[4:]


@pytest.mark.parametrize("kind", [{}, {"duration": True}, {"windows": True, "duration": True}])
def test_the_plan_made_before_numba_loads_is_feasible(kind):
    instance = routing.generate(50, **kind)
    assert not PROBLEM.faults(instance, nearest_neighbour(instance))


def test_the_schedule_shows_arrival_wait_and_load():
    windows = [(0, 99), (0, 12), (40, 50)]
    instance = routing.Instance([0, 2, 3], 9, points=LINE[:3], service=1, windows=windows)
    assert routing.Solution([[1, 2]], instance).schedules == [
        [(0, 2, 0, 2, 2, 5, 0), (1, 12, 0, 12, 13, 3, 10), (2, 23, 17, 40, 41, 0, 20), (0, 61, 0, 61, 61, 0, 40)]
    ]


def test_a_start_that_breaks_a_rule_is_explained():
    result = routing.solve(routing.Instance([0, 3, 3, 3], 6, points=LINE), start=[[1, 2, 3]])
    assert result.objective == 60
    assert any("route 1 carries 9, over the capacity of 6" in note for note in result.notes)


@pytest.mark.parametrize(
    "build",
    [
        lambda: routing.Tabu(attribute="edge"),
        lambda: routing.Tabu(tenure=[]),
        lambda: routing.Tabu(tolerated=[2, 9]),
        lambda: routing.Insertion(["C5"]),
        lambda: routing.RuinAndRecreate(coldest=9),
        lambda: routing.Instance([1, 1], points=LINE[:2]),
        lambda: routing.Instance([0, 1], points=LINE),
        lambda: routing.Instance([0, 1], distances=[[0, -1], [1, 0]]),
        lambda: routing.Instance([0, 1], points=LINE[:2], windows=[(0, 9), (5, 4)]),
        lambda: routing.solve(routing.Instance([0, 1], distances=np.ones((2, 2))), method="sweep"),
    ],
)
def test_bad_settings_and_arrays_are_refused(build):
    with pytest.raises(InputError):
        build()


def test_importing_loads_nothing_heavy():
    code = "import sys, matheur.routing; assert not {'numba', 'pyomo', 'matplotlib', 'pandas'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
