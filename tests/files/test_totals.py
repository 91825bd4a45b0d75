"""Rows and columns of totals are no data: a table reads the same with them as without, or the error names them."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

from matheur import InputError, gap, knapsack, pmedian, routing
from matheur.cli import main
from tests.files.test_workbook_cells import rewritten
from tests.pmedian.test_tables import costs
from tests.sheets import csv_file, workbook

ITEMS = "item,profit,w / capacity,,12 / "
TOWNS = ["Leeds", "York", "Hull", "Bath", "Derby", "Ely", "Ripon", "Wells", "Truro", "Dover", "Luton", "Perth"]


@pytest.mark.parametrize(
    "rows",
    [
        *(f"A,10,3 / B,8,3 / {name},18,6" for name in ("Subtotal", "Summe", "Estates Total", "TOTAL:", "合計", "")),
        "A,10,3 / B,8,3 / Total général,18,6 / Ø,9,3",
        "A,10,3 / B,8,3 / Average,9,3",
        *(f"A,10,3 / B,8,3 / Mean,9,3 / {name},1.41,0" for name in ("Std Dev", "St. dev.", "Standardabweichung")),
        "Total,18,6 / A,10,3 / B,8,3",
        "A,10,3 / B,8,3 / Total,18,",
        "A,10,3 / B,8,3 / Total,18,6 / Average,9,3 / Count,2,2",
        "A,10,3 / Estates Total,10,3 / B,8,3 / Roads Total,8,3 / Grand Total,18,6",
    ],
)
def test_a_plain_total_is_left_out(tmp_path, rows):
    instance = knapsack.read(csv_file(tmp_path, ITEMS + rows))
    assert list(instance.items) == ["A", "B"] and instance.profits.sum() == 18


@pytest.mark.parametrize("at_top", [False, True])
def test_enough_numbers_tell_a_total_in_any_language(tmp_path, at_top):
    rows = ["Roof,1210,37,415", "Road,843,52,290", "Pool,377,18,731", "Park,2958,74,106"]
    rows.insert(0 if at_top else 4, "Yhteensä,5388,181,1542")
    instance = knapsack.read(csv_file(tmp_path, " / ".join(["item,profit,w,v", *rows, "capacity,,99,999"])))
    assert list(instance.items) == ["Roof", "Road", "Pool", "Park"]
    assert any("left out as totals: 'Yhteensä'" in note for note in knapsack.solve(instance, time_limit=0).notes)


@pytest.mark.parametrize(
    ("rows", "name"),
    [
        ("A,10,3 / B,8,3 / Yhteensä,18,6", "Yhteensä"),
        ("A,10,3 / B,8,3 / Both of them,18,6", "Both of them"),
        ("A,10,3 / B,8,3 / Total,25,7", "Total"),
    ],
)
def test_what_only_may_be_a_total_is_named_with_flags_that_settle_it(tmp_path, capsys, rows, name):
    path = csv_file(tmp_path, ITEMS + rows)
    with pytest.raises(InputError, match=f"line 5: the row {name!r} may be") as error:
        knapsack.read(path)
    assert list(knapsack.read(path, ignore=[name]).items) == ["A", "B"]
    assert list(knapsack.read(path, keep=[name]).items) == ["A", "B", name]
    for flag in re.search("; give (.*) or (.*)", str(error.value)).groups():
        assert main(["knapsack", str(path), "--time-limit", "0", "--quiet", *shlex.split(flag)]) != 2


@pytest.mark.parametrize(
    "rows",
    ["A,1,1 / B,2,2 / C,3,3", "A,10,3 / B,8,3 / C,18,6", "Total Energies,9,4 / Max,8,3 / Sum Ting,5,2"],
)
def test_a_coincidence_or_a_word_alone_is_data(tmp_path, rows):
    assert len(knapsack.read(csv_file(tmp_path, ITEMS + rows)).items) == 3


def test_a_row_whose_name_was_forgotten_is_no_total(tmp_path):
    with pytest.raises(InputError, match="line 5, column 'item': the cell is empty"):
        knapsack.read(csv_file(tmp_path, ITEMS + "A,10,3 / B,8,3 / ,5,3"))


def test_a_plain_total_does_not_take_a_namesake_with_it(tmp_path):
    rows = "A,1210,37 / B,843,52 / Total,2053,89 / C,5,4 / D,7,2 / Max,7,9"
    assert list(knapsack.read(csv_file(tmp_path, ITEMS + rows)).items) == ["A", "B", "C", "D", "Max"]


def test_keep_must_name_a_row(tmp_path):
    with pytest.raises(InputError, match="'Totl'"):
        knapsack.read(csv_file(tmp_path, ITEMS + "A,10,3 / B,8,3"), keep=["Totl"])


@pytest.mark.parametrize(
    ("formulas", "items"),
    [(("=SUM(B2:B3)", "=SUBTOTAL(9,C2:C3)"), ["A", "B"]), (("=MAX(C4:D4)", "=1+2"), ["A", "B", "C"])],
)
def test_a_formula_over_other_rows_tells_a_total(tmp_path, formulas, items):
    rows = [["item", "profit", "w"], ["A", 1, 1], ["B", 2, 2], ["C", *formulas], ["capacity", None, 9]]
    path = rewritten(workbook(tmp_path, items=rows), {r"</f><v ?/>|</f><v></v>": "</f><v>3</v>"})
    assert list(knapsack.read(path).items) == items


@pytest.mark.parametrize(
    "text",
    [
        ",S,T,U / a,40,93,71 / b,85,22,50 / c,64,78,19 / Summe,189,193,140",
        ",S,T,U,Min / a,40,93,71,40 / b,85,22,50,22 / c,64,78,19,19",
        ",S,T,U,Total / a,40,93,71,204 / b,85,22,50,157 / c,64,78,19,161 / Total,189,193,140,522",
        ",S,T,U,Min,Max / a,40,93,71,40,93 / b,85,22,50,22,85 / c,64,78,19,19,78",
        ",S,T,U / a,40,93,71 / b,85,22,50 / c,64,78,19 / Max,85,93,71",
        ",S,T,U,Average / a,40,93,71,68 / b,85,22,50,52.33 / c,64,78,19,53.67",
    ],
)
def test_the_margins_of_a_matrix_are_no_customers_or_sites(tmp_path, text):
    assert costs(pmedian.read(csv_file(tmp_path, text), p=1)) == [[40, 85, 64], [93, 22, 78], [71, 50, 19]]


@pytest.mark.parametrize("rows", ["a,4,3,3 / b,1,2,1", "a,,93,40 / b,85,22,22 / c,19,64,19"])
def test_a_column_that_only_may_be_a_minimum_is_named(tmp_path, rows):
    path = csv_file(tmp_path, f",S,T,Min / {rows}")
    with pytest.raises(InputError, match=r"the column 'Min' may .*--keep Min or --ignore Min"):
        pmedian.read(path, p=1)
    assert (pmedian.read(path, p=1, ignore="Min").sites, pmedian.read(path, p=1, keep="Min").sites) == (2, 3)


@pytest.mark.parametrize("total", ["Total,,,7", "Total,9,12,7", "Summe,,,7", ",,Total,7"])
def test_a_last_row_of_totals_under_places(tmp_path, total):
    path = csv_file(tmp_path, f"name,x,y,demand / depot,0,0,0 / a,3,4,2 / b,6,8,5 / {total}")
    assert routing.read(path, capacity=9).demands.tolist() == pmedian.read(path, p=1).demands.tolist() == [0, 2, 5]


def test_a_last_row_of_totals_under_a_fleet(tmp_path):
    stops = [["name", "x", "y", "demand"], ["depot", 0, 0, 0], ["a", 3, 4, 2]]
    fleet = [["vehicle", "count", "capacity"], ["van", 2, 5], ["truck", 1, 9], ["Total", 3, 19]]
    assert list(routing.read(workbook(tmp_path, stops=stops, fleet=fleet)).type_names) == ["van", "truck"]


@pytest.mark.parametrize(
    "rows",
    [
        "s,p,1,2,9 / s,q,3,4,8 / t,p,5,6,9 / t,q,7,8,8 / Total,,16,20,",
        "s,p,1,2,9 / s,q,3,4,8 / s Total,,4,6, / t,p,5,6,9 / t,q,7,8,8 / t Total,,12,14, / Grand Total,,16,20,",
    ],
)
def test_totals_among_an_assignments_pairs(tmp_path, rows):
    instance = gap.read(csv_file(tmp_path, f"task,agent,cost,use,capacity / {rows}"))
    assert instance.costs.tolist() == [[1, 5], [3, 7]]


def test_totals_around_an_assignments_sheets(tmp_path):
    cost = [["agent", "s", "t", "Total"], ["Ann", 1, 5, 6], ["Max", 3, 7, 10], ["Total", 4, 12, 16]]
    use = [["agent", "s", "t", "capacity"], ["Ann", 2, 6, 9], ["Max", 4, 8, 8], ["Total", 6, 14, 17]]
    instance = gap.read(workbook(tmp_path, cost=cost, use=use))
    assert instance.costs.tolist() == [[1, 5], [3, 7]] and instance.capacities.tolist() == [9, 8]


def test_ordinary_tables_lose_no_row_and_are_hardly_ever_doubted():
    rng, doubted = np.random.default_rng(0), 0
    for _ in range(100):
        size, width, largest = rng.integers(3, len(TOWNS)), rng.integers(2, 5), rng.choice([3, 9, 20, 100])
        table = pd.DataFrame(rng.integers(1, largest + 1, (size + 1, width)), columns=["profit", *"uvw"][:width])
        try:
            assert len(knapsack.read(table.assign(item=[*TOWNS[:size], "capacity"])).items) == size
        except InputError:
            doubted += 1
    assert doubted <= 1
