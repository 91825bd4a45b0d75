"""`--scheduler`, from a shell, against a cluster on loopback."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import matheur

MODEL = Path(__file__).parents[2] / "instances" / "lot-sizing.lp"


def shell(*words, cwd):
    command = [sys.executable, "-m", "matheur", *map(str, words), "--quiet"]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd)


def tasks_sent_to(cluster):
    return cluster.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)


def test_solve_starts_lanes_on_the_cluster(cluster, tmp_path):
    flags = "--iterations", 20, "--time-limit", 600, "--solution", "plan.sol", "--json", "result.json"
    done = shell("solve", MODEL, "--scheduler", cluster.scheduler.address, *flags, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert tasks_sent_to(cluster) >= 2
    stored = json.loads((tmp_path / "result.json").read_text())
    assert abs(matheur.check(MODEL, tmp_path / "plan.sol").objective - stored["objective"]) < 1e-6


def test_compare_makes_its_runs_on_the_cluster(cluster, tmp_path):
    (tmp_path / "toy.lp").write_text("max\n 3 x + 2 y\nst\n x + y <= 4\n x <= 3\ngen\n x y\nend\n")
    flags = "--solvers", "matheur,highs", "--time-limit", 600, "--out", "runs"
    done = shell("compare", "toy.lp", "--scheduler", cluster.scheduler.address, *flags, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    runs = [json.loads(line) for line in (tmp_path / "runs" / "runs.jsonl").read_text().splitlines()]
    assert {(run["solver"], run["objective"]) for run in runs} == {("matheur", 11), ("highs", 11)}
    assert tasks_sent_to(cluster) >= 2


def test_a_lost_scheduler_ends_a_comparison_with_no_traceback(tmp_path):
    distributed = pytest.importorskip("distributed")
    file, here = tmp_path / "scheduler.json", ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", *here, "--port", "0", "--scheduler-file", file]
    with ThreadPoolExecutor() as pool, subprocess.Popen(command) as scheduler:
        try:
            with distributed.Client(scheduler_file=file, timeout=120) as client:
                run = pool.submit(shell, "compare", MODEL, "--scheduler", client.scheduler.address, cwd=tmp_path)
                while not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) and not run.done():
                    time.sleep(0.05)
        finally:
            scheduler.kill()
    done = run.result()
    assert done.returncode == 2 and "was lost" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("scheme", ["nonsense", "tls"])
def test_an_address_that_cannot_be_used_is_named_without_a_traceback(cluster, scheme, tmp_path):
    address = cluster.scheduler.address.replace("tcp", scheme)
    done = shell("solve", MODEL, "--scheduler", address, cwd=tmp_path)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert f"no Dask scheduler answers at {address}" in done.stderr
