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
    "Primary phone": [5551234, 5551234, 5551235],
    "Postinumero": [33100, 33100, 20100],
    "Sales order": [501, 501, 502],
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
    [
        ("Skill", ["gas", "", ""]),
        ("Status", ["ok", "cancelled", ""]),
        ("Kühl", [1, 0, 1]),
        ("Number", [7, 3, 5]),
        ("Sales", [70, 30, 50]),
    ],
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


def test_a_column_that_counts_the_rows_needs_no_flag(tmp_path):
    rows = " / ".join(f"{row + 1},p{row},{row * row},0" for row in range(5))
    assert reading_of(pmedian.read(csv_file(tmp_path, f"OBJECTID,name,x,y / {rows}"), p=1)).left_out == ["OBJECTID"]


def test_a_name_may_stand_beside_its_number(tmp_path):
    rows = "1,s,7,Ann,1,1,5 / 1,s,8,Bo,2,1,5 / 2,t,7,Ann,3,1,5 / 2,t,8,%s,4,1,5"
    text = f"Task ID,Task,Employee ID,Employee,Cost,Hours,Capacity / {rows}"
    assert gap.read(csv_file(tmp_path, text % "Bo")).costs.tolist() == [[1, 3], [2, 4]]
    with pytest.raises(InputError, match="give --column 'agent=Employee ID' or --column agent=Employee"):
        gap.read(csv_file(tmp_path, text % "Cy"))


@pytest.mark.parametrize(("no", "yes"), [("FALSCH", "WAHR"), ("nie", "tak"), ("否", "是")])
def test_yes_and_no_in_other_languages(tmp_path, no, yes):
    path = csv_file(tmp_path, f"task,agent,cost,use,capacity,Ok / t,a,1,1,5,{no} / t,b,7,1,5,{yes}")
    with pytest.raises(InputError, match="--column allowed=Ok"):
        gap.read(path)
    assert gap.read(path, columns={"allowed": "Ok"}).allowed.tolist() == [[False], [True]]


def test_what_is_forbidden_is_not_suggested_as_allowed(tmp_path):
    with pytest.raises(InputError) as caught:
        gap.read(csv_file(tmp_path, "task,agent,cost,use,capacity,Forbidden / t,a,1,1,5,x / t,b,7,1,5,"))
    assert "; give --ignore Forbidden" in str(caught.value) and "allowed=" not in str(caught.value)


def test_two_sheets_with_the_table_are_named_with_their_flags(tmp_path):
    old, new = ([["item", "profit", "w"], [name, 10, 3], ["capacity", None, 12]] for name in "AB")
    path = workbook(tmp_path, Old=old, New=new)
    with pytest.raises(InputError, match="give --ignore Old or --ignore New"):
        knapsack.read(path)
    assert list(knapsack.read(path, ignore="Old").items) == ["B"]


def test_a_sheet_of_the_tables_own_labels_may_be_a_rule(tmp_path):
    items = [["item", "profit", "w"], ["A", 10, 3], ["B", 8, 3], ["capacity", None, 12]]
    with pytest.raises(InputError, match="--ignore Konflikte"):
        knapsack.read(workbook(tmp_path, Items=items, Konflikte=[["eins", "zwei"], ["A", "B"]]))


@pytest.mark.parametrize(("header", "demands"), [("Einwohner", [5, 9, 3]), ("Väestö", [500, 900, 300])])
def test_a_matrixs_column_of_amounts_does_not_open_as_a_site(tmp_path, header, demands):
    path = csv_file(tmp_path, ",S,T,U,{} / a,4,9,7,{} / b,8,2,5,{} / c,6,7,1,{}".format(header, *demands))
    with pytest.raises(InputError, match=f"the column '{header}' may be a site.*--column.*--keep.*--ignore"):
        pmedian.read(path, p=1)
    assert pmedian.read(path, p=1, columns={"demand": header}).demands.tolist() == demands
    assert [pmedian.read(path, p=1, **{keyword: header}).sites for keyword in ("keep", "ignore")] == [4, 3]


def test_a_matrixs_row_of_amounts_is_not_served_as_a_customer(tmp_path):
    path = csv_file(tmp_path, ",S,T,U / a,4,9,7 / b,8,2,5 / Vuokra,500,700,600")
    with pytest.raises(InputError, match="--keep Vuokra"):
        pmedian.read(path, p=1)
    assert pmedian.read(path, p=1, keep="Vuokra").customers == 3


def test_coordinates_under_an_empty_corner_are_no_matrix(tmp_path):
    path = csv_file(tmp_path, ",Breite,Länge / a,51.1,6.2 / b,53.2,9.1 / c,57.3,7.5")
    with pytest.raises(InputError, match="--column 'name=column 1' --column lat=Breite --column 'lon=Länge'"):
        pmedian.read(path, p=1)
    instance = pmedian.read(path, p=1, columns={"name": "column 1", "lat": "Breite", "lon": "Länge"})
    assert list(instance.site_labels) == ["a", "b", "c"]


def test_windows_that_may_be_hours_are_not_read_as_minutes(tmp_path):
    text = "name,x,y,opens{0},closes{0} / depot,0,0,8,18 / a,1,1,9,10.5"
    with pytest.raises(InputError, match="hours or minutes"):
        routing.read(csv_file(tmp_path, text.format("")), speed=60)
    assert routing.read(csv_file(tmp_path, text.format(" (h)")), speed=60).windows[1].tolist() == [540, 630]
    fleet = csv_file(tmp_path, "name,shift / van,8-17").rename(tmp_path / "f.csv")
    with pytest.raises(InputError, match="hours or minutes"):
        routing.read(csv_file(tmp_path, "name,x,y / depot,0,0 / a,1,1"), fleet=fleet, speed=60)


def test_a_reload_time_that_may_be_a_fraction_of_a_day_is_refused(tmp_path):
    fleet = csv_file(tmp_path, "name,reloads,reload time / van,yes,0.0104").rename(tmp_path / "f.csv")
    with pytest.raises(InputError, match=r"'reload time': 0\.0104 may be minutes"):
        routing.read(csv_file(tmp_path, "name,x,y,closes / depot,0,0,18:00 / a,1,1,9:00"), fleet=fleet, speed=60)
