import pandas as pd
import pytest

from matheur import knapsack
from matheur.knapsack.formulation import to_program
from tests.conftest import ROOT
from tests.oracles import brute_force

SAMPLE = ROOT / "instances" / "knapsack-projects.csv"


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_a_table_keeps_its_labels_through_a_solution_file(tmp_path, name):
    result = knapsack.solve(SAMPLE, solution_file=tmp_path / name)
    assert result.objective == -brute_force(to_program(knapsack.read(SAMPLE))) and "Web shop" in result.solution.labels
    again = knapsack.solve(knapsack.read(pd.read_csv(SAMPLE)), start=tmp_path / name, time_limit=0)
    assert again.solution == result.solution
    assert knapsack.plot(knapsack.read(SAMPLE), result.solution).axes[0].get_xticklabels()[1].get_text() == "staff days"
