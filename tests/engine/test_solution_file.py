import errno
import json
import os
import sys
from unittest.mock import Mock

import pulp
import pytest

import matheur
from matheur.cli import main
from matheur.mip.one_solve import OneSolve
from tests.conftest import ROOT
from tests.oracles import toy

OLD_PLAN = "x 1\n"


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
    assert result.details["solution_file"]["saved_as"] == str(tmp_path / "plan-2.csv")


@pytest.mark.parametrize(("flag", "has_stderr"), [("--json", True), ("--json", False), ("--solution", True)])
def test_the_command_fails_but_prints_its_answer_if_a_file_is_locked(tmp_path, monkeypatch, capsys, flag, has_stderr):
    lock(monkeypatch, tmp_path / "r.json", 10**6)
    if not has_stderr:
        monkeypatch.setattr(sys, "stderr", None)
    assert main(["knapsack", str(ROOT / "instances/knapsack-projects.csv"), flag, str(tmp_path / "r.json")]) == 2
    out, err = capsys.readouterr()
    assert "optimal" in out and (tmp_path / "r-2.json").exists() and ("r-2.json" in err) == has_stderr


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.sol").write_text(OLD_PLAN)
    return tmp_path / "plan.sol"


@pytest.fixture
def full_disk(monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)


def test_on_a_full_disk_the_solve_raises_with_its_result_and_has_loaded_it(plan, full_disk):
    problem = pulp.LpProblem(sense=pulp.LpMaximize)
    problem += (x := problem.add_variable("x", 0, 3))
    with pytest.raises(matheur.OutputError, match="No space left") as caught:
        matheur.solve(problem, solution_file=plan)
    assert caught.value.result.objective == x.value() == 3
    assert plan.read_text() == OLD_PLAN and os.listdir(plan.parent) == [plan.name]


@pytest.mark.parametrize("flag", ["--solution", "--json"])
def test_on_a_full_disk_the_command_fails_and_prints_every_value(plan, full_disk, capsys, flag):
    values, model = {f"x{place}": place for place in range(1, 30)}, plan.with_name("m.lp")
    rows = "".join(f" {name} >= {value}\n" for name, value in values.items())
    model.write_text(f"min\n {' + '.join(values)}\nst\n{rows}end\n")
    assert main(["solve", str(model), flag, str(plan)]) == 2
    out, err = capsys.readouterr()
    assert json.loads(out.splitlines()[-1]) == values and "No space left" in err


def test_an_interrupt_as_the_solve_is_ending_costs_no_answer(plan, monkeypatch):
    close = Mock(side_effect=[KeyboardInterrupt, None])
    monkeypatch.setattr(OneSolve, "close", close)
    result = matheur.solve(toy(), solution_file=plan)
    assert result.stopped_by == "interrupt" and result.objective == matheur.check(toy(), plan).objective == 11


INFEASIBLE = matheur.Program.from_arrays([1], [[1]], row_lower=2, upper=1, names="x")
UNBOUNDED = matheur.Program.from_arrays([-1], integrality=1, names="x")


@pytest.mark.parametrize(
    ("model", "options", "status"),
    [(INFEASIBLE, {}, "infeasible"), (UNBOUNDED, {"start": [0]}, "unbounded"), (toy(), {"time_limit": 0}, "unknown")],
)
def test_a_run_with_no_solution_moves_the_old_plan_aside_and_writes_none(plan, model, options, status):
    plan.with_name("plan-old.sol").write_text("older")
    result = matheur.solve(model, solution_file=plan, **options)
    assert result.status == status and "plan-old-2.sol" in result.notes[-1]
    matheur.solve(model, solution_file=plan, **options)
    left = {path.name: path.read_text() for path in plan.parent.iterdir()}
    assert left == {"plan-old.sol": "older", "plan-old-2.sol": OLD_PLAN}


@pytest.mark.parametrize("model", [INFEASIBLE, UNBOUNDED])
def test_a_run_with_no_solution_leaves_its_start_where_it_is(plan, model):
    result = matheur.solve(model, start=plan, solution_file=plan)
    assert plan.read_text() == OLD_PLAN and "still holds the start" in result.notes[-1]


@pytest.mark.parametrize("more", [[], ["--front"]])
def test_a_command_with_no_solution_moves_the_old_plan_and_plot_aside(plan, more):
    plan.with_name("g.txt").write_text("1 1\n1\n5\n4\n")
    plan.with_name("a.svg").write_text("old")
    words = ["gap", plan.with_name("g.txt"), "--solution", plan, "--plot", plan.with_name("a.svg"), *more]
    assert main(list(map(str, words))) == 1
    assert sorted(os.listdir(plan.parent)) == ["a-old.svg", "g.txt", "plan-old.sol"]
