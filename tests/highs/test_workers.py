"""Time limits, interrupts and processes. The margins are the product's promises, not speed targets."""

import gc
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import highspy
import psutil
import pytest

import matheur
from matheur.core.compiling import ensure_compiled
from matheur.core.processes import python_process
from matheur.highs import process
from matheur.highs.session import Session
from tests.conftest import ROOT
from tests.oracles import market_split, toy

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture(autouse=True)
def no_workers_yet():
    ensure_compiled("mip")
    process.shut_down()


def timed(model, **options):
    began = time.perf_counter()
    return matheur.solve(model, **options), time.perf_counter() - began


def script(code, **more):
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, timeout=100, **more)


@pytest.mark.parametrize("limit", [0.2, 4])
def test_the_limit_holds_on_a_large_model(data, limit):
    result, seconds = timed(data / "miplib" / "nsr8k.mps.gz", time_limit=limit)
    assert seconds < limit + 0.5 and result.stopped_by == "time_limit" and result.status != "optimal"


@posix
@pytest.mark.parametrize("method", ["auto", "highs"])
@pytest.mark.parametrize("harm", ["suspend", "kill"])
def test_the_best_solution_survives_a_worker_that_hangs_or_dies(method, harm, end_time_in):
    harmed, seen, times = [], [], []

    def harm_workers(improvement):
        seen.append(improvement.objective)
        if not harmed:
            end_time_in(2)
            times.append(time.perf_counter())
            harmed.extend(
                psutil.Process(worker.process.pid) for worker in list(process._alive) if worker not in process._idle
            )
            for worker in harmed:
                getattr(worker, harm)()

    result = matheur.solve(market_split(), method=method, callback=harm_workers)
    assert time.perf_counter() - times[0] < 2.5
    assert result.status == "feasible" and result.objective == min(seen)
    # One that the default had paused itself is woken, and may be kept for the next solve.
    kept = {worker.process.pid for worker in process._idle if worker.is_well}
    assert harmed and not psutil.wait_procs([worker for worker in harmed if worker.pid not in kept], timeout=10)[1]


@posix
def test_ctrl_c_returns_the_best_so_far(interruptible):
    sent = []

    def interrupt():
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    timer = threading.Timer(0.5, interrupt)
    result = matheur.solve(market_split(), callback=lambda _: None if timer.ident else timer.start())
    assert time.perf_counter() - sent[0] < 1
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")


SOLVING = "import matheur, tests.oracles as o; matheur.solve(o.market_split(), callback=lambda _: print(flush=True))"
PAUSING = """
from matheur.highs.process import Worker
worker = Worker()
worker.inbox.get()
worker.suspend()
print(flush=True)
worker.inbox.get()
"""


@pytest.mark.parametrize("code", [SOLVING, PAUSING], ids=["at work", "paused"])
def test_workers_end_with_a_parent_that_is_killed(code):
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
    alive = psutil.wait_procs(workers, timeout=5)[1]
    assert workers and all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)


def test_the_process_that_we_would_suspend_is_python_itself_and_in_our_environment(tmp_path, monkeypatch):
    (tmp_path / "who.py").write_text("import os, sys\ndef main(): print(os.getpid(), sys.prefix)\n")
    monkeypatch.syspath_prepend(tmp_path)
    with python_process("who") as child:
        assert child.stdout.read().decode().strip() == f"{child.pid} {sys.prefix}"


def test_highs_at_its_memory_limit_is_a_failure_of_the_request():
    highs = Mock(**{"getModelStatus.return_value": highspy.HighsModelStatus.kMemoryLimit})
    with pytest.raises(MemoryError):
        Session._run(highs)


def test_a_script_with_no_guard_and_its_own_highs_threads():
    code = """
import highspy, matheur
def own():
    h = highspy.Highs(); h.silent(); h.setOptionValue("threads", 3)
    h.maximize(h.addIntegral(0, 5)); return h.getObjectiveValue()
print(own(), matheur.solve(matheur.Program.from_arrays([-1], upper=2.5, integrality=1)).objective, own())
"""
    finished = script(code)
    assert (finished.stdout.split(), finished.stderr) == (["5.0", "-2.0", "5.0"], "")


def test_a_notebook_with_its_event_loop_and_streams():
    code = """
import asyncio, io, sys, matheur
sys.stdout, sys.stderr, sys.stdin = io.StringIO(), io.StringIO(), None
async def cell():
    return matheur.solve(matheur.Program.from_arrays([-1], upper=2.5, integrality=1), progress=True).objective
print(asyncio.run(cell()), "highs" in sys.stderr.getvalue() or "root LP" in sys.stderr.getvalue(), file=sys.__stdout__)
"""
    assert script(code).stdout.split() == ["-2.0", "True"]


def test_two_threads_solve_at_once():
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda k: matheur.solve(toy(k)).objective, range(6))) == [11, 12, 13, 14, 15, 16]


def test_an_easy_model_loads_nothing_heavy(tmp_path):
    code = """
import sys, matheur
print(*{"numpy", "pyomo"} & set(sys.modules))
matheur.solve(matheur.Program.from_arrays([-1], upper=2.5, integrality=1))
print(*{"numba", "pyomo", "pandas", "matplotlib", "highspy"} & set(sys.modules))
"""
    finished = script(code, env={**os.environ, "MATHEUR_CACHE": str(tmp_path)})
    assert (finished.returncode, finished.stdout.split()) == (0, [])


@posix
def test_five_hundred_solves_leak_nothing():
    def held(solves):
        for offset in range(solves):
            assert matheur.solve(toy(offset), workers=2).objective == 11 + offset
        time.sleep(0.3)
        gc.collect()
        me = psutil.Process()
        workers = len(me.children())
        # Each idle worker has one thread and two pipes here.
        memory = me.memory_info().rss + max(child.memory_info().rss for child in me.children())
        return workers, threading.active_count() - workers, me.num_fds() - 2 * workers, memory

    before, after = held(50), held(500)
    assert after[0] <= before[0] + 3 and after[1] <= before[1] and after[2] <= before[2]
    assert after[3] - before[3] < 20e6
