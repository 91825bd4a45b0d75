"""One plan that several lanes anneal at once, each on routes that it borrows and brings back."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.routing.methods.graph import Graph
from matheur.routing.vectors import count_routes

_SPARE = 2  # unused vehicles that go with a loan: of each kind, and in all
_NEAR = 20  # neighbours, among which a loan must have one for a customer who is left out to go with it


class Loan(NamedTuple):
    vector: Array
    absent: Array  # optional customers whom nobody serves, and whom this loan alone may take up
    vehicles: Array  # the most routes of each kind
    routes: int  # and in all
    round: int = 0


def loan_of(graph: Graph, vector: Array, rest: Array, absent: Array, lent: list[Loan], spare: int) -> Loan:
    """The routes of `vector`, while those of `rest` stay and the loans `lent` are out.

    It gets up to `spare` more vehicles, and those of the `absent` customers who are near.
    """
    used = graph.used(vector)
    unused = graph.available - used - graph.used(rest) - sum(loan.vehicles for loan in lent)
    unused_in_all = graph.instance.fleet - used.sum() - count_routes(rest) - sum(loan.routes for loan in lent)
    if len(rest) and len(absent):
        near = graph.net.neighbours[absent, :_NEAR]
        absent = absent[np.isin(near, vector).any(axis=1) | ~np.isin(near, rest).any(axis=1)]
    return Loan(
        vector, absent, used + np.minimum(unused, max(spare, _SPARE)), int(used.sum() + min(spare, unused_in_all))
    )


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
                self._free, self._absent, self._loans = vector, self.graph.unserved(vector), dict[int, Loan]()

    def cooled(self, progress: float) -> float:
        """The share of the round that is over."""
        return max(self._tried / self.changes, (progress - self._begun) / max(1e-9, 1 - self._begun))

    def borrow(self, lane: int, customers: float, rng: np.random.Generator) -> Loan | None:
        with self._lock:
            if not len(self._free) and self._loans:
                return None
            if customers >= len(self._free):
                vector, self._free = self._free, self._free[:0]
            else:
                chosen = self.graph.nearby_routes(self._free, customers, rng)
                vector, self._free = self._free[chosen], self._free[~chosen]
            spare = 0 if self.graph.instance.fewest_vehicles else _SPARE
            loan = loan_of(self.graph, vector, self._free, self._absent, list(self._loans.values()), spare)
            self._loans[lane] = loan._replace(round=self.round)
            if len(loan.absent):
                self._absent = np.setdiff1d(self._absent, loan.absent, assume_unique=True)
            return self._loans[lane]

    def bring_back(self, lane: int, loan: Loan, vector: Array, tried: int) -> Array | None:
        """Put `vector` in the loan's place. Returns all the other routes of the plan, or None if the loan lapsed."""
        with self._lock:
            if loan.round != self.round:
                return None
            del self._loans[lane]
            others = np.concatenate([self._free, *(other.vector for other in self._loans.values())])
            self._free = np.concatenate([self._free, vector])
            if self.graph.net.optional:
                dropped = np.setdiff1d(np.append(loan.absent, self.graph.served(loan.vector)), vector)
                self._absent = np.append(self._absent, dropped)
            self._tried += tried
            return others
