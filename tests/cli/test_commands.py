import gzip
import json
import os
import signal
import subprocess
import sys
import time

import pytest

import matheur
from matheur.cli import main
from tests.conftest import ROOT

LOTS = str(ROOT / "instances" / "lot-sizing.lp")
COVER = str(ROOT / "models" / "set_covering.py")
MATHEUR = [sys.executable, "-m", "matheur"]
REPEATABLE = ["--iterations", "5", "--workers", "1"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def test_solve_writes_strict_json_a_solution_and_a_plot(tmp_path, capsys):
    solution, plot = str(tmp_path / "a.sol"), tmp_path / "a.png"
    assert main(["solve", LOTS, *REPEATABLE, "--json", "-", "--solution", solution, "--plot", str(plot)]) == 0
    out, err = capsys.readouterr()
    result = json.loads(out, parse_constant=pytest.fail)
    assert result["format_version"] == 1 and 0 not in result["solution"].values() and " s " in err
    assert set(result["trace"][0]) == {"seconds", "objective", "source"} and plot.stat().st_size
    assert main(["check", LOTS, solution]) == 0


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["solve", "none.lp"], 1),
        (["solve", "missing.mps"], 2),
        (["solve", "none.lp", "--method", "magic"], 2),
        (["solve", "none.lp", "--solution", "none.lp"], 2),
        (["check", "none.lp", "a.sol"], 1),
        (["knapsack", "none.lp"], 2),
        (["report", "."], 2),
    ],
)
def test_exit_statuses(tmp_path, monkeypatch, capsys, words, status):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "none.lp").write_text("min\n x\nst\n a: x >= 2\n b: x <= 1\nend\n")
    (tmp_path / "a.sol").write_text("x 2\n")
    assert main(words) == status
    assert capsys.readouterr().err.startswith("matheur: ") == (status == 2)


@posix
@pytest.mark.parametrize("blow", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_run_that_is_cut_short_leaves_a_solution_to_start_from(tmp_path, blow, interruptible):
    solution, result, plot = tmp_path / "a.sol", tmp_path / "a.json", tmp_path / "a.svg"
    words = ["solve", COVER, "--quiet", "--solution", solution, "--json", result, "--plot", plot]
    with subprocess.Popen([*MATHEUR, *words], stdout=subprocess.PIPE, text=True) as run:
        while not solution.exists() and run.poll() is None:
            time.sleep(0.05)
        run.send_signal(getattr(signal, blow))
        summary = run.stdout.read()
    assert matheur.solve(COVER, start=solution, iterations=1).trace[0].source == "start"
    if blow != "SIGKILL":
        assert run.returncode == 130 and json.loads(result.read_text())["stopped_by"] == "interrupt"
        assert "stopped by interrupt" in summary and plot.exists()


@posix
def test_sigterm_does_not_cut_the_writing_of_the_outputs_short(tmp_path, monkeypatch):
    fsync = os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: signal.raise_signal(signal.SIGTERM) or fsync(file))
    before = signal.getsignal(signal.SIGTERM)
    assert main(["solve", LOTS, *REPEATABLE, "--json", str(tmp_path / "a.json")]) == 0
    assert json.loads((tmp_path / "a.json").read_text())["solution"] and signal.getsignal(signal.SIGTERM) == before


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize(("is_full", "status"), [(False, 141), (True, 2)])
def test_a_standard_output_that_is_closed_or_full_costs_no_file(tmp_path, is_full, status):
    (tmp_path / "m.lp").write_text("max\n x\nst\n x <= 3\nend\n")
    command = [*MATHEUR, "solve", "m.lp", "--json", "a.json", "--plot", "a.svg"]
    with open("/dev/full", "wb") as full:
        out = full if is_full else subprocess.PIPE
        with subprocess.Popen(command, cwd=tmp_path, stdout=out, stderr=subprocess.PIPE, text=True) as run:
            if run.stdout:
                run.stdout.close()
            errors = run.stderr.read()
    assert run.returncode == status and (tmp_path / "a.json").exists() and (tmp_path / "a.svg").exists()
    assert "Error" not in errors and ("x = 3" in errors) == is_full


def test_compare_expands_a_pattern_that_the_shell_has_left(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("first", "second[1]"):
        (tmp_path / f"{name}.lp").write_text(f"max\n x\nst\n x <= {len(name)}\nend\n")
    assert main(["compare", "f*.lp", "second[1].lp", "--solvers", "highs", "--quiet"]) == 0
    assert {"first", "second[1]"} <= set(capsys.readouterr().out.split())
    assert main(["compare", "*.mps"]) == 2 and "*.mps" in capsys.readouterr().err


@posix
def test_a_terminal_gets_the_live_display():
    import pty

    ours, theirs = pty.openpty()
    with subprocess.Popen([*MATHEUR, "solve", LOTS, *REPEATABLE], stderr=theirs, env={**os.environ, "TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        with pytest.raises(OSError):  # the end of the terminal
            while True:
                shown += os.read(ours, 4096) or os.read(-1, 1)
    os.close(ours)
    assert b"\x1b[" in shown and b"best " in shown


def test_compare_and_report(tmp_path, capsys):
    (tmp_path / "best.csv").write_text("Instance;Value\nknapsack-projects;1690\n")
    file, out = str(ROOT / "instances" / "knapsack-projects.csv"), str(tmp_path / "out")
    words = [
        "--problem",
        "knapsack",
        "--solvers",
        "highs,tabu",
        "--time-limit",
        "3",
        "--best-known",
        str(tmp_path / "best.csv"),
    ]
    assert main(["compare", file, *words, "--out", out]) == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    (tmp_path / "out" / "report.html").unlink()
    assert main(["report", out]) == 0 and "too few runs" in capsys.readouterr().out
    assert "1690" in page and (tmp_path / "out" / "report.html").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a working memory cap")
@pytest.mark.parametrize(
    ("command", "name", "content"),
    [
        ("solve", "endless.mps.gz", None),
        ("gap", "endless.txt.gz", None),
        ("gap", "a.txt", "10 1000000000\n1 2 3\n"),
        ("knapsack", "a.txt", "1000000000 10 0\n1 2 3\n"),
        ("pmedian", "a.txt", "1000000000 1 5\n1 2 3\n"),
        (
            "routing",
            "a.vrp",
            "NAME : a\nTYPE : CVRP\nDIMENSION : 1000000000\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 1\n",
        ),
    ],
)
def test_input_past_the_limits_is_refused_under_a_memory_cap(tmp_path, command, name, content):
    (tmp_path / name).write_bytes(content.encode() if content else gzip.compress(b" " * 2**24) * 300)
    capped = "import resource; resource.setrlimit(resource.RLIMIT_DATA, (6 << 27,) * 2); import matheur.__main__"
    run = subprocess.run([sys.executable, "-c", capped, command, tmp_path / name], capture_output=True, text=True)
    assert run.returncode == 2 and "limit" in run.stderr and "Traceback" not in run.stderr
