"""HiGHS's tree search on the whole model, run in stretches between a lane's other work."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.whole_model import solve_whole

SOURCE = "highs"
_BOUNDS_IN_ROOT = 2  # HiGHS reports one bound before its root LP, so only a second shows that the LP is behind it


class HighsTree(Protocol):
    seconds: float  # that it has had
    was_given_up: bool  # so its next stretch starts from nothing

    @property
    def ended(self) -> bool:
        """Whether HiGHS came to an end that settled nothing, so that there is no use in running it again."""

    def run(self, seconds: float) -> None: ...

    def rest(self) -> None:
        """Stop using the lane's core until the next `run`."""


class PausedTree:
    """Keeps its tree between stretches, in a worker of its own. The lane sleeps while it runs, so they share a core."""

    def __init__(self, lane: Lane[Program], undisturbed: float, patience: Callable[[float, bool], float]) -> None:
        """For `undisturbed` seconds it gets no solutions, so it closes an easy model just when plain HiGHS would.

        `patience` takes the tree's seconds so far and whether it is still in its root LP. It returns the seconds to
        wait for a pause to take hold.
        """
        self._undisturbed, self._patience = undisturbed, patience
        self._lane = replace(lane, highs=lane.highs.twin())
        self._thread: threading.Thread | None = None
        self._dropped = self._running = False
        self._error: BaseException | None = None
        self._news: Member | None = None
        self.seconds, self.was_given_up = 0.0, False
        lane.search.listeners.append(self._hand_over)

    def _hand_over(self, member: Member) -> None:
        self._news = member if member.source != SOURCE else None

    @property
    def ended(self) -> bool:
        return self._thread is not None and not self._thread.is_alive() and not self._dropped

    def _solve(self) -> None:
        try:
            solve_whole(self._lane, SOURCE, poll=self._poll)
        except BaseException as error:
            self._error = error

    def _poll(self) -> bool:
        news = self._news
        if news is not None and self._lane.search.clock.seconds > self._undisturbed:
            self._news = None
            self._lane.highs.inject(news.vector)
        return self._dropped

    def run(self, seconds: float) -> None:
        search, began = self._lane.search, time.perf_counter()
        if self._thread is None or (self._dropped and not self._thread.is_alive()):
            self._dropped = False
            self._thread = threading.Thread(target=self._solve, name="matheur-tree", daemon=True)
            self._thread.start()
        self.was_given_up, self._running = False, True
        self._lane.highs.resume()
        self._thread.join(None if math.isinf(seconds) else seconds)
        if self._error:
            raise self._error
        self.seconds += time.perf_counter() - began
        search.spend(SOURCE, time.perf_counter() - began, counts=False)

    def rest(self) -> None:
        """HiGHS does not look up during its root LP, so if that goes on, the tree is given up."""
        if not self._running:
            return
        highs, self._running = self._lane.highs, False
        deadline = time.perf_counter() + self._patience(self.seconds, highs.bounds_heard < _BOUNDS_IN_ROOT)
        highs.pause()
        while self._thread and self._thread.is_alive() and not highs.paused.wait(0.01):
            if time.perf_counter() > deadline and not self._dropped:
                self._dropped = self.was_given_up = True
                highs.channel.abort()


class RestartedTree:
    """Starts afresh for each stretch, and repeats all the work of the earlier ones. Its runs are repeatable."""

    was_given_up = ended = False

    def __init__(self, lane: Lane[Program]) -> None:
        self._lane, self.seconds = lane, 0.0

    def run(self, seconds: float) -> None:
        self.seconds += seconds
        with self._lane.turn(SOURCE):
            solve_whole(self._lane, SOURCE, seconds=self.seconds)

    def rest(self) -> None:
        """Nothing runs between stretches."""
