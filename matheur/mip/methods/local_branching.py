"""Local branching (Fischetti and Lodi 2003)."""

from dataclasses import dataclass

import numpy as np

from matheur.core.errors import InputError, require
from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.mip.first.by_highs import first_solution
from matheur.mip.subsolvers.distance import Distance, distance
from matheur.mip.subsolvers.sub_mip import Attempt, polish, solve_derived
from matheur.mip.subsolvers.whole_model import solve_rest, solve_whole
from matheur.search.pool import Member

SOURCE = "local-branching"


@dataclass(frozen=True)
class LocalBranching:
    """Local branching (Fischetti and Lodi 2003): solve the model within a distance of a solution, and move there.

    radius: how many binaries may change. General integers count by their distance.
    nodes, seconds: the limits of each sub-MIP. By default it gets a tenth of the time limit, and at most 30 seconds.
    shrink, widen: factors on the radius, after a sub-MIP that hits its limit and after one that holds nothing better.
    restarts: strong diversifications before the end. By default 5 if `exact`, and otherwise no limit.
    asymmetric: count only the variables that go from 1 to 0; for models with a constant number of ones.
    exact: end by solving all that the cuts leave, which proves optimality.
    """

    radius: int = 20
    nodes: int | None = 1000
    seconds: float | None = None
    shrink: float = 0.5
    widen: float = 1.5
    restarts: int | None = None
    asymmetric: bool = False
    exact: bool = False

    def __post_init__(self) -> None:
        check_range("radius", self.radius, 1, whole=True)
        check_range("shrink", self.shrink, 0.01, 0.99)
        check_range("widen", self.widen, 1.01, 100)
        for name, least, whole in (("nodes", 1, True), ("seconds", 1e-3, False), ("restarts", 0, True)):
            if getattr(self, name) is not None:
                check_range(name, getattr(self, name), least, whole=whole)

    def run(self, lane: Lane[Program]) -> None:
        start = first_solution(lane)
        if start is not None:
            _Controller(self, lane, start).run()


class _Controller:
    """`remaining` is the model less what is known to hold nothing better than the incumbent."""

    def __init__(self, settings: LocalBranching, lane: Lane[Program], start: Member) -> None:
        self.settings, self.lane, self.reference = settings, lane, start
        program = self.remaining = lane.instance
        # A cut can be reversed only over bounded integers; the others stay free, like continuous variables.
        self.columns = np.flatnonzero(program.integer & (program.upper - program.lower < 1e6))
        if settings.asymmetric:
            wrong = self.columns[(program.upper - program.lower)[self.columns] > 1]
            if wrong.size:
                raise InputError(f"the asymmetric cut needs binary variables, and {program.name(wrong[0])} is not one")
            require(self.columns.size, "the asymmetric cut needs binary variables")
        self.mixed = len(self.columns) < program.size
        # Lanes differ in radius, or they would all do the same.
        self.first_radius = max(1.0, settings.radius * 0.5**settings.asymmetric * (1, 0.5, 2, 1.5)[lane.index % 4])
        seconds = settings.seconds or min(30.0, max(0.2, lane.search.clock.limit / 10))
        self.limits = {"nodes": settings.nodes, "seconds": seconds, "effort": Effort.LEAN}
        self.sound = True  # every cut so far has removed only what is proven to be no better
        self.moved_at = 0.0

    def run(self) -> None:
        settings, search = self.settings, self.lane.search
        restarts = settings.restarts if settings.restarts is not None else 5 if settings.exact else np.inf
        radius, shrunk, widened = self.first_radius, False, False
        while not search.done and self.columns.size:
            best = search.best
            if best and best.cost < self.reference.cost and search.improved_at > self.moved_at:
                self._recentre(best)
                radius, shrunk, widened = self.first_radius, False, False
            delta = self._delta()
            attempt = self._solve(
                delta.between(-np.inf, round(radius)).with_cutoff(search.cutoff_below(self.reference.cost))
            )
            better = attempt.found if attempt.found and attempt.found.cost < self.reference.cost else None
            if search.done:
                break
            if attempt.closed:
                self.remaining = delta.between(round(radius) + 1, np.inf)
            if better:
                self._report(radius, "optimal; cut reversed" if attempt.closed else "better, not proven; cut made tabu")
                if not attempt.closed:
                    self._make_tabu(delta)
                self._recentre(better)
                radius, shrunk, widened = self.first_radius, False, False
            elif not attempt.closed and not shrunk and not widened:
                self._report(radius, "nothing found in the limit; cut dropped, radius shrunk")
                radius, shrunk = max(1.0, radius * settings.shrink), True
            else:
                outcome = (
                    "nothing better; cut reversed" if attempt.closed else "nothing found in the limit; cut dropped"
                )
                self._report(radius, f"{outcome}; {'strong' if widened else 'weak'} diversification")
                if not widened:
                    radius, widened = max(radius + 1, radius * settings.widen), True
                    continue
                restarts -= 1
                if restarts < 0 or not self._jump(max(radius * settings.widen, self.first_radius * settings.widen**2)):
                    break
                radius, shrunk, widened = self.first_radius, False, False
        if settings.exact or restarts >= 0:
            self._close()

    def _recentre(self, member: Member) -> None:
        self.reference, self.moved_at = member, self.lane.search.clock.seconds

    def _delta(self) -> Distance:
        program, reference = self.remaining, self.reference.vector
        columns = self.columns
        if self.settings.asymmetric:
            columns = columns[reference[columns] > program.lower[columns]]
        return distance(program, reference, columns, exact=True)

    def _solve(self, program: Program, **more: int) -> Attempt:
        with self.lane.turn(SOURCE):
            return solve_derived(self.lane, program, SOURCE, **self.limits, **more)  # type: ignore[arg-type]

    def _make_tabu(self, delta: Distance) -> None:
        """Δ >= 1 also removes the points that differ from the reference outside Δ, so those are solved first."""
        if self.mixed or self.settings.asymmetric:
            ball = delta.between(-np.inf, 0).with_cutoff(self.lane.search.cutoff)
            self.sound &= self._solve(ball).closed
        self.remaining = delta.between(1, np.inf)

    def _jump(self, radius: float) -> bool:
        """Take the first solution within a wider radius, even a worse one. False once the cuts leave nothing."""
        self._make_tabu(self._delta())
        span = float((self.remaining.upper - self.remaining.lower)[self.columns].sum())
        while not self.lane.search.done:
            attempt = self._solve(self._delta().between(-np.inf, round(radius)), solutions=1)
            if attempt.found:
                self._recentre(polish(self.lane, attempt.found.vector, SOURCE) or attempt.found)
                self._report(radius, f"new reference of {self.lane.search.space.objective(self.reference.cost):.12g}")
                return True
            if radius >= span:
                break
            radius *= 2
        return False

    def _close(self) -> None:
        search = self.lane.search
        if search.done:
            return
        search.step(SOURCE, "solving all that the cuts leave")
        with self.lane.turn(SOURCE):
            if self.sound and self.columns.size:
                solve_rest(self.lane, self.remaining, SOURCE, effort=Effort.FULL)
            if not search.done:
                solve_whole(self.lane, SOURCE)

    def _report(self, radius: float, text: str) -> None:
        self.lane.search.step(SOURCE, f"radius {round(radius)}: {text}")
