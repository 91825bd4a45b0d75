"""PyVRP's dialect of VRPLIB, and plans with vehicle types in every kind of solution file."""

import numpy as np
import pandas as pd
import pytest

from matheur import InputError, routing
from matheur.routing import checker
from matheur.routing.problem import PROBLEM
from tests.conftest import ROOT

WORKBOOK = ROOT / "instances" / "routing-fleet.xlsx"
FLEET = """NAME: tiny
TYPE: HFVRP
DIMENSION: 5
VEHICLES: 3
EDGE_WEIGHT_TYPE: EUC_2D
VEHICLES_MAX_RELOADS: 1
NODE_COORD_SECTION
1 0 0
2 30 0
3 0 10
4 30 10
5 0 20
DEMAND_SECTION
1 0 0
2 0 0
3 4 1
4 4 9
5 4 1
CAPACITY_SECTION
1 4 2
2 4 9
3 4 2
VEHICLES_DEPOT_SECTION
1 1
2 2
3 1
VEHICLES_FIXED_COST_SECTION
1 7
2 5
3 7
VEHICLES_RELOAD_DEPOT_SECTION
1 1 2
2
3 1 2
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4 5
2 4
3 3 4 5
DEPOT_SECTION
1
2
EOF
"""
TOUR = "TYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n0 0.0 0.0\n2 2.2 0\n1 1.1 0\n"
# How PyVRP reads each class, and what that multiplies costs by.
PYVRP = dict.fromkeys(["HFVRP", "MDVRPTW", "SDVRPTW"], ("exact", 1000))
PYVRP |= dict.fromkeys(["PCVRPTW", "MTVRPTWR"], ("dimacs", 10)) | dict.fromkeys(["VRPB", "TSP"], ("round", 1))


def read(folder, text, **flags):
    (folder / "tiny.vrp").write_text(text)
    return routing.read(folder / "tiny.vrp", **flags)


def stored(instance, path):
    return PROBLEM.decode(instance, PROBLEM.encode(instance, PROBLEM.read_solution(instance, path)))


def pyvrp_cost(instance_path, solution_path, rounding, scale):
    pyvrp = pytest.importorskip("pyvrp")
    data = pyvrp.read(instance_path, rounding)
    plan = pyvrp.read_solution(solution_path, data)
    assert plan.is_feasible()
    return pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(plan) / scale


def test_every_published_plan_is_feasible_at_its_listed_value(data):
    listed = pd.read_csv(data / "fleets" / "best_known.csv")
    assert len(listed) == len(list((data / "fleets").glob("*.sol")))
    for name, value in zip(listed.instance, listed.value, strict=True):
        instance = routing.read(data / "fleets" / f"{name}.vrp")
        start = PROBLEM.encode(instance, PROBLEM.read_solution(instance, data / "fleets" / f"{name}.sol"))
        assert checker.cost_of(instance, start) == value, name


@pytest.mark.parametrize("kind", PYVRP)
def test_pyvrp_reads_our_plan_as_feasible_at_our_cost(data, tmp_path, kind):
    path = min((data / "fleets").glob(f"{kind}-*.vrp"), key=lambda each: each.stat().st_size)
    result = routing.solve(path, workers=1, iterations=10, solution_file=tmp_path / "plan.sol")
    assert pyvrp_cost(path, tmp_path / "plan.sol", *PYVRP[kind]) == pytest.approx(result.objective, rel=1e-12)


