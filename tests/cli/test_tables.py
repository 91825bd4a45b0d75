import json

import pytest

from matheur.cli import main
from tests.sheets import csv_file

TABLE = "name,x,y,Einwohner (2024),PLZ / a,0,0,1,7 / b,1,0,1,8 / c,10,0,100,9"


def run(capsys, *words):
    status = main([*map(str, words), "--quiet"])
    return status, *capsys.readouterr()


def test_the_columns_are_printed_and_a_warning_outlasts_quiet(tmp_path, capsys):
    status, out, err = run(capsys, "pmedian", csv_file(tmp_path, TABLE), "-p", 1, "--ignore", "PLZ")
    assert status == 0 and "columns: name is 'name', x is 'x', y is 'y'; left out: 'Einwohner (2024)', 'PLZ'" in out
    assert err.count("matheur: warning") == 1 and "--column 'demand=Einwohner (2024)'" in err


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
