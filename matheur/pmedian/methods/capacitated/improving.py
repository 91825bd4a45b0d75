"""The steps by which a lane improves the current solution, and the choice among them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Steps
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods.capacitated import first, moves
from matheur.pmedian.methods.capacitated.areas import MOST_CELLS, Area
from matheur.pmedian.methods.capacitated.exact import solve_area
from matheur.pmedian.methods.capacitated.shared_service import SharedService
from matheur.pmedian.service import Service

_RELOCATION, _REGROUPING, _ASSIGNMENT = "relocation", "regrouping", "reassignment"
_RESTART, _REGIONS = "Lagrangian start", "HiGHS on regions"
_HOPEFUL = 0.4  # the share of what rounding lost that regrouping may win back
_MOST_REGROUPED = 1500  # customers
_WORK_PER_SECOND = 7e8
_STAKE = 5.0  # a little above all claims together, so that the step that gains fastest gets over half of the time
# The shares of annealings in which reach may be passed, and room is cut. Each suits some instances and not others.
_SOFTENED, _HARDENED = 0.7, 0.4
# Ranges, drawn from on a log scale. Hotter annealings lose the solution's shape, and do not find it again in time.
_RELOCATION_HEAT, _RESTART_HEAT, _REGROUPING_HEAT = (0.008, 0.06), (0.002, 0.02), (0.12, 0.5)
_RELOCATED_SITES, _REGROUPED_CUSTOMERS = (6, 30), 250


class AreaSearch:
    def __init__(self, lane: Lane[Instance], shared: SharedService, with_highs: bool) -> None:
        self.lane, self.shared, self.rng = lane, shared, lane.rng
        self.is_whole = not lane.instance.split
        self._region_size, self._gain = 5.0, 0.0
        self._claims: dict[Callable[[], object], float] = {self.relocate: 1.0, self.reassign: 0.15, self.restart: 1.0}
        self._claims |= {self.regroup: 1.5} if self.is_whole else {}
        self._claims |= {self.solve_region: 0.4} if with_highs else {}

    def run(self) -> Steps:
        arms = [Arm(step.__name__, partial(self._gain_of, step), claim) for step, claim in self._claims.items()]
        return self.lane.in_turns(arms, _STAKE)

    def _gain_of(self, step: Callable[[], object]) -> float:
        self._gain = 0.0
        step()
        return self._gain

    def _between(self, low: float, high: float) -> float:
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    @contextmanager
    def _region(self, count: float, per_site: float) -> Iterator[tuple[Service, Area | None]]:
        """About `count` neighbouring open sites, away from other lanes' work, with so many candidates for each."""
        shared, rng, base = self.shared, self.rng, self.shared.current
        opened = base.opened
        count = min(count, (MOST_CELLS / 4 * len(opened) / self.lane.instance.customers) ** 0.5)
        if count < 0.8 * len(opened):
            # Two centres let a site move from where it is least needed to where it is most.
            centres = 2 if count >= 6 and rng.random() < 0.3 else 1
            size, tries = max(1, int(count / centres)), 1 + 2 * bool(shared.busy.any())
            draws = [shared.cutter.neighbours(base, shared.seeds(base, centres, rng), size) for _ in range(tries)]
            opened = min(draws, key=lambda sites: shared.busy[sites].sum())
        with shared.working_on(opened):
            with self.lane.turn("cutting areas", 2e-3):
                sites = shared.cutter.candidates(base, opened, per_site, shared.openness, rng)
                area = shared.cutter.cut(base, opened, sites)
            yield base, area

    def _offer(self, base: Service, area: Area, found: Service | None, source: str) -> None:
        search = self.lane.search
        if found is not None and (search.best is None or area.cost(found) <= area.cost(area.present)):
            before = search.cost
            self.shared.patch(area, base, found, source)
            if search.cost < before < np.inf:
                self._gain += area.cost(area.present) - area.cost(found)

    def _served(self, area: Area, flowing: moves.Flowing | None, source: str) -> Service | None:
        """A service that keeps the rules, from a flow that leaves hope of a better one."""
        if flowing is None or not self.is_whole:
            return flowing.service if flowing else None
        hurdle = area.cost(area.present) if self.lane.search.best else np.inf
        if flowing.cost >= hurdle:
            return None
        found = moves.rounded(self.lane, area, flowing, 25, source)
        if found is not None and area.cost(found) - hurdle > _HOPEFUL * (area.cost(found) - flowing.cost):
            return None
        if len(area.customers) <= _MOST_REGROUPED:
            regrouped = moves.regrouped(self.lane, area, found or flowing.service, 0.2, 1500, source)
            found = min(filter(None, (found, regrouped)), key=area.cost, default=None)
        return found

    def _annealed(self, area: Area, sites: Array, heat: float, effort: float, source: str) -> moves.Flowing | None:
        """Where sites have a reach, it may first be passed at a price, or the sites could hardly move."""
        work = effort * len(sites) * (3000 * len(area.customers) + 1e4 * len(sites))
        work = min(work, _WORK_PER_SECOND * (0.3 + self.lane.spent / 5))  # no step may hold its lane for long
        if self.lane.instance.metric.has_holes and self.rng.random() < _SOFTENED:
            soft = area.softened(self._between(0.05, 0.5))
            if flowing := moves.relocated(self.lane, soft, sites, 3 * heat, work, source):
                sites, work = flowing.service.opened, work / 4
        if self.is_whole and self.rng.random() < _HARDENED:
            # A flow packs sites more tightly than whole customers can, so it also gets to choose under harder terms.
            harder, sites = area.hardened(sites, self.rng)
            flowing = moves.relocated(self.lane, harder, sites, heat, work, source)
            return moves.cheapest_flow(self.lane, area, flowing.service.opened, source) if flowing else None
        return moves.relocated(self.lane, area, sites, heat, work, source)

    def relocate(self) -> None:
        with self._region(self._between(*_RELOCATED_SITES), self.rng.choice([8, 60])) as (base, area):
            if area is not None:
                opened, heat = area.present.opened, self._between(*_RELOCATION_HEAT)
                flowing = self._annealed(area, opened, heat, self._between(0.3, 2), _RELOCATION)
                is_new = flowing is not None and not np.array_equal(flowing.service.opened, opened)
                if is_new or not self.is_whole or self.lane.search.best is None:
                    self._offer(base, area, self._served(area, flowing, _RELOCATION), _RELOCATION)

    def regroup(self) -> None:
        most = _REGROUPED_CUSTOMERS * len(self.shared.current.opened) / self.lane.instance.customers
        with self._region(self._between(4, max(12, most)), 30) as (base, area):
            if area is not None and len(area.customers) <= _MOST_REGROUPED:
                sweeps = int(self._between(1000, 8000))
                found = moves.regrouped(
                    self.lane, area, area.present, self._between(*_REGROUPING_HEAT), sweeps, _REGROUPING
                )
                self._offer(base, area, found, _REGROUPING)

    def reassign(self) -> None:
        """The sites stay, and all customers, or as many as a flow holds, may move."""
        with self._region(np.inf if self.rng.random() < 0.5 else self._between(5, 40), 0) as (base, area):
            if area is not None and (flowing := moves.cheapest_flow(self.lane, area, area.present.opened, _ASSIGNMENT)):
                start = area.present.assignment if self.rng.random() < 0.6 else None
                found = (
                    moves.rounded(self.lane, area, flowing, 100, _ASSIGNMENT, start)
                    if self.is_whole
                    else flowing.service
                )
                self._offer(base, area, found, _ASSIGNMENT)

    def restart(self) -> None:
        """From sites drawn by their openness in the relaxation."""
        shared, instance = self.shared, self.lane.instance
        if not shared.is_guided or (shared.openness > first.RARELY_OPEN).sum() * instance.customers > MOST_CELLS / 2:
            self.relocate()
        else:
            openness = shared.suggestion(self.rng)
            self.start_from(first.drawn(instance, openness, self.rng), np.maximum(openness, shared.openness))

    def start_from(self, sites: Array, openness: Array) -> None:
        """Anneal gently from these sites, among those of some `openness`."""
        shared, lane, base = self.shared, self.lane, self.shared.current
        candidates = np.union1d(np.union1d(sites, base.opened), np.flatnonzero(openness > first.RARELY_OPEN))
        if len(candidates) * lane.instance.customers > MOST_CELLS:
            return
        if area := shared.cutter.cut(base, base.opened, candidates):
            sites = np.searchsorted(candidates, sites)
            if self.rng.random() < 0.3:  # the sites of the cheapest flow need not be the best for whole customers
                flowing = moves.cheapest_flow(lane, area, sites, _RESTART)
            else:
                flowing = self._annealed(area, sites, self._between(*_RESTART_HEAT), self._between(0.07, 0.7), _RESTART)
            self._offer(base, area, self._served(area, flowing, _RESTART), _RESTART)

    def solve_region(self) -> None:
        lane = self.lane
        with self._region(self._region_size, 2) as (base, area):
            if area is not None:
                began, seconds = lane.spent, min(2.0, 0.1 + lane.spent / 20)
                with lane.turn(_REGIONS):
                    found, is_finished = solve_area(lane, area, seconds)
                is_quick = is_finished and lane.spent - began < seconds / 3
                self._region_size = min(
                    max(self._region_size * (1.2 if is_quick else 0.8), 3.0), len(base.opened) + 1.0
                )
                if found is not None and not self.is_whole:
                    flowing = moves.cheapest_flow(lane, area, found.opened, _REGIONS)
                    found = flowing.service if flowing else None
                self._offer(base, area, found, _REGIONS)
