import contextlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matheur import routing
from matheur.core.errors import InputError
from matheur.routing import checker
from matheur.routing.problem import PROBLEM

SHEET = Path(__file__).parents[2] / "instances" / "routing-deliveries.csv"
VRPLIB = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 5
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
DEMAND_SECTION
1 0
2 2
3 4
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """tiny
VEHICLE
NUMBER CAPACITY
2 5
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 99 0
1 3.5 4 2 0 50 1
"""
TABLE = "name,x,y,demand,opens,closes,capacity,speed\nD,0,0,,8:00,18:00,5,60\nA,3,4,2,9:00,10:00,,\n"


def read(folder, text, name="tiny.vrp"):
    (folder / name).write_text(text, encoding="utf-8")
    return routing.read(folder / name)


def test_every_published_solution_is_feasible_at_its_stated_cost(data):
    solutions = sorted((data / "routing").glob("*.sol"))
    assert solutions
    for path in solutions:
        instance = routing.read(next(p for p in (path.with_suffix(".vrp"), path.with_suffix(".txt")) if p.exists()))
        vector = PROBLEM.encode(instance, PROBLEM.read_solution(instance, path))
        assert checker.cost_of(instance, vector) == pytest.approx(float(path.read_text().split()[-1]), abs=0.005), path


@pytest.mark.parametrize("number", [1, 6])
def test_or_library_files_hold_the_cmt_instances(data, number):
    one, other = (routing.read(data / "routing" / name) for name in (f"vrpnc{number}.txt", f"CMT{number}.vrp"))
    for name in ("points", "demands", "service", "capacity", "max_duration", "distance"):
        assert np.array_equal(getattr(one, name), getattr(other, name))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1\n-1", "1\n2\n-1", "stop 1, must have no demand"),
        ("EOF", "PICKUP_AND_DELIVERY_SECTION\n1 0", "line 17.*paired pickups and deliveries"),
        ("EOF", "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3", "line 17.*groups of alternative stops"),
        ("CVRP", "PDPTW", "line 2.*paired pickups"),
        ("CVRP", "VRPB", "BACKHAUL_SECTION is missing"),
        ("DIMENSION : 3", "DIMENSION : 1000000000", "over the limit"),
        ("DIMENSION : 3", "DIMENSION : 4", "ends too soon"),
        ("3 6 8", "2 6 8", "line 9.*own number"),
        ("3 6 8", "3 six 8", "line 9.*six"),
        ("CAPACITY : 5", "CAPACITY : five", "line 5"),
        ("EUC_2D", "XRAY1", "not XRAY1"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=f"tiny.vrp.*{cause}"):
        read(tmp_path, VRPLIB.replace(old, new))


def test_rows_go_by_their_numbers_and_any_stop_may_be_the_depot(tmp_path):
    instance = read(tmp_path, VRPLIB.replace("1 0\n2 2\n3 4", "3 4\n2 0\n1 2").replace("1\n-1", "2\n-1").lower())
    assert instance.demands.tolist() == [0, 2, 4]
    assert instance.points.tolist() == [[3, 4], [0, 0], [6, 8]]


def test_decimals_in_a_solomon_file_are_kept(tmp_path):
    assert read(tmp_path, SOLOMON).points[1, 0] == 3.5


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",60", ",", "need a speed"),
        (",5,", ",,", "no capacity"),
        ("9:00", "9", "line 3.*clock"),
        ("A,3,4,2", "A,3,4,", "line 3.*empty"),
    ],
)
def test_a_table_that_leaves_something_open_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, TABLE.replace(old, new), "tiny.csv")


def test_a_dataframe_reads_as_its_file_wherever_the_depot_stands():
    one, other = routing.read(SHEET), routing.read(pd.read_csv(SHEET).iloc[[*range(1, 15), 0]])
    assert one.labels == other.labels
    assert one.windows[1].tolist() == other.windows[1].tolist() == [480, 660]
    assert (other.speed, other.max_duration, other.vehicles) == (0.75, 420, 5)


@pytest.mark.parametrize("suffix", [".sol", ".csv", ".xlsx", ".json"])
def test_a_written_solution_reads_back(tmp_path, suffix):
    instance, path = routing.read(SHEET), tmp_path / f"plan{suffix}"
    solution = routing.solve(instance, method="savings", solution_file=path).solution
    assert PROBLEM.decode(instance, PROBLEM.encode(instance, PROBLEM.read_solution(instance, path))) == solution


def test_the_map_and_the_schedule_use_the_labels(tmp_path):
    instance = routing.read(SHEET)
    solution = routing.solve(instance, method="savings").solution
    figure = routing.plot(instance, solution, tmp_path / "map.png")
    assert "Gouda" in [text.get_text() for text in figure.axes[0].texts]
    assert "Gouda" in PROBLEM.describe(instance, solution)


WORDS = ["", "-1", "0", "1e400", "nan", "1.5", "9" * 30, "x", ":", ",", "\n", "EOF", "_SECTION", "EXPLICIT", "#", "é"]


@settings(max_examples=400)
@given(
    st.sampled_from(
        [
            (VRPLIB, "f.vrp"),
            (SOLOMON, "f.txt"),
            ("1 5 99 1\n0 0\n3 4 2", "f"),
            (TABLE, "f.csv"),
            ("Route #1: 1\nCost 9", "f.sol"),
        ]
    ),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(WORDS)), min_size=1, max_size=3),
)
def test_damaged_files_raise_only_input_errors(tmp_path, sample, edits):
    text, name = sample
    for share, length, word in edits:
        place = int(share * len(text))
        text = text[:place] + word + text[place + length :]
    with contextlib.suppress(InputError):
        if name.endswith(".sol"):
            (tmp_path / name).write_text(text, encoding="utf-8")
            instance = routing.generate(1)
        else:
            instance = read(tmp_path, text, name)
        start = PROBLEM.read_solution(instance, tmp_path / name) if name.endswith(".sol") else [[1]]
        PROBLEM.faults(instance, PROBLEM.encode(instance, start))
