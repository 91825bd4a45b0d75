import datetime

import openpyxl
import pandas as pd
import pytest

from matheur import InputError
from matheur.files.cells import write_table
from matheur.files.tables import read_table

NEEDS = [("name", "x")]


def table_of(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.CSV").write_bytes(text.encode(encoding))
    return read_table(tmp_path / "t.CSV", NEEDS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "name,x\nCafé,1.5\n007,1234\n",
        "Plan for May\r\n\r\n NAME ;X;remark\r\nCafé;1,5;a, b\r\n;;\r\n007;1.234;\r\n",
        'x\tName\n"1.5"\tCafé\n1,234\t007',
        'sep=,\nname,x,\nCafé,"1,5",\n007,1 234,\n',
    ],
)
def test_a_table_as_people_save_it(tmp_path, text, encoding):
    table = table_of(tmp_path, text, encoding)
    assert table.texts("name") == ["Café", "007"] and table.numbers("x").tolist() == [1.5, 1234]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name;x\na;1.234\n", "line 2, column 'x': '1.234' may mean 1.234 or 1234"),
        ("name,x\na,1,5\n", "line 2: there are 3 cells under 2 headers"),
        ("name,x\na,\n", "line 2, column 'x': the cell is empty"),
        ("name,x\na,nan\n", "'nan' is not a number"),
        ("name,x,X\na,1,2\n", "more than one column"),
        ("name,z\na,1\n", "no header row has the columns"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, text).numbers("x")


def test_clock_times_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Title"], ["Name", "X"], [1, datetime.time(8, 30)], [2, "1:15 pm"], [3, 20]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read_table(tmp_path / "t.xlsx", NEEDS).numbers("x", clock=True).tolist() == [510, 795, 20]


def test_a_dataframe_may_hold_its_names_in_the_index():
    assert read_table(pd.DataFrame({"name": ["a"], "x": [2]}).set_index("name"), NEEDS).texts("name") == ["a"]


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_a_formula_stays_text_and_comes_back_whole(tmp_path, name):
    labels = ["=1+1", "@a", "'=b", "-c"]
    write_table(tmp_path / name, [("name", "x"), *((label, -1.0) for label in labels)])
    assert read_table(tmp_path / name, NEEDS).texts("name") == labels
    if name.endswith("csv"):
        assert "'=1+1,-1" in (tmp_path / name).read_text()
    else:
        assert openpyxl.load_workbook(tmp_path / name).active["A2"].data_type == "s"
