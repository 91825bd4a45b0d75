import pandas as pd
import pytest

from matheur import InputError, knapsack
from matheur.knapsack.formulation import to_program
from tests.conftest import ROOT
from tests.oracles import brute_force
from tests.sheets import csv_file

SAMPLE = ROOT / "instances" / "knapsack-projects.csv"


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_a_table_keeps_its_labels_through_a_solution_file(tmp_path, name):
    result = knapsack.solve(SAMPLE, solution_file=tmp_path / name)
    assert result.objective == -brute_force(to_program(knapsack.read(SAMPLE))) and "Web shop" in result.solution.labels
    again = knapsack.solve(knapsack.read(pd.read_csv(SAMPLE)), start=tmp_path / name, time_limit=0)
    assert again.solution == result.solution
    assert knapsack.plot(knapsack.read(SAMPLE), result.solution).axes[0].get_xticklabels()[1].get_text() == "staff days"


def test_loose_headers_are_read_and_a_column_with_no_capacity_is_refused(tmp_path):
    path = csv_file(tmp_path, "Project,NPV (€),money,staff / a,5,4,1 / b,6,4,9 / Budget,,5,")
    with pytest.raises(InputError, match=r"'staff' holds numbers.*its capacity in the row.*--ignore staff"):
        knapsack.read(path)
    result = knapsack.solve(knapsack.read(path, ignore=["staff"]))
    assert result.objective == 6
    assert result.details["columns"] == {"item": "Project", "profit": "NPV (€)", "resources": ["money"]}


def test_an_ignored_column_is_no_resource(tmp_path):
    path = csv_file(tmp_path, "item,profit,money,staff / a,5,4,1 / b,6,4,9 / capacity,,5,1")
    assert [knapsack.solve(knapsack.read(path, ignore=ignore)).objective for ignore in (None, ["Staff"])] == [5, 6]


def test_an_id_is_no_resource_and_units_may_stand_under_the_resources(tmp_path):
    path = csv_file(tmp_path, "id,item,profit,weight / ,,,kg / 4,a,5,4 / 5,b,6,4 / 6,capacity,,9")
    assert knapsack.solve(path).objective == 11


def test_a_resource_may_be_in_clock_times_if_all_its_cells_are(tmp_path):
    text = "item,profit,weight,time / a,5,4,2:30 / b,6,4,{} / capacity,,9,4:00"
    assert [knapsack.solve(csv_file(tmp_path, text.format(time))).objective for time in ("1:30", "1:31")] == [11, 6]
    with pytest.raises(InputError, match="line 3, column 'time': the capacity is a clock time"):
        knapsack.read(csv_file(tmp_path, text.format(2)))
