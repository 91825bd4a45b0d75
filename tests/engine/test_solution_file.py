import os
import sys

import pytest

import matheur
from matheur.cli import main
from tests.conftest import ROOT
from tests.oracles import toy


def lock(monkeypatch, path, times):
    """Make so many attempts to replace the file fail, as they do on Windows while Excel has it open."""
    replace, left = os.replace, [times]

    def refusing(source, target):
        if target == path and left[0] > 0:
            left[0] -= 1
            raise PermissionError(13, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)


def test_a_failed_write_is_noted_and_tried_again(tmp_path, monkeypatch):
    lock(monkeypatch, tmp_path / "plan.csv", 1)
    result = matheur.solve(toy(), solution_file=tmp_path / "plan.csv")
    assert result.objective == matheur.check(toy(), tmp_path / "plan.csv").objective == 11
    assert any("Permission denied" in note for note in result.notes)


def test_a_file_that_stays_locked_gets_a_neighbour(tmp_path, monkeypatch):
    lock(monkeypatch, tmp_path / "plan.csv", 10**6)
    result = matheur.solve(toy(), solution_file=tmp_path / "plan.csv")
    assert matheur.check(toy(), tmp_path / "plan-2.csv").objective == 11 and "plan-2.csv" in result.notes[-1]


@pytest.mark.parametrize("has_stderr", [True, False])
def test_the_command_prints_its_answer_though_its_json_is_locked(tmp_path, monkeypatch, capsys, has_stderr):
    lock(monkeypatch, tmp_path / "r.json", 10**6)
    if not has_stderr:
        monkeypatch.setattr(sys, "stderr", None)
    assert main(["knapsack", str(ROOT / "instances/knapsack-projects.csv"), "--json", str(tmp_path / "r.json")]) == 0
    out, err = capsys.readouterr()
    assert "optimal" in out and (tmp_path / "r-2.json").exists() and ("r-2.json" in err) == has_stderr
