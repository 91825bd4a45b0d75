"""The state that the lanes of one solve share: incumbent, pool, bound, trace and stop rules."""

from __future__ import annotations

import math
import os
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from matheur.core.arrays import Array
from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.core.result import PoolEntry, Result, S, Status, Stop
from matheur.core.trace import Contribution, TracePoint, relative_gap
from matheur.search.bounds import Bound, Bounds
from matheur.search.pool import Member, Pool, fingerprint
from matheur.search.space import Space
from matheur.search.state import Cell

STRICT = "MATHEUR_STRICT"  # with this variable set, as in the tests and benchmarks, our own faults are raised
_LEAST_POOL = 20  # methods need this many members, however few the user asks to see
_BENDING = 1e-6  # the share of its cost by which a solution may undercut a true bound, by using up the tolerance


class FalseBoundError(RuntimeError):
    """A bound has passed a checked solution."""


def open_gap(cost: float, bound: float) -> float:
    """The relative gap, which is infinite while there is no solution or no bound."""
    return math.inf if math.isinf(cost - bound) else relative_gap(cost, bound) or 0.0


class Search:
    """Thread-safe. Costs and bounds are always in the minimising sense."""

    def __init__(self, space: Space, options: Options, clock: Clock) -> None:
        self.space, self.options, self.clock = space, options, clock
        self.pool = Pool(max(options.pool_size, _LEAST_POOL))
        self.cost = math.inf
        self.bound = -math.inf
        self.improved_at = 0.0
        self.iterations = 0
        self.trace: list[TracePoint] = []
        self.notes: list[str] = []
        self.details: dict[str, Any] = {}
        self.listeners: list[Callable[[Member], None]] = []  # told of each improvement, under the lock
        self.is_void: Callable[[Member], bool] = lambda _: False  # whether a former member has been withdrawn
        self.is_strict = bool(os.environ.get(STRICT))
        self.has_failed = False  # whether a guarded block of it, or of a search inside it, has
        self.origin = self  # the search to whose model this one only adds rows
        self.cells: dict[object, Cell] = {}  # for `PerSearch` alone
        self.resources = ExitStack()  # closed with the lanes
        self.ended = threading.Event()
        self._stopped_by: Stop | None = None
        self._verdict: Status | None = None
        self._bounds = Bounds()
        self._contributions: defaultdict[str, Contribution] = defaultdict(Contribution)
        self._lock = threading.RLock()

    @property
    def best(self) -> Member | None:
        members = self.pool.members
        return members[0] if members else None

    @property
    def cutoff(self) -> float:
        """Any better solution costs at most this."""
        return self.cutoff_below(self.cost)

    def cutoff_below(self, cost: float) -> float:
        if math.isinf(cost):
            return cost
        return cost - (self.space.step * 0.99 if self.space.step else self.space.tolerance(cost))

    @property
    def gap(self) -> float:
        return open_gap(self.cost, self.bound)

    @property
    def is_infeasible(self) -> bool:
        return self._verdict is Status.INFEASIBLE

    @property
    def done(self) -> bool:
        if self._stopped_by is None:
            stall = self.options.stall
            if self.clock.remaining <= 0:
                self.stop(Stop.TIME_LIMIT)
            elif stall is not None and self.pool.members and self.clock.seconds - self.improved_at >= stall:
                self.stop(Stop.STALL)
        return self._stopped_by is not None

    def stop(self, reason: Stop) -> None:
        with self._lock:
            self._stopped_by = self._stopped_by or reason
        self.ended.set()

    def offer(self, vector: Array, source: str) -> Member | None:
        """Check a candidate and pool it. Returns None if it breaks a rule."""
        cost = self.space.cost_of(vector)
        if cost is None:
            return None
        return self._admit(Member(float(cost), vector.copy(), fingerprint(self.space.identity(vector)), source))

    def _admit(self, member: Member) -> Member | None:
        """Pool what `offer` has checked. A subclass may yet refuse it."""
        with self._lock:
            if self.cost - self.space.tolerance(member.cost) / 2 <= member.cost < self.cost:
                member = replace(member, cost=self.cost)  # rounding noise is no improvement
            self.pool.add(member)
            if member.cost < self.cost:
                self._improve(member)
        return member

    def _improve(self, member: Member) -> None:
        share = self._contributions[member.source]
        share.improvements += 1
        share.gain += self.cost - member.cost if math.isfinite(self.cost) else 0.0
        self.cost, self.improved_at = member.cost, self.clock.seconds
        self.trace.append(TracePoint(self.improved_at, self.space.objective(self.cost), member.source))
        for listener in self.listeners:
            listener(member)
        if self._verdict is Status.INFEASIBLE or self._passes_incumbent(self.bound):
            self._reopen()
        self._settle()

    def _passes_incumbent(self, bound: float) -> bool:
        return bound > self.cost + _BENDING * (1 + abs(self.cost))

    def _reopen(self) -> None:
        """Take back what a new incumbent has disproved."""
        self._verdict, self.bound = None, -math.inf
        if self._stopped_by in (Stop.PROOF, Stop.GAP):
            self._stopped_by = Stop.FINISHED
        while self._passes_incumbent(self._bounds.best.value):
            self._disprove(self._bounds.best)
        self.bound = self._bounds.best.value

    def _disprove(self, bound: Bound) -> None:
        self._bounds.drop(bound.source)
        self.bound = self._bounds.best.value
        value, objective = self.space.objective(bound.value), self.space.objective(self.cost)
        text = f"a checked solution of {objective:.10g} disproved the bound of {value:.10g} from {bound.source}"
        if self.is_strict:
            raise FalseBoundError(text)
        self.note_error(f"{text}, whose bounds were all dropped")

    def withdraw(self, is_void: Callable[[Member], bool]) -> bool:
        """Take members out of the pool, and the trace back to the best that is left. Returns whether any went."""
        with self._lock:
            self.is_void = is_void
            kept = tuple(member for member in self.pool.members if not is_void(member))
            if len(kept) == len(self.pool.members):
                return False
            self.pool.members, before = kept, self.cost
            self.cost = kept[0].cost if kept else math.inf
            if self.cost > before:
                self.trace[:] = [point for point in self.trace if self.space.objective(point.objective) >= self.cost]
                if self._stopped_by in (Stop.PROOF, Stop.GAP, Stop.TARGET):
                    self._stopped_by = Stop.FINISHED
                for listener in self.listeners if kept else ():
                    listener(kept[0])
            return True

    def raise_bound(self, bound: float, source: str) -> None:
        """Record that no solution at all costs less than `bound`. One that does shows that `source` is wrong."""
        with self._lock:
            if self.space.doubt:
                if self.space.lifted(bound) >= self.cutoff:
                    self.stop(Stop.FINISHED)
            elif not self._bounds.believes(source):
                return
            elif self._passes_incumbent(bound):
                self._disprove(Bound(bound, source, self.clock.seconds))
            elif bound == math.inf:
                self._bounds.add(Bound(bound, source, self.clock.seconds))
                self.conclude(Status.INFEASIBLE)
            else:
                self._bounds.add(Bound(min(self.space.lifted(float(bound)), self.cost), source, self.clock.seconds))
                self.bound = self.bound if self._verdict else max(self.bound, self._bounds.best.value)
                self._settle()

    def believes(self, source: str) -> bool:
        """False once a solution has disproved one of its bounds."""
        return self._bounds.believes(source)

    def raise_cutoff_bound(self, bound: float, source: str) -> None:
        """Record a bound that holds only for the solutions that beat the incumbent, and so may pass it."""
        self.raise_bound(min(bound, self.cost), source)

    def conclude(self, verdict: Status, reason: str = "") -> None:
        """Record a proof that the whole problem is infeasible or unbounded."""
        with self._lock:
            if verdict is Status.INFEASIBLE and self.pool.members:
                return
            if self.space.doubt:
                self.stop(Stop.FINISHED)
                return
            self._verdict = verdict
            if reason:
                self.note(reason)
            self.stop(Stop.PROOF)

    def is_near_enough(self, bound: float) -> bool:
        """Whether this bound would meet the gap that the user asked for."""
        if math.isinf(self.cost):
            return False
        is_near_for_library = self.options.library_gap and self.options.library_gap.is_reached(self.cost, bound)
        return open_gap(self.cost, bound) <= self.options.gap or bool(is_near_for_library)

    def _settle(self) -> None:
        if math.isinf(self.cost):
            return
        tolerance, target = self.space.tolerance(self.cost), self.options.target
        if self.bound >= self.cost - 2 * tolerance:
            self.bound = self.cost
            self.stop(Stop.PROOF)
        elif target is not None and self.cost <= self.space.objective(target) + tolerance:
            self.stop(Stop.TARGET)
        elif self.is_near_enough(self.bound):
            self.stop(Stop.GAP)

    def spend(self, source: str, seconds: float, counts: bool = True) -> None:
        """Credit time to a method. If it `counts`, it is one iteration: a sub-MIP, or a slice of a compiled search."""
        with self._lock:
            self._contributions[source].calls += counts
            self._contributions[source].seconds += seconds
            self.iterations += counts
            if self.iterations >= (self.options.iterations or math.inf):
                self.stop(Stop.ITERATIONS)

    def step(self, source: str, text: str) -> None:
        """Put a method's step in the trace."""
        with self._lock:
            if self.pool.members:
                self.trace.append(TracePoint(self.clock.seconds, self.space.objective(self.cost), source, text))

    def note(self, text: str) -> None:
        with self._lock:
            if text not in self.notes:
                self.notes.append(text)

    def note_error(self, text: str) -> None:
        """A note that reaches the result even from a nested search, whose others hold for its own form alone."""
        self.note(text)

    @property
    def root(self) -> Search:
        """The search of the whole solve."""
        return self

    def count(self, name: str, amount: int = 1) -> None:
        with self._lock:
            self.details[name] = self.details.get(name, 0) + int(amount)

    def result(self, decode: Callable[[Array], S]) -> Result[S]:
        with self._lock:
            members = () if self._verdict else self.pool.members[: self.options.pool_size]
            status = Status.OPTIMAL if self.bound >= self.cost else Status.FEASIBLE if members else Status.UNKNOWN
            known = math.isfinite(self.bound) and not self._verdict
            pool = tuple(PoolEntry(self.space.objective(member.cost), decode(member.vector)) for member in members)
            bounds = ((each.seconds, self.space.objective(each.value)) for each in self._bounds.history())
            return Result(
                status=self._verdict or status,
                stopped_by=self._stopped_by or Stop.FINISHED,
                seconds=self.clock.seconds,
                objective=pool[0].objective if pool else None,
                bound=self.space.objective(self.bound) if known else None,
                solution=pool[0].solution if pool else None,
                maximize=self.space.maximize,
                trace=tuple(self.trace) if pool else (),
                bound_trace=tuple(bounds) if known else (),
                pool=pool,
                contributions={source: replace(share) for source, share in self._contributions.items()},
                notes=tuple(self.notes),
                details=dict(self.details),
            )
