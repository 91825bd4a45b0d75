"""The one clock of a solve."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Runs from the moment it is made. Only the compile of a new installation is left out."""

    def __init__(self, limit: float | None) -> None:
        self.limit = math.inf if limit is None else float(limit)
        self._started = time.perf_counter()
        self._paused_at: float | None = None

    @property
    def seconds(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._started

    @property
    def remaining(self) -> float:
        return self.limit - self.seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._paused_at = paused_at = time.perf_counter()
        try:
            yield
        finally:
            self._started += time.perf_counter() - paused_at
            self._paused_at = None
