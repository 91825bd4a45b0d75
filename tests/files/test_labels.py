"""Labels that differ only in form are one label, within a table and across tables."""

import pytest

from matheur import InputError, gap, knapsack, pmedian, routing
from matheur.core.labels import LabelIndex
from tests.pmedian.test_tables import costs
from tests.sheets import csv_file, workbook

FORMS = pytest.mark.parametrize(
    ("one", "other"), [("O'Neil", "O’Neil"), ("A-1", "A–1"), ("A-1", "A – 1"), ("1", "1.0"), ("001", "1")]
)
PAIRS = "task,agent,cost,use,capacity / "


@pytest.mark.parametrize(("one", "other"), [("1.1", "1.10"), ("1", "1.000"), ("10", "1"), ("A-1", "A1"), ("é", "e")])
def test_labels_that_differ_in_more_than_form_do_not_match(one, other):
    assert other not in LabelIndex([one])


def test_a_form_that_fits_two_labels_matches_neither():
    index = LabelIndex(["01", "001"])
    assert index["01"] == 0 and index["001"] == 1 and "1" not in index


@FORMS
def test_a_task_in_two_forms_is_one_task(tmp_path, one, other):
    instance = gap.read(csv_file(tmp_path, f"{PAIRS}{one},p,4,1,9 / {other},q,3,1,9"))
    assert instance.costs.tolist() == [[4], [3]]
    assert any("are read as one label" in note for note in gap.solve(instance, time_limit=0).notes)


def test_forms_that_the_table_itself_tells_apart_are_not_merged(tmp_path):
    assert list(knapsack.read(csv_file(tmp_path, "item,profit,w / 1,5,1 / 01,7,4 / capacity,,9")).items) == ["1", "01"]
    with pytest.raises(InputError, match=r"line 3.*if '01' is not '1', make them differ"):
        gap.read(csv_file(tmp_path, f"{PAIRS}1,p,4,1,9 / 01,p,3,1,9"))
    with pytest.raises(InputError, match=r"line 3.*already on line 2, as 'A-1'"):
        knapsack.read(csv_file(tmp_path, "item,profit,w / A-1,5,1 / A–1,7,4 / capacity,,9"))


@FORMS
def test_an_assignments_sheets_match(tmp_path, one, other):
    cost = [["agent", one, "t"], [one, 1, 5], ["q", 3, 7]]
    use = [["agent", "t", other, "capacity"], ["q", 8, 4, 8], [other, 6, 2, 9]]
    instance = gap.read(workbook(tmp_path, cost=cost, use=use))
    assert instance.costs.tolist() == [[3, 7], [1, 5]] and instance.use.tolist() == [[4, 8], [2, 6]]


@FORMS
def test_sites_match_their_matrix(tmp_path, one, other):
    matrix = [[None, "S", one], ["a", 4, 9], ["b", 8, 2]]
    sites = [["site", "fixed cost"], [other, 30], ["S", 20]]
    instance = pmedian.read(workbook(tmp_path, costs=matrix, sites=sites), p=1)
    assert costs(instance) == [[9, 2], [4, 8]] and instance.fixed_costs.tolist() == [30, 20]


@FORMS
def test_stops_match_their_roads_and_fleet(tmp_path, one, other):
    stops = [["name", "demand"], [one, 0], ["a", 2]]
    roads = [[None, "a", other], ["a", 0, 7], [other, 5, 0]]
    fleet = [["vehicle", "count", "capacity", "start depot"], ["van", 1, 5, other]]
    instance = routing.read(workbook(tmp_path, stops=stops, distances=roads, fleet=fleet))
    assert routing.solve(instance, start=[[1]], time_limit=0).objective == 12


@FORMS
def test_a_chosen_depot_matches(tmp_path, one, other):
    path = csv_file(tmp_path, f"name,x,y,demand / a,3,4,1 / {one},0,0,0")
    assert routing.read(path, capacity=5, depots=[other]).demands.tolist() == [0, 1]


@FORMS
@pytest.mark.parametrize(
    ("package", "keywords", "table", "start", "objective"),
    [
        (knapsack, {}, "item,profit,w / b,7,4 / {},5,1 / capacity,,4", "item,profit / {},5 / Total,5", 5),
        (gap, {}, PAIRS + "{0},p,4,1,9 / {0},q,3,1,9", "task,agent,cost / {},p,4 / Total,,4", 4),
        (pmedian, {"p": 1}, "name,x,y,demand / b,0,0,3 / {},3,4,1", "site / {}", 15),
        (routing, {"capacity": 9}, "name,x,y,demand / depot,0,0,0 / {},3,4,1", "route,stop / 1,{}", 10),
    ],
)
def test_a_start_matches(tmp_path, one, other, package, keywords, table, start, objective):
    instance = package.read(csv_file(tmp_path, table.format(one)), **keywords)
    first = package.solve(instance, start=csv_file(tmp_path, start.format(other)), target=objective).trace[0]
    assert (first.source, first.objective) == ("start", objective)


def test_a_plan_keeps_apart_the_tasks_that_its_instance_does(tmp_path):
    instance = gap.Instance([[1, 9], [9, 1]], [[1, 1], [1, 1]], [1, 1], task_labels=["A-1", "A–1"])
    start = csv_file(tmp_path, "task,agent / A–1,1 / A-1,0")
    assert gap.solve(instance, start=start, time_limit=0).objective == 2
