"""One plan that several lanes anneal at once, each on routes that it borrows and brings back."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.routing.methods.graph import Graph, count_routes

_SPARE = 2  # unused vehicles that go with a loan


class Loan(NamedTuple):
    vector: Array
    vehicles: int
    round: int


class SharedPlan:
    """Changes to disjoint sets of routes do not interact, so every lane's work counts towards the one plan.

    The plan cools once in each round. A round ends after its changes or with the solve, whichever comes first.
    """

    def __init__(self, graph: Graph, vector: Array, changes: float, progress: float) -> None:
        self.graph = graph
        self.round = -1
        self._lock = threading.Lock()
        self.restart(self.round, vector, changes, progress)

    def restart(self, ended: int, vector: Array, changes: float, progress: float) -> None:
        """Begin the round after `ended`, unless another lane has. Loans that are still out lapse."""
        with self._lock:
            if ended == self.round:
                self.round += 1
                self.changes, self._tried, self._begun = changes, 0, progress
                self._free, self._loans = vector, dict[int, Loan]()

    def cooled(self, progress: float) -> float:
        """The share of the round that is over."""
        return max(self._tried / self.changes, (progress - self._begun) / max(1e-9, 1 - self._begun))

    def borrow(self, lane: int, customers: float, rng: np.random.Generator) -> Loan | None:
        with self._lock:
            if not len(self._free):
                return None
            instance = self.graph.instance
            in_use = count_routes(self._free) + sum(loan.vehicles for loan in self._loans.values())
            spare = 0 if instance.fewest_vehicles else min(_SPARE, instance.fleet - in_use)
            if customers >= len(self._free):
                vector, self._free = self._free, self._free[:0]
            else:
                chosen = self.graph.nearby_routes(self._free, customers, rng)
                vector, self._free = self._free[chosen], self._free[~chosen]
            self._loans[lane] = Loan(vector, count_routes(vector) + spare, self.round)
            return self._loans[lane]

    def bring_back(self, lane: int, loan: Loan, vector: Array, tried: int) -> Array | None:
        """Put `vector` in the loan's place. Returns all the other routes of the plan, or None if the loan lapsed."""
        with self._lock:
            if loan.round != self.round:
                return None
            del self._loans[lane]
            others = np.concatenate([self._free, *(other.vector for other in self._loans.values())])
            self._free = np.concatenate([self._free, vector])
            self._tried += tried
            return others
