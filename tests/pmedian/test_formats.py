import contextlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matheur import pmedian
from matheur.core.errors import InputError
from matheur.pmedian.problem import PROBLEM

INSTANCES = Path(__file__).parents[2] / "instances"
GRAPH = "4 4 2\n1 2 9\n2 3 0\n3 4 2\n2 1 5\n"
TSPLIB = "NAME : t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n3 0 2.6\n2 3 4\nEOF\n"
EXPLICIT = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\n"
PLACES = "name,x,y,demand,must_open,forbidden\n=1+1,0,0,2,yes,\nÅre,3,4,1,,\nC,6,8,0,,x\n"
PAIRS = "customer,site,cost,demand\na,S,1,2\na,T,4,\nb,T,3,5\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="input.txt", encoding="utf-8", **flags):
        (tmp_path / name).write_text(text, encoding=encoding)
        return pmedian.read(tmp_path / name, **flags)

    return read


def distances(instance):
    return instance.metric.block(np.arange(instance.customers), np.arange(instance.sites)).tolist()


def test_a_graph_gives_shortest_paths_and_the_last_cost_of_an_edge_counts(read):
    assert (distances(read(GRAPH))[0], read(GRAPH).p, read(GRAPH, p=3).p) == ([0, 5, 5, 7], 2, 3)


@pytest.mark.parametrize(("rule", "distance"), [(None, 2.6), ("round", 3), ("floor", 2)])
def test_tsplib_points_follow_the_distance_rule(read, rule, distance):
    assert distances(read(TSPLIB, p=1, distance=rule))[0] == [0, 5, distance]


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [("FULL_MATRIX", "99 1 2 1 99 3 2 3 99"), ("UPPER_ROW", "1 2 3"), ("LOWER_DIAG_ROW", "0 1 0 2 3 0")],
)
def test_tsplib_matrices(read, layout, numbers):
    assert distances(read(EXPLICIT.format(layout, numbers), p=1)) == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_latitude_and_longitude_give_kilometres_across_the_date_line():
    instance = pmedian.read(pd.DataFrame({"Latitude": [0, 0], "Longitude": [179.5, -179.5]}), p=1)
    assert instance.cost([0]) == pytest.approx(111.195, abs=1e-3)


def test_a_table_of_places_reads_the_same_however_it_was_saved(read):
    saved = "Our towns\n\n" + PLACES.upper().replace(",", ";").replace("3;4", "3,0;4,0")
    for instance in (read(PLACES, "a.csv", p=2), read(saved, "b.CSV", "utf-16", p=2), read(PLACES, p=2)):
        assert distances(instance)[0] == [0, 5, 10]
        assert (list(instance.demands), list(instance.must_open), list(instance.forbidden)) == ([2, 1, 0], [0], [2])


def test_a_pair_left_out_of_a_table_cannot_be_used(read):
    instance = read(PAIRS, "a.csv", p=1)
    assert (distances(instance), list(instance.demands)) == ([[1, 4], [np.inf, 3]], [2, 5])
    assert pmedian.solve(instance).solution.to_json() == {"sites": [1], "labels": ["T"]}


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("", {}, "ends before the number of nodes"),
        ("1000000000 1 1", {}, "line 1.*over the limit"),
        (GRAPH.replace("3 4 2", "3 7 2"), {}, "line 4: 7 is not a node"),
        (GRAPH.replace("3 4 2", "3 4 -2"), {}, "line 4.*negative"),
        (GRAPH.replace("3 4 2", "3 4 nan"), {}, "line 4.*not a finite"),
        (GRAPH + "1", {}, "line 6.*follow"),
        (GRAPH, {"p": 5}, "p must be a whole number from 1 to 4"),
        (GRAPH, {"distance": "floor"}, "does not apply"),
        (TSPLIB, {}, "give -p"),
        (TSPLIB.replace(": 3", ": 4"), {"p": 1}, "ends too soon"),
        (TSPLIB.replace(": 3", ": 4000000000"), {"p": 1}, "line 2.*over the limit"),
        (TSPLIB.replace("2 3 4", "3 3 4"), {"p": 1}, "line 7: 3 is not a new node"),
        (TSPLIB.replace("EUC_2D", "MAN_2D"), {"p": 1}, "line 3.*not supported"),
        (PLACES.replace("C,", "Åre,"), {"p": 1}, "line 4.*already on line 3"),
        (PLACES.replace("3,4,1", "3,4,"), {"p": 1}, "line 3, column 'demand'.*empty"),
        (PLACES + "Total,7,7,7,,\n", {"p": 1}, "line 5.*totals"),
        (PAIRS + "B,S,1,5\n", {"p": 1}, "line 5.*'B' is nearly 'b'"),
        ("name,lat,lon\na,100,3\n", {"p": 1}, "line 2, column 'lat'"),
        (PAIRS + "b,T,1,5\n", {"p": 1}, "line 5: customer 'b' has a second row for 'T'"),
        (PAIRS + "b,S,1,6\n", {"p": 1}, "line 5.*demand of 5 further up, but 6 here"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(read, text, flags, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        read(text, **flags)


PIECES = ["", " ", "\n", ",", ";", ":", '"', "-", "0", "7", ".5", "1e300", "nan", "x", "EOF", "\nDEMAND_SECTION\n", "é"]


@settings(max_examples=400)
@given(
    st.sampled_from([GRAPH, TSPLIB, EXPLICIT.format("UPPER_ROW", "1 2 3"), PLACES, PAIRS]),
    st.lists(st.tuples(st.integers(0, 100), st.integers(0, 4), st.sampled_from(PIECES)), max_size=3),
)
def test_a_damaged_file_raises_only_input_errors(read, text, edits):
    for place, length, piece in edits:
        text = text[: place % len(text)] + piece + text[place % len(text) + length :]
    with contextlib.suppress(InputError):
        read(text, p=1)


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_a_written_solution_starts_the_next_run(tmp_path, name):
    points = [[0, 0], [0, 0], [0, 0], [5, 5]]  # one open site serves nobody
    for labels in (None, ["=1+1", "b", "007", "Åre"]):
        instance = pmedian.Instance.from_points(points, 3, customer_labels=labels)
        first = pmedian.solve(instance, solution_file=tmp_path / name)
        again = pmedian.solve(instance, start=tmp_path / name)
        assert (again.solution, again.trace[0].source) == (first.solution, "start")


@pytest.mark.parametrize("name", ["pmedian-towns.csv", "pmedian-travel-times.csv", "pmedian-roads.txt"])
def test_the_samples_solve_and_plot(tmp_path, name):
    instance = pmedian.read(INSTANCES / name, p=3)
    result = pmedian.solve(instance)
    assert result.status == "optimal"
    assert (result.solution.distances * instance.demands).sum() == pytest.approx(result.objective)
    assert PROBLEM.describe(instance, result.solution).count("site ") == 3
    pmedian.plot(instance, result.solution, tmp_path / "map.png")
    assert (tmp_path / "map.png").stat().st_size


def test_best_known_names_say_p_and_the_distance_rule():
    assert PROBLEM.best_known_names("a/pmed1.txt", {"p": None}) == ["pmed1"]
    assert PROBLEM.best_known_names("fl1400.tsp", {"p": 10})[0] == "fl1400:p=10:real"
    assert PROBLEM.best_known_names("fl1400.tsp", {"p": 10, "distance": "floor"}) == ["fl1400:p=10:floor"]
