"""Where runs are made: on this machine's cores, or on a Dask cluster. Each task's outcome is yielded exactly once."""

import os
import queue
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice
from typing import Any

from matheur.compare.log import KILLED
from matheur.compare.process import supervised

Tasks = Sequence[tuple[int, Callable[[], bytes]]]
Outcomes = Generator[tuple[int, dict[str, Any]], None, None]


def run_locally(tasks: Tasks, patience: float, jobs: int, workers: int) -> Outcomes:
    """Where the system allows it, each job is held to cores of its own."""
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    seats: queue.SimpleQueue[list[int]] = queue.SimpleQueue()
    for job in range(jobs):
        seats.put(cores[job * workers : (job + 1) * workers])
    cancelled = threading.Event()

    def run(task: Callable[[], bytes]) -> dict[str, Any]:
        seat = seats.get()
        try:
            return supervised(task(), patience, seat, cancelled)
        finally:
            seats.put(seat)

    pool = ThreadPoolExecutor(jobs)
    try:
        futures = {pool.submit(run, task): place for place, task in tasks}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def run_on_cluster(tasks: Tasks, patience: float, client: Any) -> Outcomes:
    """Dask starts a lost worker's run again elsewhere. Only a few tasks wait at a time, as each holds its instance."""
    import distributed

    waiting, places = iter(tasks), dict[Any, int]()
    finished = distributed.as_completed(loop=client.loop)

    def submit_more() -> None:
        room = 2 * max(1, sum(client.nthreads().values())) - len(places)
        for place, task in islice(waiting, max(0, room)):
            future = client.submit(supervised, task(), patience, pure=False)
            places[future] = place
            finished.add(future)

    try:
        submit_more()
        for future in finished:
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = {"error": f"{KILLED}: each worker that tried it was lost", "hardware": {}}
            yield places.pop(future), outcome
            submit_more()
    finally:
        client.cancel(list(places))
