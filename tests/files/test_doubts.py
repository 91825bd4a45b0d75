"""What can be read in two ways stops the reading, with one error that shows the flags to add."""

import shlex

import pytest

from matheur import InputError, TableWarning, gap, knapsack, pmedian, routing
from matheur.files.tables.report import Report, choosing, ignoring, reading_of
from tests.sheets import csv_file, workbook


def test_one_error_names_every_doubt_with_its_flags_and_keywords():
    report = Report()
    report.doubt("a.csv: one", choosing("demand", "it's $5"), ignoring("it's $5"))
    report.doubt("b.csv: two", ignoring("-x"))
    with pytest.raises(InputError) as caught:
        report.refuse_doubts()
    _, one, _, both, python = str(caught.value).splitlines()
    assert shlex.split(one.partition("; give ")[2]) == ["--column", "demand=it's $5", "or", "--ignore", "it's $5"]
    assert shlex.split(both.partition("give ")[2]) == ["--ignore", "it's $5", "--ignore=-x"]
    assert python.endswith("""columns={'demand': "it's $5"} or ignore=["it's $5", '-x']""")


@pytest.mark.parametrize(
    ("problem", "flags", "text", "role", "objectives"),
    [
        (pmedian, {"p": 1}, "name,x,y,Einwohner / a,0,0,1 / b,1,0,1 / c,10,0,100", "demand", [19, 10]),
        (gap, {}, "task,agent,cost,use,capacity,Erlaubt / t,a,1,1,5,nein / t,b,7,1,5,ja", "allowed", [7, 1]),
    ],
)
def test_a_foreign_header_is_used_or_ignored_as_the_user_says(tmp_path, problem, flags, text, role, objectives):
    path, header = csv_file(tmp_path, text), text.split()[0].split(",")[-1]
    with pytest.raises(TableWarning, match=f"give --column {role}={header} or --ignore {header}") as caught:
        problem.read(path, **flags)
    assert isinstance(caught.value, InputError)
    choices = {"columns": {role: header}}, {"ignore": [header]}
    assert [problem.solve(problem.read(path, **flags, **each)).objective for each in choices] == objectives


def test_one_error_names_the_columns_of_every_table(tmp_path):
    fleet = csv_file(tmp_path, "name,capacity,Max Stunden,Max stops,Skills / van,5,8,3,gas").rename(tmp_path / "f.csv")
    stops = csv_file(tmp_path, "name,x,y,Weight,Volume,Menge,Skill / D,0,0 / a,1,1,2,3,4,gas")
    unclear = ["Volume", "Menge", "Max Stunden", "Skill", "Max stops", "Skills"]
    with pytest.raises(InputError, match="--column 'max_duration=Max Stunden'") as caught:
        routing.read(stops, fleet=fleet)
    assert str(caught.value).endswith(f"ignore={unclear}")
    assert routing.read(stops, fleet=fleet, ignore=unclear).demands.tolist() == [0, 2]


def test_a_header_can_be_ignored_in_one_table_alone(tmp_path):
    fleet = csv_file(tmp_path, "name,capacity,service / van,5,30000").rename(tmp_path / "f.csv")
    stops = csv_file(tmp_path, "name,x,y,demand,service / D,0,0 / a,1,1,2,3")
    with pytest.raises(InputError, match="--ignore fleet:service"):
        routing.read(stops, fleet=fleet)
    assert routing.read(stops, fleet=fleet, ignore=["fleet:service"]).service.tolist() == [0, 3]


FACTS = {
    "Order No": [1001, 1002, 1002],
    "Kundennr.": [17, 18, 19],
    "Tracking number": [77, 78, 79],
    "Street": ["High St", "High St", "2 Low Rd"],
    "House no": [1, 1, 3],
    "PLZ": [10115, 10115, 80331],
    "Zip code": [2134, 2134, 90210],
    "City": ["Leeds", "Leeds", "York"],
    "Phone 2": [5551234, 5551235, ""],
    "Teléfono": ["+34 600 123 456", "", ""],
    "E-mail": ["a@b.c", "a@b.c", ""],
    "Order date": ["2026-01-02", "2026-01-03", "2026-01-03"],
    "Bemerkung": ["klingeln", "klingeln", 2],
    "Status": ["new", "new", "confirmed"],
}
TABLES = {
    routing: {"name": ["depot", "a", "b"], "x": [0, 1, 2], "y": [0, 0, 0]},
    pmedian: {"name": ["a", "b", "c"], "x": [0, 1, 2], "y": [0, 0, 0], "fixed cost": [1, 1, 1]},
    knapsack: {"item": ["a", "b", "capacity"], "profit": [1, 2, ""], "w": [1, 1, 1]},
    gap: {"task": ["a", "b", "c"], "agent": ["m"] * 3, "cost": [1] * 3, "use": [1] * 3, "capacity": [3] * 3},
}


def read_with(folder, problem, more):
    columns = {header: [*cells[:2], ""] if problem is knapsack else cells for header, cells in more.items()}
    columns = TABLES[problem] | columns
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return problem.read(csv_file(folder, " / ".join(",".join(map(str, row)) for row in rows)))


@pytest.mark.parametrize("problem", TABLES)
def test_an_ordinary_export_needs_no_flag(tmp_path, problem):
    assert reading_of(read_with(tmp_path, problem, FACTS)).left_out == list(FACTS)


@pytest.mark.parametrize("problem", TABLES)
@pytest.mark.parametrize(
    ("header", "cells"),
    [("Skill", ["gas", "", ""]), ("Status", ["ok", "cancelled", ""]), ("Kühl", [1, 0, 1])],
)
def test_what_may_be_a_rule_is_never_passed_over(tmp_path, problem, header, cells):
    with pytest.raises(InputError, match=f"the column '{header}' holds"):
        read_with(tmp_path, problem, {header: cells})


def test_text_that_sorts_the_rows_into_classes_may_be_a_rule(tmp_path):
    with pytest.raises(InputError, match="--ignore Zone"):
        read_with(tmp_path, routing, {"Zone": ["N", "N", "S"]})


def test_a_sheet_of_remarks_is_passed_over_but_not_one_of_numbers(tmp_path):
    stops, other = [["name", "x", "y"], ["depot", 0, 0]], [["Version", 2]]
    assert routing.read(workbook(tmp_path, Stops=stops, Notes=other)).labels == ("depot",)
    with pytest.raises(
        InputError, match="the sheet 'Fuhrpark' is not read, but may give a rule; give --ignore Fuhrpark"
    ):
        routing.read(workbook(tmp_path, Stops=stops, Fuhrpark=other))
