"""HiGHS's tree search on the whole model, run in stretches between a lane's other work."""

import math
import threading
import time
from dataclasses import replace
from typing import Protocol

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Stage
from matheur.mip.subsolvers.whole_model import solve_whole
from matheur.search.guard import guarded
from matheur.search.pool import Member

SOURCE = "highs"


class HighsTree(Protocol):
    seconds: float  # that it has had
    root_lp_seconds: float  # of those, in the root LP

    @property
    def stage(self) -> Stage: ...

    @property
    def claimed_bound(self) -> float:
        """It tells how near the tree is to its end, also where it is not believed until then."""

    @property
    def is_running(self) -> bool: ...

    @property
    def ended(self) -> bool:
        """Whether HiGHS came to an end that settled nothing, so that there is no use in running it again."""

    def run(self, lane: Lane[Program], seconds: float) -> None: ...

    def rest(self) -> None:
        """Stop using the lane's core until the next `run`."""


class PausedTree:
    """Keeps its tree between stretches, in a worker of its own. The lane sleeps while it runs, so they share a core."""

    def __init__(self, lane: Lane[Program], undisturbed: float) -> None:
        """For `undisturbed` seconds it gets no solutions, so it closes an easy model just when plain HiGHS would."""
        self._undisturbed = undisturbed
        self._lane = replace(lane, highs=lane.highs.twin())
        self._thread = threading.Thread(target=self._solve, name="matheur-tree", daemon=True)
        self._error: BaseException | None = None
        self._news: Member | None = None
        self._polled_at = time.perf_counter()
        self.seconds = self.root_lp_seconds = 0.0
        lane.search.listeners.append(self._hand_over)

    def _hand_over(self, member: Member) -> None:
        self._news = member if member.source != SOURCE else None

    @property
    def stage(self) -> Stage:
        return self._lane.highs.stage

    @property
    def claimed_bound(self) -> float:
        return self._lane.highs.claimed_bound

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive() and not self._lane.highs.channel.is_suspended

    @property
    def ended(self) -> bool:
        return self._thread.ident is not None and not self._thread.is_alive()

    def _solve(self) -> None:
        try:
            with guarded(self._lane.search, SOURCE):
                solve_whole(self._lane, SOURCE, poll=self._poll)
        except BaseException as error:
            self._error = error

    def _poll(self) -> None:
        news, before, self._polled_at = self._news, self._polled_at, time.perf_counter()
        if not self.is_running:
            return
        self.root_lp_seconds += (self._polled_at - before) * (self.stage is Stage.ROOT_LP)
        if news is not None and self._lane.search.clock.seconds > self._undisturbed:
            self._news = None
            self._lane.highs.inject(news.vector)

    def run(self, lane: Lane[Program], seconds: float) -> None:
        began = time.perf_counter()
        if self._thread.ident is None:
            self._thread.start()
        self._lane.highs.channel.resume()
        self._thread.join(None if math.isinf(seconds) else seconds)
        if self._error:
            raise self._error
        self.seconds += time.perf_counter() - began
        lane.search.spend(SOURCE, time.perf_counter() - began, counts=False)

    def rest(self) -> None:
        self._lane.highs.channel.suspend()


class RestartedTree:
    """Starts afresh for each stretch, and repeats all the work of the earlier ones. Its runs are repeatable."""

    stage, claimed_bound, root_lp_seconds, is_running, ended = Stage.PRESOLVE, -math.inf, 0.0, False, False

    seconds = 0.0

    def run(self, lane: Lane[Program], seconds: float) -> None:
        self.seconds, least_work = self.seconds + seconds, lane.highs.work + seconds
        with guarded(lane.search, SOURCE) as guard, lane.turn(SOURCE):
            solve_whole(lane, SOURCE, seconds=self.seconds)
        lane.highs.work = max(lane.highs.work, least_work)  # or one that ends at once would use up the iterations
        self.ended = guard.failed

    def rest(self) -> None:
        """Nothing runs between stretches."""


def solve_briefly(lane: Lane[Program], seconds: float) -> None:
    """For a tiny model, on which HiGHS's own heuristics would take longer than its tree."""
    began = time.perf_counter()
    with guarded(lane.search, SOURCE):
        solve_whole(lane, SOURCE, seconds=seconds, effort=Effort.TINY)
    lane.search.spend(SOURCE, time.perf_counter() - began, counts=not lane.instance.integer.any())
