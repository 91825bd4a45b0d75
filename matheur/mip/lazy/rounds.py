"""Runs any method on the model with the lazy rows so far, until it is misled by one that it lacks.

That model is a relaxation, and stays as it is for the round. So presolve and reduced-cost fixing are
valid inside the round, and its bounds hold for the user's model.
"""

import threading
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from matheur.analysis.analysis import ANALYSIS
from matheur.core.arrays import Array
from matheur.core.checker import is_feasible
from matheur.core.program import Program
from matheur.core.result import Status, Stop
from matheur.engine.lane import Lane, Method, new_lane
from matheur.engine.run import run_method
from matheur.mip.lazy.judge import Judge
from matheur.search.nested_search import NestedSearch
from matheur.search.pool import Member

_TICK = 0.02
# Early solutions give poor rows, and each call costs the user's time. So a round's best is shown once it has stood
# for so many seconds, or nothing has been shown for so many; and at once in the solve's last second.
_SETTLED, _LONGEST_UNSHOWN, _LAST_SECONDS = 0.15, 1.0, 1.0
_RUNNERS_UP = 3  # of a round's earlier solutions, that are shown when its best is refused
_FIRST_PATIENCE, _PATIENCE_GROWTH = 0.3, 1.15


def patiences() -> Iterator[float]:
    """The seconds that each round in turn may have, though misled. A better relaxed solution gives better rows."""
    patience = _FIRST_PATIENCE
    while True:
        yield patience
        patience *= _PATIENCE_GROWTH


class Round(NestedSearch):
    """Its pool may hold what the lazy function would refuse. Only what that accepts reaches the user's search."""

    def __init__(self, lane: Lane[Program], judge: Judge, program: Program, *, proves: bool = True) -> None:
        """`program` must hold every solution that beats the incumbent, if the round `proves` anything."""

        def cost_of(vector: Array) -> float | None:
            return judge.plain_space.cost_of(vector) if is_feasible(program, vector) else None

        super().__init__(lane.search, replace(judge.plain_space, cost_of=cost_of), self._found, 0.0 if proves else None)
        self._lane, self._judge, self._program = lane, judge, program
        self.origin = lane.search.origin
        ANALYSIS.of(self, program, ANALYSIS.of(lane.search, lane.instance).axes_at(np.arange(program.size)))
        self._unshown: list[Member] = []
        self._began = self._shown_at = self.clock.seconds
        self.is_misled = self.is_unbounded = False

    def run(self, method: Method, count: int = 1, patience: float = 0.0) -> None:
        """On `count` lanes. Once misled, it ends as soon as it has had `patience` seconds."""
        errors: list[BaseException] = []

        def work(lane: Lane[Program]) -> None:
            try:
                run_method(method, lane)
            except BaseException as error:
                errors.append(error)

        self._take_incumbent()
        lanes = [new_lane(self._program, self, index, count, self._lane.hint, self._lane) for index in range(count)]
        threads = [threading.Thread(target=work, args=(lane,), name="matheur-round", daemon=True) for lane in lanes]
        try:
            for thread in threads:
                thread.start()
            while not self.done and not errors and (alive := [thread for thread in threads if thread.is_alive()]):
                alive[0].join(_TICK)
                if not self.options.repeatable:
                    self._look(patience)
            self.stop(Stop.FINISHED)
            self._show()
            for thread in threads:
                thread.join(None if self.options.repeatable else 5 * _TICK)
        finally:
            self.stop(Stop.FINISHED)
            for lane in lanes:
                lane.highs.channel.close()
                self._lane.highs.work += lane.highs.work
        self._show()
        for error in errors:
            raise error

    def _take_incumbent(self) -> None:
        if (best := self.parent.best) and best.cost < self.cost:
            self.offer(best.vector, best.source)

    def _found(self, member: Member) -> None:
        if member.cost < self.parent.cost:
            self._unshown.append(member)

    def _look(self, patience: float) -> None:
        now = self.clock.seconds
        is_late = now - self._shown_at > _LONGEST_UNSHOWN or self.clock.remaining < _LAST_SECONDS
        if is_late or now - self.improved_at > _SETTLED:
            self._show()
        self._take_incumbent()
        if self.is_misled and now - self._began >= patience:
            self.stop(Stop.FINISHED)

    def _show(self) -> None:
        members = [self._unshown.pop() for _ in range(len(self._unshown))]
        for member in members[: 1 + _RUNNERS_UP]:
            if member.cost >= self.parent.cost:
                break
            self._shown_at = self.clock.seconds
            self.is_misled |= self.parent.offer(member.vector, member.source) is None
        if self.cost < self.parent.cost and not self._unshown and (best := self.best):
            self.is_misled |= not self._judge.meets_known_rows(best.vector)

    def spend(self, source: str, seconds: float, counts: bool = True) -> None:
        """A repeatable run looks between its steps, and not by the clock."""
        if self.options.repeatable and counts:
            self._show()
            if self.is_misled:
                self.stop(Stop.FINISHED)
        super().spend(source, seconds, counts)

    def conclude(self, verdict: Status, reason: str = "") -> None:
        """Rows that are still to come may bound what is unbounded now."""
        self.is_unbounded = verdict is Status.UNBOUNDED
        if self.is_unbounded:
            self.stop(Stop.FINISHED)
        else:
            super().conclude(verdict, reason)

    def note(self, text: str) -> None:
        self.parent.note(text)
