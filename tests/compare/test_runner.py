import importlib.util
import json
import os
import signal
import sys
import threading
import time

import psutil
import pytest

import matheur
from matheur import InputError, knapsack
from matheur.compare import compare, load
from matheur.knapsack.formulation import to_program
from tests.oracles import brute_force, toy

QUICK = {"time_limit": 20, "workers": 1, "report": False}


def lines(folder):
    return [json.loads(line) for line in (folder / "runs.jsonl").read_text().splitlines()]


def test_every_peer_reaches_the_optimum_in_the_users_sense():
    solvers = {name: name for name in ("matheur", "highs", "highs-parallel", "scip", "cp-sat", "cbc")}
    runs = compare([toy(-100)], {**solvers, "lb": matheur.LocalBranching(exact=True)}, **QUICK).runs.set_index("solver")
    assert runs.error.isna().all() and runs.objective.tolist() == [-89] * 7
    assert runs.index[runs.integral.isna()].tolist() == ["cbc"]


def test_a_model_that_cp_sat_refuses_is_recorded_with_its_reason():
    # No whole numbers meet this equation. CP-SAT 9.15 calls the model invalid, and a later one may prove that.
    program = matheur.Program.from_arrays(
        cost=[1, 1], matrix=[[1.0537, 2.4743]], row_lower=111.19005, row_upper=111.19005, upper=200, integrality=1
    )
    run = compare([program], ["cp-sat"], **QUICK).runs.iloc[0]
    assert run.status == "infeasible" or "MODEL_INVALID" in run.error


def test_a_problem_package_is_served_too():
    instance = knapsack.generate(12, 2)
    runs = compare([instance], ["matheur", "scip"], problem="knapsack", **QUICK).runs
    assert runs.objective.tolist() == [-brute_force(to_program(instance))] * 2


def test_a_crash_a_hang_and_a_lie_count_against_their_solvers():
    def steady(program, seed):
        yield {"x": 1}
        yield [3, 1]

    solvers = {
        "steady": steady,
        "crash": lambda _: os._exit(3),
        "hang": lambda _: time.sleep(99),
        "liar": lambda _: [9, 9],
    }
    comparison = compare([toy()], solvers, time_limit=0.5, patience=1, workers=1)
    assert comparison.runs.status.tolist() == ["feasible", "failed", "failed", "unknown"]
    assert comparison.runs.gap.tolist() == [0, 100, 100, 100]


@pytest.mark.parametrize("kill", [signal.SIGTERM, signal.SIGINT])
def test_a_run_that_is_killed_from_outside_is_made_again(kill, tmp_path, interruptible):
    def killed_once(program):
        if not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), kill)
            time.sleep(99)
        return [3, 1]

    assert compare([toy()], [killed_once], **QUICK).runs.objective.tolist() == [11]


def test_resuming_tries_a_killed_run_again_but_not_a_crash(tmp_path):
    def killed(program):
        return [3, 1] if (tmp_path / "calm").exists() else os.kill(os.getpid(), signal.SIGTERM)

    solvers = {"killed": killed, "crash": lambda _: os._exit(3)}
    first = compare([toy()], solvers, out=tmp_path, **QUICK)
    assert first.summary["best on"].tolist() == [0, 0] and "1 killed from outside" in str(first)
    (tmp_path / "calm").touch()
    for comparison in (compare([toy()], solvers, out=tmp_path, **QUICK), load(tmp_path)):
        assert comparison.runs.status.tolist() == ["feasible", "failed"]
    assert [run["solver"] for run in lines(tmp_path)] == ["killed", "crash", "killed"]


def test_a_run_is_not_overdue_for_the_time_that_it_compiles(tmp_path):
    def compiles_slowly(program):
        from matheur.core import compiling

        compiling.is_compiled, compiling._compile = lambda _: False, lambda _: time.sleep(5)
        compiling.cache.cache_folder = lambda _: tmp_path
        compiling.ensure_compiled("mip")

    runs = compare([toy()], [compiles_slowly], time_limit=0.5, patience=3, workers=1).runs
    assert runs.status.tolist() == ["unknown"]


def test_it_resumes_after_a_torn_line_and_repeats_nothing(tmp_path):
    compare([toy()], ["highs"], seeds=2, out=tmp_path, **QUICK)
    first, log = lines(tmp_path)[0], tmp_path / "runs.jsonl"
    log.write_bytes(log.read_bytes()[:-40])
    assert len(load(tmp_path).runs) == 1
    compare([toy()], ["highs"], seeds=2, out=tmp_path, **QUICK)
    assert lines(tmp_path)[0] == first and [run["seed"] for run in lines(tmp_path)] == [0, 1]
    assert first["hardware"]["cores"] and first["versions"]["highspy"]
    for model, solver, limit, what in (
        (toy(1), "highs", 20, "content of instance"),
        (toy(), matheur.Tabu(), 20, "settings of solver"),
        (toy(), "highs", 19, "time limit"),
    ):
        with pytest.raises(InputError, match=what):
            compare([model], {"highs": solver}, out=tmp_path, **{**QUICK, "time_limit": limit})
    assert len(lines(tmp_path)) == 2


def test_a_missing_peer_gets_its_install_command(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install pyscipopt"):
        compare([toy()], ["scip"])


def test_jobs_never_share_cores():
    with pytest.raises(InputError, match="need more than"):
        compare([toy()], ["highs"], jobs=os.cpu_count() + 1)


def test_each_run_on_a_cluster_is_recorded_once_though_a_worker_dies(cluster, tmp_path):
    marker = tmp_path / "began"

    def slow(program):
        marker.touch()
        time.sleep(1)
        return [3, 1]

    def kill_when_busy(pid):
        for _ in range(600):
            if marker.exists():
                return psutil.Process(pid).kill()
            time.sleep(0.1)

    pid = next(iter(cluster.run(os.getpid).values()))
    killer = threading.Thread(target=kill_when_busy, args=(pid,))
    killer.start()
    compare([toy()], [slow], seeds=4, client=cluster, out=tmp_path, **QUICK)
    killer.join()
    assert pid not in cluster.run(os.getpid).values()
    assert sorted((run["seed"], run["objective"]) for run in lines(tmp_path)) == [(seed, 11) for seed in range(4)]


def test_a_run_has_an_empty_standard_input_that_no_thread_waits_on():
    def reads_its_input(program):
        return [3, 1] if sys.stdin.read() == "" else None

    assert compare([toy()], {"reader": reads_its_input}, time_limit=30).runs.objective.tolist() == [11]