def test_vehicles_keep_their_numbers_and_their_own_rules(tmp_path):
    instance = read(tmp_path, FLEET)
    result = routing.solve(instance, solution_file=tmp_path / "plan.sol")
    assert (result.status, result.objective) == ("optimal", 7 + 20 + 40 + 5 + 20)
    assert pyvrp_cost(tmp_path / "tiny.vrp", tmp_path / "plan.sol", "round", 1) == result.objective
    (tmp_path / "plan.sol").write_text("Route #1:\nRoute #2: 3\nRoute #3: 2 0 4\n")
    assert stored(instance, tmp_path / "plan.sol") == routing.Solution([[3], [2, 0, 4]], instance, [1, 2])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("VEHICLES: 3", "VEHICLES: 4", "line 19: CAPACITY_SECTION has 3 rows for 4 vehicles"),
        ("VEHICLES: 3\n", "", "needs VEHICLES"),
        ("2 2\n3 1", "2 3\n3 1", "line 25.*3, which is not in DEPOT_SECTION"),
        ("2 4\n3 3", "2 9\n3 3", "line 37.*9, which is not the number of a stop"),
        ("2 5\n3 7", "2 -5\n3 7", "line 29.*negative"),
        ("2 5\n3 7", "3 5\n3 7", "line 30.*own number"),
        ("2 4 9\n3 4 2", "2 4\n3 4 2", "1 capacities, but each demand has 2"),
        ("1\n2\nEOF", "1\n1\nEOF", "line 41.*twice"),
        ("VEHICLES: 3", "VEHICLES: 3\nCAPACITY: 4", "both as a key and as a section"),
    ],
)
def test_a_fault_in_a_fleet_is_named_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=f"tiny.vrp.*{cause}"):
        read(tmp_path, FLEET.replace(old, new))


@pytest.mark.parametrize(("rule", "length"), [("EUC_2D", 1 + 1 + 2), ("CEIL_2D", 2 + 2 + 3)])
def test_a_tour_numbered_from_0_has_one_vehicle(tmp_path, rule, length):
    instance = read(tmp_path, TOUR.format(rule))
    assert (instance.points[:, 0].tolist(), instance.vehicles) == ([0, 1.1, 2.2], 1)
    assert routing.solve(instance).objective == length


def test_flags_overrule_a_files_fleet(tmp_path):
    instance = read(tmp_path, FLEET, open=True, max_duration=99)
    assert {(each.end, each.max_duration) for each in instance.vehicle_types} == {(None, 99)}
    assert routing.solve(read(tmp_path, TOUR.format("EUC_2D"), open=True)).objective == 2


@pytest.mark.parametrize("suffix", [".sol", ".csv", ".xlsx", ".json"])
def test_a_fleets_plan_reads_back(tmp_path, suffix):
    instance, path = routing.read(WORKBOOK), tmp_path / f"plan{suffix}"
    plan = routing.solve(instance, workers=1, iterations=3, solution_file=path).solution
    again = stored(instance, path)
    assert plan.left_out and len(set(plan.types)) > 1 and any(instance.is_depot[route].any() for route in plan.routes)
    assert sorted(zip(again.types, again.routes, strict=True)) == sorted(zip(plan.types, plan.routes, strict=True))


def test_routes_without_types_get_the_vehicles_that_suit_them(tmp_path):
    result = routing.solve(read(tmp_path, FLEET), start=[[1, 3, 1], [2], [4]], time_limit=0)
    assert (result.objective, result.solution.types[0]) == (5 + 20 + 7 + 20 + 7 + 40, 1)


def test_a_route_for_a_vehicle_that_is_not_there_is_refused(tmp_path):
    (tmp_path / "plan.sol").write_text("Route #1: 2\nRoute #4: 3\n")
    with pytest.raises(InputError, match=r"plan.sol, line 2.*from 1 to 3"):
        routing.solve(read(tmp_path, FLEET), start=tmp_path / "plan.sol")


def test_the_map_and_the_schedule_show_types_reloads_and_who_is_left_out():
    instance = routing.read(WORKBOOK)
    plan = routing.Solution([[4, 0, 10], [9]], instance, [0, 2])
    legend = [text.get_text() for text in routing.plot(instance, plan).legends[0].texts]
    assert legend == ["vehicle 1: Van", "vehicle 2: Courier", "depots", "reload", "left out"]
    rows = PROBLEM.solution_rows(instance, plan)
    assert [row[-1] for row in rows[1:9]] == ["start", "visit", "reload", "visit", "end", "start", "visit", "left out"]
    assert np.array_equal(plan.schedules[0][0].load, (380, 2))
    assert "left out: Amersfoort, Hilversum" in PROBLEM.describe(instance, plan)
