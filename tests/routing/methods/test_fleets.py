import math
from dataclasses import replace

import numpy as np
import pytest

from matheur import InputError, routing
from matheur.routing import Vehicle
from matheur.routing.problem import PROBLEM
from tests.routing import fleets

LINE = [(0, 0), (10, 0), (20, 0), (-10, 0)]
PUBLISHED = [name for name in PROBLEM.methods if name not in ("auto", "ruin-and-recreate", "exact")]


@pytest.mark.parametrize("method", PUBLISHED)
def test_a_published_method_names_the_rules_that_it_cannot_handle(method):
    instance = routing.Instance([0, 1, 1, 1], points=LINE, prizes=[0, 5, 0, 0], fleet=[Vehicle(1, 2, reloads=True)])
    with pytest.raises(InputError, match="cannot plan with optional customers, reloads"):
        routing.solve(instance, method=method)


@pytest.mark.parametrize("method", PUBLISHED)
def test_a_published_method_takes_a_fixed_cost_and_a_shift(method):
    instance = routing.Instance([0, 1, 1, 1], points=LINE, fleet=[Vehicle(3, fixed_cost=7, shift=(5, 50))])
    assert routing.solve(instance, method=method).objective == 40 + 20 + 2 * 7


def test_too_small_a_fleet_points_to_prizes_and_with_them_serves_the_most_valuable():
    rules = {"demands": [0, 3, 3, 3], "points": LINE, "fleet": [Vehicle(1, 5), Vehicle(2, 1)]}
    result = routing.solve(routing.Instance(**rules))
    assert result.status == "infeasible"
    assert "the demands add up to 9, but the fleet carries 7; give the customers prizes" in " ".join(result.notes)
    result = routing.solve(routing.Instance(**rules, prizes=[0, 50, 99, 60]))
    assert (result.status, result.objective, result.solution.left_out) == ("optimal", 40 + 50 + 60, [1, 3])


def test_a_search_that_finds_no_plan_points_to_prizes():
    base = routing.generate(30, windows=True)
    instance = routing.Instance(0 * base.demands, points=base.points, windows=base.windows, vehicles=1)
    result = routing.solve(instance, workers=1, iterations=2)
    assert result.status == "unknown" and "prizes" in result.notes[-1]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"fleet": [Vehicle(3, allowed=["A", "C"])]}, "may not serve it"),
        ({"fleet": [Vehicle(3, max_distance=39)]}, "limit on a route's distance"),
        ({"fleet": [Vehicle(3, shift=(0, 39))]}, "within the shift"),
        ({"fleet": [Vehicle(3, 4), Vehicle(3, max_duration=39)]}, "it is too heavy or it is too far"),
        ({"pickups": [0, 0, 9, 0], "capacity": 8}, "its pickup of 9 is over the capacity of 8"),
        ({"releases": [0, 0, 81, 0], "windows": [(0, 200), (0, 99), (0, 99), (0, 99)]}, "released too late"),
        ({"distances": np.where(np.arange(4) == 2, math.inf, np.ones((4, 4)))}, "no road leads to it"),
    ],
)
def test_a_customer_whom_no_vehicle_can_serve_is_named(rule, cause):
    result = routing.solve(routing.Instance([0, 1, 5, 1], points=LINE, labels="DABC", **rule))
    assert result.status == "infeasible"
    assert [note for note in result.notes if "customer 'B'" in note and cause in note]


def test_the_only_tour_of_a_sparse_road_map_is_found():
    rng, size = np.random.default_rng(0), 40
    ring, distances = np.append(0, 1 + rng.permutation(size - 1)), np.full((size, size), math.inf)
    distances[ring, np.roll(ring, -1)] = 9
    distances[ring[3:], ring[1:-2]] = 1  # short ways back, which lead nowhere
    result = routing.solve(
        routing.Instance(np.zeros(size), distances=distances), workers=1, iterations=40, target=9 * size
    )
    assert result.solution.routes == [ring[1:].tolist()]


@pytest.mark.parametrize(("end", "length"), [(..., 150), (None, 149)])
def test_a_long_tour_round_a_grid_is_optimal(end, length):
    points = np.mgrid[:10, :15].reshape(2, -1).T
    instance = routing.Instance(np.zeros(150), points=points, fleet=[Vehicle(1, end=end)])
    result = routing.solve(instance, workers=1, iterations=200, target=length)
    assert result.objective == length and "lin-kernighan" in result.contributions


def test_vehicles_that_differ_only_in_name_each_drive_one_route():
    fleet = [Vehicle(1, 10, name=f"van {number}") for number in range(20)]
    base = routing.generate(20)
    plan = routing.solve(
        routing.Instance(base.demands.clip(0, 9), points=base.points, fleet=fleet), iterations=3
    ).solution
    assert sorted(plan.types) == list(range(plan.vehicles))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Vehicle(count=1.5), "count must be a whole number"),
        (lambda: Vehicle(capacity=[5, -1]), "capacity"),
        (lambda: Vehicle(shift=(9, 5)), "shift"),
        (lambda: Vehicle(reloads=2), "list of depots"),
        (lambda: Vehicle(max_reloads=2), "give reloads as well"),
        (lambda: routing.Instance([0, 1], points=LINE[:2], fleet=[]), "fleet must be a list"),
        (lambda: routing.Instance([0, 1], points=LINE[:2], fleet=[Vehicle(start=1)]), "must have no demand"),
        (lambda: routing.Instance([0, 1], points=LINE[:2], fleet=[Vehicle(end=2)]), "from 0 to 1"),
        (lambda: routing.Instance([0, 1], points=LINE[:2], labels="Da", fleet=[Vehicle(start="E")]), "'E'"),
        (lambda: routing.Instance([0, 1], [5, 5], points=LINE[:2]), "2 capacities"),
        (lambda: routing.Instance([0, 1], points=LINE[:2], pickups=[0, 1], backhauls=True), "make it two stops"),
        (lambda: routing.Instance([0, 1], points=LINE[:2], prizes=[3, 1]), "must have no prize"),
    ],
)
def test_a_bad_fleet_is_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_huge_prizes_do_not_stall_the_search_in_overload():
    base = routing.generate(100)
    rules = {"demands": base.demands, "capacity": base.capacity, "points": base.points, "vehicles": 4}
    most = np.searchsorted(np.sort(base.demands[1:]).cumsum(), 4 * base.capacity, "right")
    plan = routing.solve(routing.Instance(**rules, prizes=1e12 * (base.demands > 0)), workers=1, iterations=30).solution
    assert 100 - len(plan.left_out) >= most - 1


def test_tiny_costs_give_no_false_proof():
    keywords = fleets.random_keywords(1016)
    costs = ("fixed_cost", "distance_cost", "time_cost")
    fleet = [replace(each, **{name: getattr(each, name) * 1e-7 for name in costs}) for each in keywords["fleet"]]
    result = routing.solve(
        routing.Instance(**keywords | {"fleet": fleet, "prizes": keywords["prizes"] * 1e-7}), method="exact"
    )
    assert result.objective * 1e7 == pytest.approx(fleets.optimum(keywords))
