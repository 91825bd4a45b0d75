"""HiGHS's tree on the whole model, which a lane can run in stretches without losing it."""

import math
import threading
import time
from dataclasses import replace

from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.whole_model import solve_whole

SOURCE = "highs"


class Tree:
    """It has a worker and a thread of its own. The lane sleeps while it runs, so the two share one core."""

    def __init__(self, lane: Lane[Program], undisturbed: float) -> None:
        """For `undisturbed` seconds it gets no solutions, so it closes an easy model just when plain HiGHS would."""
        self._undisturbed = undisturbed
        self._lane = replace(lane, highs=lane.highs.twin())
        self._thread: threading.Thread | None = None
        self._dropped = self._running = False
        self._error: BaseException | None = None
        self._news: Member | None = None
        self.seconds = 0.0
        self.cost_of_restart = 0.0  # the seconds that a tree which was given up should get, if it gets any
        lane.search.listeners.append(self._hand_over)

    def _hand_over(self, member: Member) -> None:
        self._news = member if member.source != SOURCE else None

    @property
    def ended(self) -> bool:
        """Whether HiGHS came to an end that settled nothing, so that there is no use in running it again."""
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
        self.cost_of_restart, self._running = 0.0, True
        self._lane.highs.resume()
        self._thread.join(None if math.isinf(seconds) else seconds)
        if self._error:
            raise self._error
        self.seconds += time.perf_counter() - began
        search.spend(SOURCE, time.perf_counter() - began, counts=False)

    def rest(self) -> None:
        """Pause the tree. HiGHS does not look up during its root LP, so if that goes on, the tree is given up."""
        if not self._running:
            return
        in_a_slow_root = self._lane.instance.matrix.nnz > 50_000 and self._lane.highs.bounds_heard < 2
        highs, deadline = self._lane.highs, time.perf_counter() + (0.05 if in_a_slow_root else max(1.0, self.seconds))
        self._running = False
        highs.pause()
        while self._thread and self._thread.is_alive() and not highs.paused.wait(0.01):
            if time.perf_counter() > deadline and not self._dropped:
                self._dropped, self.cost_of_restart = True, 1 + 2 * self.seconds
                highs.channel.abort()
