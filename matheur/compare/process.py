"""One run in a process of its own, so that no crash, hang or leak of a solver reaches the next."""

import contextlib
import math
import os
import pickle
import platform
import queue
import threading
import time
from typing import Any, BinaryIO

import psutil

from matheur.compare.log import KILLED, was_killed
from matheur.compare.solvers import library_versions, problem_of, run_solver
from matheur.core import compiling
from matheur.core.machine import processor_name, usable_cores
from matheur.core.result import Stop, strict_json
from matheur.highs.process import Worker
from matheur.highs.worker import answering, listening

_SET_UP_SECONDS = 600.0  # for imports, a first compile and building a peer's model
_MOST_POINTS = 300
# Exit statuses after taskkill, os.kill and a closed console; or after SIGHUP, SIGINT, SIGKILL and SIGTERM.
_KILLS = (1, 15, 0xC000013A) if os.name == "nt" else (-1, -2, -9, -15)


def supervised(
    task: bytes, patience: float, cores: list[int] | None = None, cancelled: threading.Event | None = None
) -> dict[str, Any]:
    """What the run found, or its `error`. It is killed `patience` seconds after its clock starts, compiles aside.

    A run that is killed from outside gets one more try: more would not help one that is killed for its memory.
    """
    cancelled = cancelled or threading.Event()
    outcome = _attempt(task, patience, cores, cancelled)
    return _attempt(task, patience, cores, cancelled) if was_killed(outcome) and not cancelled.is_set() else outcome


def _attempt(task: bytes, patience: float, cores: list[int] | None, cancelled: threading.Event) -> dict[str, Any]:
    worker = Worker("matheur.compare.process")
    family: set[psutil.Process] = set()
    record: dict[str, Any] = {}
    deadline, peak, seconds_left = time.monotonic() + _SET_UP_SECONDS, 0, 0.0
    try:
        worker.send("run", (task, cores))
        while not record and not cancelled.is_set():
            with contextlib.suppress(psutil.Error):
                child = psutil.Process(worker.process.pid)
                members = [child, *child.children(recursive=True)]
                family.update(members)
                peak = max(peak, sum(member.memory_info().rss for member in members))
            try:
                kind, payload = worker.inbox.get(timeout=0.5)
            except queue.Empty:
                kind, payload = "", None
            if kind == "began":
                deadline = time.monotonic() + patience
            elif kind == "compiling" and payload:
                seconds_left, deadline = deadline - time.monotonic(), time.monotonic() + _SET_UP_SECONDS
            elif kind == "compiling":
                deadline = time.monotonic() + seconds_left
            elif kind == "record":
                record = payload
            elif kind == "gone":
                status = worker.process.returncode
                record = {"error": f"{KILLED if status in _KILLS else 'its process ended'} with status {status}"}
            elif time.monotonic() > deadline:
                record = {"error": "it ran far past its time limit and was killed"}
    finally:
        for member in family:
            with contextlib.suppress(psutil.Error):
                member.kill()
        worker.kill()
    return {**record, "peak_bytes": peak, "versions": library_versions(), "hardware": hardware()}


def hardware() -> dict[str, Any]:
    return {
        "processor": processor_name(),
        "cores": usable_cores(),
        "memory_gib": round(psutil.virtual_memory().total / 2**30),
        "system": platform.system(),
        "python": platform.python_version(),
    }


def main() -> None:
    send, requests = answering(), listening()
    _, (task, cores) = pickle.load(requests)
    if cores and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, cores)
    compiling.watchers.append(lambda has_begun: send("compiling", has_begun))
    try:
        problem, instance, engine, options = pickle.loads(task)
        threading.Thread(target=_end_with_parent, args=(requests,), daemon=True).start()
        result, traces = run_solver(problem_of(problem), instance, engine, options, lambda: send("began", None))
        if result.stopped_by is Stop.INTERRUPT:
            raise KeyboardInterrupt
        points = [[point.seconds, point.objective, point.source] for point in result.trace if not point.step]
        stride = math.ceil(len(points) / _MOST_POINTS) or 1
        record = {**result.to_json(), "trace": [*points[:-1:stride], *points[-1:]] if traces else None}
        del record["solution"], record["format_version"], record["gap"]
        strict_json(record)
    except KeyboardInterrupt:
        record = {"error": f"{KILLED}: it was interrupted"}
    except BaseException as error:
        record = {"error": f"{type(error).__name__}: {error}"}
    send("record", record)


def _end_with_parent(requests: BinaryIO) -> None:
    os.read(requests.fileno(), 1)
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            child.kill()
    os._exit(1)
