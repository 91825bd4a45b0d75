import json
import shlex

import pytest

from matheur.cli import main
from tests.sheets import csv_file

TABLE = "name,x,y,Einwohner (2024),PLZ / a,0,0,1,7 / b,1,0,1,8 / c,10,0,100,9"


def run(capsys, *words):
    status = main([*map(str, words), "--quiet"])
    return status, *capsys.readouterr()


def test_an_unclear_column_stops_the_command_until_a_flag_from_the_error_is_added(tmp_path, capsys):
    command = "pmedian", csv_file(tmp_path, TABLE), "-p", 1
    status, out, err = run(capsys, *command)
    assert (status, out) == (2, "") and "PLZ" not in err
    using, ignoring = map(shlex.split, err.splitlines()[0].partition("; give ")[2].split(" or "))
    assert "site c:" in run(capsys, *command, *using)[1]
    out = run(capsys, *command, *ignoring)[1]
    assert (
        "site b:" in out and "columns: name is 'name', x is 'x', y is 'y'; left out: 'Einwohner (2024)', 'PLZ'" in out
    )


def test_a_depot_may_be_named(tmp_path, capsys):
    table = csv_file(tmp_path, "name,x,y / a,0,0 / Warehouse,3,4")
    assert "give --depot Warehouse or --depot a" in run(capsys, "routing", table)[2]
    assert "the depot is 'Warehouse'" in run(capsys, "routing", table, "--depot", "Warehouse", "--method", "savings")[1]


def test_a_chosen_column_reaches_the_json(tmp_path, capsys):
    flags = "-p", 1, "--column", "demand=Einwohner (2024)", "--json", "-"
    _, out, err = run(capsys, "pmedian", csv_file(tmp_path, TABLE), *flags)
    result = json.loads(out)
    assert (result["objective"], result["details"]["columns"]["demand"], err) == (19, "Einwohner (2024)", "")


def test_a_choice_is_refused_for_a_file_that_is_no_table(tmp_path, capsys):
    (tmp_path / "g.txt").write_text("2 1 1\n1 2 5\n")
    status, _, err = run(capsys, "pmedian", tmp_path / "g.txt", "--ignore", "a")
    assert status == 2 and "apply to tables" in err


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("東京都", "shift_jis"), ("北京市", "gbk")])
def test_another_code_page_is_read_once_it_is_named(tmp_path, capsys, name, encoding):
    table = csv_file(tmp_path, f"name,x,y / {name},0,0", encoding)
    assert f"site {name}:" in run(capsys, "pmedian", table, "-p", 1, "--encoding", encoding)[1]
    model, solution = tmp_path / "m.lp", tmp_path / "m.sol"
    model.write_text(f"Minimize\n {name}\nSubject To\n {name} >= 2\nEnd\n", encoding)
    assert f"{name} = 2" in run(capsys, "solve", model, "--encoding", encoding, "--solution", solution)[1]
    assert main(["check", str(model), str(solution), "--encoding", encoding]) == 0


@pytest.mark.parametrize(
    ("encoding", "cause"), [("klingon", "unknown encoding"), ("ascii", "line 2: this is not text")]
)
def test_a_wrong_encoding_is_named(tmp_path, capsys, encoding, cause):
    status, _, err = run(capsys, "pmedian", csv_file(tmp_path, "name,x,y / é,0,0"), "-p", 1, "--encoding", encoding)
    assert status == 2 and cause in err
