"""A structure's own search under one binding, which any lane may take a step further."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from typing import Any

from matheur.core.clock import Clock
from matheur.core.program import Program
from matheur.core.result import Stop
from matheur.engine.lane import Lane, new_lane
from matheur.engine.matches import Binding
from matheur.engine.portfolio import Signal
from matheur.search.nested_search import NestedSearch
from matheur.search.pool import Member


class _TurnClock(Clock):
    """Runs only in a search's turns, so that steps which grow with its time stay short while it gets little."""

    def __init__(self, whole: Clock) -> None:
        super().__init__(whole.limit)
        self._whole, self._paused_at, self._turns, self._lock = whole, self._started, 0, threading.Lock()

    @property
    def remaining(self) -> float:
        return self._whole.remaining

    @contextmanager
    def running(self) -> Iterator[None]:
        self._count(1)
        try:
            yield
        finally:
            self._count(-1)

    def _count(self, turns: int) -> None:
        with self._lock:
            now, self._turns = time.perf_counter(), self._turns + turns
            self._started, self._paused_at = now - self.seconds, None if self._turns else now


class PlanSearch(NestedSearch):
    """It outlives the lanes of a lazy round, so each of its own lanes has its own HiGHS."""

    clock: _TurnClock

    def __init__(
        self, host: Lane[Program], name: str, binding: Binding, shift: float | None, forward: Callable[[Member], object]
    ) -> None:
        origin = host.search.origin
        super().__init__(origin, binding.space, forward, shift, name, _TurnClock(origin.clock))
        self.binding, self._channels = binding, self.root.resources.enter_context(ExitStack())
        self._free: dict[int, tuple[Lane[Any], Iterator[object]]] = {}
        self._indices = count()

    def advance(self, host: Lane[Program]) -> None:
        """On the first of its lanes that is free, since that one has the bound and the proof."""
        with self._lock:
            lane, steps = self._free.pop(min(self._free)) if self._free else self._new_lane(host)
        work = lane.highs.work
        with self.clock.running():
            is_over = next(steps, Signal.OVER) is Signal.OVER
        host.highs.work += lane.highs.work - work
        with self._lock:
            self._free[lane.index] = lane, steps
        if is_over:
            self.stop(Stop.FINISHED)

    def _new_lane(self, host: Lane[Program]) -> tuple[Lane[Any], Iterator[object]]:
        """It counts on all lanes but one, which HiGHS's tree may keep."""
        lane = new_lane(self.binding.instance, self, next(self._indices), max(1, host.count - 1), host=host)
        self._channels.callback(lane.highs.channel.close)
        return lane, self.binding.search(lane)

    def close(self) -> None:
        self.stop(Stop.FINISHED)
        self._channels.close()

    def spend(self, source: str, seconds: float, counts: bool = True) -> None:
        """Its steps may be far shorter than a move, so the specialist counts iterations by their time."""
        super().spend(source, seconds, counts=False)

    def _pass_bound(self) -> None:
        """Under the match's name, so that a solution which disproves it discards all that the match has claimed."""
        if self._shift is not None:
            self.parent.raise_bound(self.bound + self._shift, self._credited)
