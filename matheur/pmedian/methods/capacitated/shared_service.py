"""What the lanes share besides the pool."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from matheur.core.arrays import Array
from matheur.pmedian.instance import Instance, overfilled
from matheur.pmedian.methods.capacitated.areas import Area, Cutter
from matheur.pmedian.service import Service
from matheur.search.search import Search


class SharedService:
    def __init__(self, instance: Instance, search: Search) -> None:
        self.instance, self.search, self.cutter = instance, search, Cutter(instance)
        self.openness = np.zeros(instance.sites)  # in the Lagrangian relaxation, once there is one
        self.is_guided = False
        self._suggestions: deque[tuple[Array, Array]] = deque(maxlen=8)
        self.busy = np.zeros(instance.sites, np.int64)  # how many lanes are at work on each open site
        self._draft: tuple[tuple[float, float], Service] | None = None
        self._lock = threading.RLock()

    @property
    def current(self) -> Service:
        """The best solution or, until there is one, the attempt that came nearest."""
        if best := self.search.best:
            return Service.from_vector(best.vector)
        assert self._draft is not None
        return self._draft[1]

    def offer(self, service: Service, source: str) -> float:
        """Returns its cost, which is infinite if it breaks a rule."""
        if self.instance.p is None:  # a site that serves nobody only costs
            service = replace(service, opened=np.union1d(service.sites, self.instance.must_open))
        if member := self.search.offer(service.vector, source):
            return member.cost
        with self._lock:
            if self.search.best is None:
                faults = self._faults(service)
                if self._draft is None or faults <= self._draft[0]:
                    self._draft = faults, service
        return np.inf

    def _faults(self, service: Service) -> tuple[float, float]:
        """The overload, and how many pairs are out of reach."""
        instance, amounts = self.instance, self.instance.loads[service.customers] * service.shares
        excess = np.bincount(service.sites, amounts, instance.sites) - self.cutter.room
        stranded = np.isinf(instance.metric.pairs(service.customers, service.sites)).sum()
        return float(excess[overfilled(instance, service.sites, amounts)].sum()), float(stranded)

    def patch(self, area: Area, base: Service, better: Service, source: str) -> None:
        """Offer the current solution with `better` in the area or, if that has changed there, `base` with it."""
        with self._lock:
            if (service := area.patched(self.current, better) or area.patched(base, better)) is not None:
                self.offer(service, source)

    def suggest(self, sites: Array, openness: Array) -> None:
        self._suggestions.append((sites, openness.copy()))

    def suggestion(self, rng: np.random.Generator) -> Array:
        """The openness of every site at a recent node of the branching, or else at its root."""
        with self._lock:
            if not self._suggestions:
                return self.openness
            sites, openness = self._suggestions.pop()
        return np.bincount(sites, openness, self.instance.sites)

    def seeds(self, service: Service, count: int, rng: np.random.Generator) -> Array:
        """Open sites to cut an area around. Until there is a solution, the first is one that breaks a rule."""
        seeds = rng.choice(service.opened, count)
        if self.search.best is None:
            amounts = self.instance.loads[service.customers] * service.shares
            stranded = np.isinf(self.instance.metric.pairs(service.customers, service.sites))
            faulty = np.union1d(overfilled(self.instance, service.sites, amounts), service.sites[stranded])
            seeds[0] = rng.choice(faulty if faulty.size else seeds)
        return seeds

    @contextmanager
    def working_on(self, sites: Array) -> Iterator[None]:
        with self._lock:
            self.busy[sites] += 1
        try:
            yield
        finally:
            with self._lock:
                self.busy[sites] -= 1
