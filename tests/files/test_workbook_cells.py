"""What a workbook says of its cells beside their values: formulas, number formats and filters."""

import json
import math
import re
import zipfile

import openpyxl
import pytest

from matheur import InputError, gap, knapsack, pmedian, routing
from matheur.cli import main
from matheur.files.cells import grids
from tests.sheets import workbook


def test_a_sheet_gives_its_formulas_by_place_and_a_text_file_has_none(tmp_path):
    book = openpyxl.Workbook()
    for row in [[], ["item", "profit"], ["A", 10], ["B", 8], ["Summe", "=SUM(B3:B4)"]]:
        book.active.append(row)
    book.save(tmp_path / "items.xlsx")
    (tmp_path / "items.csv").write_text("item,profit\nSumme,=SUM(B3:B4)\n")
    assert grids(tmp_path / "items.xlsx")[0].formulas() == {(5, 1): "=SUM(B3:B4)"}
    assert grids(tmp_path / "items.csv")[0].formulas() == {}


def rewritten(path, changes, extra=()):
    """The workbook as another program would have saved it: each pattern replaced in every part, and parts added."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (parts | dict.fromkeys(extra, "")).items():
            for pattern, new in changes.items():
                text = re.sub(pattern, new, text)
            archive.writestr(name, text)
    return path


def with_values(folder, first, second, *, asks_to_recalculate, extra=()):
    path = workbook(folder, items=[["item", "profit", "w"], ["A", "=5*2", 3], ["B", "=4*2", 3], ["capacity", None, 9]])
    changes = {rf"({factor}\*2</f>)<v ?(/>|></v>)": rf"\1<v>{value}</v>" for factor, value in ((5, first), (4, second))}
    return rewritten(path, changes | ({} if asks_to_recalculate else {'fullCalcOnLoad="1"': ""}), extra)


@pytest.mark.parametrize(("first", "asks", "cell"), [(0, True, "B2"), (10, True, "B3"), (0, False, "B2")])
def test_a_zero_that_may_stand_in_for_a_formulas_value_is_refused(tmp_path, first, asks, cell):
    with pytest.raises(InputError, match=f"the formula in {cell} has no stored value"):
        knapsack.read(with_values(tmp_path, first, 0, asks_to_recalculate=asks))


@pytest.mark.parametrize(("first", "extra"), [(10, []), (0, ["xl/calcChain.xml"])])
def test_a_zero_that_was_calculated_is_read(tmp_path, first, extra):
    path = with_values(tmp_path, first, 0, asks_to_recalculate=False, extra=extra)
    assert knapsack.read(path).profits.tolist() == [first, 0]


def test_a_formula_that_gives_empty_text_is_an_empty_cell(tmp_path):
    path = workbook(tmp_path, stops=[["name", "x", "y", "closes"], ["depot", 0, 0, '=""']])
    assert routing.read(rewritten(path, {'<c r="D2"': '<c r="D2" t="str"'})).windows.tolist() == [[0, math.inf]]


def filtered(folder, rows, hidden):
    book = openpyxl.load_workbook(path := workbook(folder, data=rows, notes=[["remark"], ["old"]]))
    book["data"].auto_filter.ref = book["data"].dimensions
    book["data"].row_dimensions[hidden].hidden = book["notes"].row_dimensions[2].hidden = True
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("problem", "rows", "keywords", "used", "skipped"),
    [
        (knapsack, [["item", "profit", "w"], ["A", 10, 3], ["B", 8, 3], ["capacity", None, 9]], {}, 18, 10),
        (pmedian, [["name", "x", "y"], ["a", 0, 0], ["b", 9, 0], ["c", 1, 0]], {"p": 1}, 9, 1),
        (pmedian, [[None, "S", "T"], ["a", 1, 2], ["b", 9, 3]], {"p": 1}, 5, 1),
        (routing, [["name", "x", "y"], ["depot", 0, 0], ["b", 9, 0], ["c", 1, 0]], {}, 18, 2),
        (gap, [["agent", "task", "cost", "use", "capacity"], ["P", "a", 1, 1, 5], ["P", "b", 4, 1, 5]], {}, 5, 1),
    ],
)
def test_hidden_rows_are_used_or_skipped_as_told(tmp_path, problem, rows, keywords, used, skipped):
    path = filtered(tmp_path, rows, 3)
    with pytest.raises(InputError, match=r"sheet 'data': row 3 is hidden.*--hidden-rows use or --hidden-rows skip"):
        problem.read(path, **keywords)
    for choice, objective in (("use", used), ("skip", skipped)):
        instance = problem.read(path, hidden_rows=choice, **keywords)
        assert problem.solve(instance).objective == objective


def test_hidden_rows_on_the_command_line(tmp_path, capsys):
    path = filtered(tmp_path, [["item", "profit", "w"], ["A", 10, 3], ["B", 8, 3], ["capacity", None, 9]], 3)
    assert main(["knapsack", str(path), "--hidden-rows", "skip", "--json", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 10
    with pytest.raises(InputError, match="hidden_rows must be 'use' or 'skip'"):
        knapsack.read(path, hidden_rows=True)


def test_a_hidden_row_that_holds_no_data_needs_no_choice(tmp_path):
    path = filtered(tmp_path, [["Stops"], ["name", "x", "y"], ["depot", 0, 0]], 1)
    assert routing.read(path).labels == ("depot",)


@pytest.mark.parametrize(
    ("form", "opens", "closes"),
    [
        ("h:mm", 0.375, 0.4375),
        ("[h]:mm:ss", 0.375, 0.4375),
        ("dd.mm.yyyy hh:mm", 46000.375, 46000.4375),
        ("h:mm AM/PM", 46000.375, 46000.4375),
        ("0000", 900, 1030),
        (r"00\:00", 900, 1030),
        ('0":"00', 900, 1030),
        ('0.0 "h"', 9, 10.5),
        (r"0.0\ \h", 9, 10.5),
        ('General" h";@', 9, 10.5),
        ("#,##0.00", 540, 630),
    ],
)
def test_a_window_is_read_by_its_number_format(tmp_path, form, opens, closes):
    rows = [["name", "x", "y", "opens", "closes"], ["depot", 0, 0, opens, closes]]
    path = workbook(tmp_path, formats={"D2": form, "E2": form}, stops=rows)
    assert routing.read(path, speed=60).windows.tolist() == [[540, 630]]


LOADS = [["name", "x", "y", "demand", "capacity"], ["depot", 0, 0, None, 2], ["c", 1, 0, 700], ["d", 2, 0, 800]]


def test_a_unit_in_a_number_format_counts_as_the_headers_would(tmp_path):
    path = workbook(tmp_path, formats={"D3": '0 "kg"', "D4": '0 "kg"', "E2": '0.0 "t"'}, stops=LOADS)
    assert routing.read(path).capacity == 2000


def test_two_units_in_one_column_are_refused(tmp_path):
    path = workbook(tmp_path, formats={"D3": '0 "kg"', "D4": '0 "lb"'}, stops=LOADS)
    with pytest.raises(InputError, match="row 4, column 'demand': the cell is shown in lb"):
        routing.read(path)


def test_a_number_format_gives_the_unit_of_a_fleet_and_of_a_matrix(tmp_path):
    stops = [["name", "x", "y", "demand (kg)"], ["depot", 0, 0], ["c", 1, 0, 700]]
    path = workbook(tmp_path, formats={"B2": '0 "t"'}, fleet=[["vehicle", "capacity"], ["van", 2]], stops=stops)
    assert routing.read(path).vehicle_types[0].capacity == 2000
    times = [[None, "depot", "c"], ["depot", 0, 1.5], ["c", 2, 0]]
    path = workbook(tmp_path, formats=dict.fromkeys(["C2", "B3"], '0.0 "h"'), times=times, stops=stops)
    assert routing.read(path, capacity=900).travel_times.tolist() == [[0, 90], [120, 0]]
