import contextlib
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matheur import gap
from matheur.core.errors import InputError
from matheur.gap.problem import PROBLEM

INSTANCES = Path(__file__).parents[2] / "instances"
PLAIN = "2 3\n1 2 3\n4 5 6\n1 1 1\n2 2 2\n2 4\n"
TABLE = "task,agent,cost,use,capacity\n=1+1,Zoë,3,1,2\nb,Zoë,4,2,\nb,Al,9,1,5\n,Idle,,,7\n"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gap")

    def write(text, name="plain.txt"):
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    return write


@pytest.mark.parametrize("text", [PLAIN, PLAIN.replace(" ", "\n"), PLAIN.replace("\n", " "), "1\n" + PLAIN])
def test_lines_may_wrap_anywhere(written, text):
    instance = gap.read(written(text))
    assert instance.costs.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert instance.capacities.tolist() == [2, 4]


def test_an_index_picks_one_of_several(written):
    path = written("2\n" + PLAIN + PLAIN.replace("4 5 6", "7 8 9"))
    assert gap.read(path, index=1).costs[1, 0] == 7
    assert PROBLEM.best_known_names(path, {"index": 1, "maximize": True}) == ["plain-1:max"]
    with pytest.raises(InputError, match="there is no index 2"):
        gap.read(path, index=2)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("", "f", "the file ends before"),
        (PLAIN[:-4], "f", "line 5: the file ends too soon: the capacities"),
        (PLAIN + "9", "f", "line 7: 1 more numbers"),
        (PLAIN.replace("5", "five"), "f", "line 3: 'five'"),
        (PLAIN.replace("2 2 2", "2 -2 2"), "f", "line 5: .* negative"),
        ("1000000 1000000\n1", "f", "over the limit"),
        (TABLE + "b,Al,1,1,\n", "f.csv", "line 6: task 'b' has a second row"),
        (TABLE + "c,Al,1,1,6\n", "f.csv", "line 6, .* capacity of 5 further up"),
        (TABLE + "c,Bo,1,1,\n", "f.csv", "line 6, .* no row gives the capacity of agent 'Bo'"),
        (TABLE + "c,AL,1,1,5\n", "f.csv", "line 6, .* 'AL' is nearly 'Al'"),
        (TABLE + ",Al,1,1,\n", "f.csv", "line 6, column 'task'"),
        (TABLE + "c,Al,,1,\n", "f.csv", "line 6, column 'cost'"),
        (TABLE.splitlines()[0], "f.csv", "holds no task"),
        ("task,agent,cost\n", "f.csv", "no header row"),
    ],
)
def test_a_fault_is_named_with_its_line(written, text, name, message):
    with pytest.raises(InputError, match=message):
        gap.read(written(text, name))


def test_a_table_reads_alike_from_csv_a_workbook_and_a_dataframe(written, tmp_path):
    path = written(TABLE.replace("=1+1", "a"), "t.csv")
    frame = pd.read_csv(path)
    frame.to_excel(tmp_path / "t.xlsx", index=False)
    for source in (path, frame, tmp_path / "t.xlsx"):
        instance = gap.read(source)
        assert instance.agent_labels == ("Zoë", "Al", "Idle")
        assert instance.allowed.tolist() == [[True, True], [False, True], [False, False]]
        assert instance.capacities.tolist() == [2, 5, 7]


def test_a_profit_column_is_maximised(written):
    assert gap.read(written(TABLE.replace("cost", "Profit"), "t.csv")).maximize


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_a_solution_comes_back_in_the_users_labels(written, tmp_path, name):
    instance = gap.read(written(TABLE, "t.csv"))
    result = gap.solve(instance, workers=1, solution_file=tmp_path / name)
    assert result.solution.to_json() == {"agents": [0, 1], "labels": {"=1+1": "Zoë", "b": "Al"}}
    assert gap.solve(instance, workers=1, start=tmp_path / name).trace[0].source == "start"
    assert "Zoë" in PROBLEM.describe(instance, result.solution)


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("gap-*")), ids=lambda path: path.name)
def test_the_samples_solve_and_plot(path, tmp_path):
    instance = gap.read(path)
    gap.plot(instance, gap.solve(instance, workers=1, iterations=5).solution, tmp_path / "loads.png")
    assert (tmp_path / "loads.png").stat().st_size


@settings(max_examples=300)
@given(st.sampled_from([(PLAIN, "f"), ("2\n" + PLAIN * 2, "f"), (TABLE, "f.csv")]), st.data())
def test_damaged_files_raise_only_input_errors(written, sample, data):
    text, name = sample
    pieces = st.sampled_from(["", "0", "-1", "1e308", "0.5", "nan", ",", "\n", '"', " ", "cost"]) | st.text(max_size=3)
    for _ in range(data.draw(st.integers(1, 3))):
        place = data.draw(st.integers(0, len(text)))
        text = text[:place] + data.draw(pieces) + text[place + data.draw(st.integers(0, 4)) :]
    with contextlib.suppress(InputError):
        gap.read(written(text, name))
