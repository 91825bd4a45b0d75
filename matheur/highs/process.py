"""Starting, reusing and ending worker processes."""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import threading
from functools import cached_property
from typing import Any

from matheur.core.processes import python_process

_MOST_IDLE = 8


class Worker:
    """A child process that talks in pickles. Its messages arrive in `inbox`, and `("gone", None)` is the last."""

    def __init__(self, module: str = "matheur.highs.worker") -> None:
        self.process = python_process(module, stderr=subprocess.DEVNULL)
        self.inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.ready = self.holds_models = False
        self._guardian: Worker | None = None
        self._sending = threading.Lock()
        threading.Thread(target=self._receive, name="matheur-inbox", daemon=True).start()
        _alive.add(self)

    def _receive(self) -> None:
        assert self.process.stdout and self.process.stdin
        # A worker that is killed can leave any fragment of a message.
        with contextlib.suppress(Exception), self.process.stdout as stream:
            while True:
                self.inbox.put(pickle.load(stream))
        self.kill()
        self.inbox.put(("gone", None))
        with contextlib.suppress(OSError):
            self.process.stdin.close()

    def send(self, action: str, payload: Any = None) -> None:
        """A dead worker takes nothing; the caller learns of it from the inbox."""
        assert self.process.stdin
        with self._sending, contextlib.suppress(OSError, ValueError):
            self.process.stdin.write(pickle.dumps((action, payload), pickle.HIGHEST_PROTOCOL))
            self.process.stdin.flush()

    @cached_property
    def _handle(self) -> Any:
        import psutil

        return psutil.Process(self.process.pid)

    @property
    def is_well(self) -> bool:
        """One that was stopped between requests would stall the next solve."""
        return self.process.poll() is None and self._handle.status() != "stopped"

    def suspend(self) -> None:
        """HiGHS has no pause of its own that it would notice in presolve or the root LP."""
        import psutil

        if self._guardian is None:
            self._guardian = Worker("matheur.highs.guardian")
            self._guardian.send("watch", self.process.pid)
        with contextlib.suppress(psutil.Error):
            self._handle.suspend()

    def resume(self) -> None:
        import psutil

        with contextlib.suppress(psutil.Error):
            self._handle.resume()

    def dismiss_guardian(self) -> None:
        guardian, self._guardian = self._guardian, None
        if guardian is not None:
            guardian.kill()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        _alive.discard(self)
        self.dismiss_guardian()


_alive: set[Worker] = set()
_idle: list[Worker] = []


def lease() -> Worker:
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return Worker()
        if worker.process.poll() is None:
            return worker


def release(worker: Worker) -> None:
    """Keep a worker that has no request in hand for the next solve."""
    if len(_idle) < _MOST_IDLE and worker.is_well:
        worker.dismiss_guardian()
        if worker.holds_models:
            worker.send("forget")
            worker.holds_models = False
        _idle.append(worker)
    else:
        worker.kill()


def prestart(count: int) -> None:
    """Let workers load while the model is still being read."""
    while len(_idle) < min(count, _MOST_IDLE):
        _idle.insert(0, Worker())


@atexit.register
def shut_down() -> None:
    _idle.clear()
    for worker in list(_alive):
        worker.kill()


def _forget_in_fork() -> None:
    """The workers stay the parent's, and must see their input close when the parent goes."""
    with open(os.devnull, "wb") as nothing:
        for worker in _alive:
            if worker.process.stdin and not worker.process.stdin.closed:
                os.dup2(nothing.fileno(), worker.process.stdin.fileno())
    _idle.clear()
    _alive.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_in_fork)
