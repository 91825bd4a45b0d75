"""One request at a time to one worker, which is replaced if it hangs or dies."""

import queue
import threading
import time
from collections.abc import Callable
from typing import Any

from matheur.core.errors import MatheurError
from matheur.highs import process

_POLL = 0.02
_PATIENCE = 1.0  # HiGHS can take this long to see a stop; starting a new worker is cheaper than waiting longer
_ENDED = "its worker process ended, perhaps for lack of memory"


class Channel:
    def __init__(self, stopped: Callable[[], bool]) -> None:
        """`stopped` says when the whole solve is over."""
        self._stopped = stopped
        self._worker: process.Worker | None = None
        self._busy = False
        self._closed = False
        self._suspended: process.Worker | None = None
        self._twins: list[Channel] = []
        self._lock = threading.Lock()
        self.generation = 0  # changes with the worker, whose warm LP goes with it
        self.failure = ""

    def send(self, action: str, payload: Any = None) -> None:
        if (worker := self._worker) is not None and self._busy and worker.ready and not self.is_suspended:
            worker.send(action, payload)

    def request(
        self,
        action: str,
        arguments: dict[str, Any],
        seconds: float,
        on_message: Callable[[str, Any], object] | None = None,
        poll: Callable[[], object] | None = None,
    ) -> Any:
        """The worker's answer, or None. `poll` is called often, and stops the request by returning true."""
        with self._lock:
            if self._closed or self._stopped():
                return None
            worker = self._worker = self._worker or process.lease()
            self._busy = True
        self.failure = ""
        try:
            if not worker.ready and not self._await_ready(worker):
                return None
            self.resume()  # or a long request would fill the pipe, and this thread would wait there
            worker.send(action, arguments)
            worker.holds_models |= action in ("lp", "presolve")
            return self._await_answer(worker, time.monotonic() + seconds, on_message, poll)
        finally:
            if self._busy:
                self._discard()

    def _await_ready(self, worker: process.Worker) -> bool:
        while not self._stopped():
            try:
                kind, payload = worker.inbox.get(timeout=_POLL)
            except queue.Empty:
                continue
            if kind == "broken":
                raise MatheurError(f"the HiGHS worker could not start: {payload}")
            worker.ready = kind == "ready"
            self.failure = "" if worker.ready else _ENDED
            return worker.ready
        self._busy = False
        return False

    def _await_answer(
        self,
        worker: process.Worker,
        deadline: float,
        on_message: Callable[[str, Any], object] | None,
        poll: Callable[[], object] | None,
    ) -> Any:
        stopping = False
        while True:
            try:
                kind, payload = worker.inbox.get(timeout=_POLL)
            except queue.Empty:
                kind, payload = "", None
            if kind in ("answer", "error"):
                self._busy = False
                self.failure = payload if kind == "error" else ""
                return payload if kind == "answer" else None
            if kind == "gone":
                self.failure = "" if self._closed else _ENDED
                return None
            if kind and on_message:
                on_message(kind, payload)
            now, over = time.monotonic(), self._stopped()
            if not stopping and (over or now > deadline or (poll and poll())):
                stopping, deadline = True, now + _PATIENCE
                self.resume()
                worker.send("stop")
            if over:
                deadline = min(deadline, now + 0.05)
            if stopping and now > deadline and worker.inbox.empty():
                return None

    @property
    def is_suspended(self) -> bool:
        return self._suspended is not None and self._suspended is self._worker

    def suspend(self) -> None:
        """Take the core from the request in hand, if there is one, until `resume`. Its time limit runs on."""
        with self._lock:
            if self._worker is not None and self._busy and self._worker.ready and not self.is_suspended:
                self._worker.suspend()
                self._suspended = self._worker

    def resume(self) -> None:
        worker, self._suspended = self._suspended, None
        if worker is not None:
            worker.resume()

    def twin(self) -> "Channel":
        """A channel to another worker, which closes with this one."""
        twin = Channel(self._stopped)
        self._twins.append(twin)
        return twin

    def _discard(self) -> None:
        with self._lock:
            worker, self._worker, self._busy = self._worker, None, False
            self.generation += 1
        if worker is not None:
            worker.kill()

    def close(self) -> None:
        """Give the worker back, or kill it if it is still at work. Any thread may call this."""
        for twin in self._twins:
            twin.close()
        with self._lock:
            self._closed = True
            self.resume()
            if self._worker is not None and not self._busy:
                process.release(self._worker)
                self._worker = None
        self._discard()
