"""The compact radius formulation of a subproblem (Cornuéjols, Nemhauser and Wolsey 1980; Elloumi 2010)."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.pmedian.methods.subproblem import Subproblem


class RadiusModel:
    """A binary for each site; and for each distinct cost on a customer's list, a variable for "pays more than this".

    That variable is at least the one before it (1 for the first), less the open sites at its cost.
    """

    def __init__(self, problem: Subproblem) -> None:
        self.problem, lists, sites = problem, problem.lists, len(problem.sites)
        owner = np.repeat(np.arange(len(lists.cap)), np.diff(lists.start))
        opens_level = (np.diff(owner, prepend=-1) != 0) | (np.diff(lists.cost, prepend=np.nan) != 0)
        self._owner, self._cost = owner[opens_level], lists.cost[opens_level]
        count = len(self._cost)
        first, last = np.diff(self._owner, prepend=-1) != 0, np.diff(self._owner, append=-1) != 0
        levels, later = np.arange(count), np.flatnonzero(~first)
        rows = np.concatenate([np.cumsum(opens_level) - 1, levels, later, np.full(sites, count)])
        columns = np.concatenate([lists.site, sites + levels, sites + later - 1, np.arange(sites)])
        entries = np.concatenate([np.ones(len(owner) + count), -np.ones(len(later)), np.ones(sites)])
        least = lists.cap.copy()
        least[self._owner[first]] = self._cost[first]
        rise = np.where(last, lists.cap[self._owner], np.roll(self._cost, -1)) - self._cost
        self.program = Program(
            cost=np.concatenate([lists.fee, rise]),
            matrix=sparse.csr_array((entries, (rows, columns)), shape=(count + 1, sites + count)),
            row_lower=np.append(first, 0 if lists.optional else problem.p).astype(np.float64),
            row_upper=np.append(np.full(count, np.inf), problem.p),
            lower=np.zeros(sites + count),
            upper=np.ones(sites + count),
            integer=np.arange(sites + count) < sites,
            offset=float(least.sum()) + lists.base,
        )

    def values(self, chosen: Array) -> Array:
        opened = np.bincount(chosen, minlength=len(self.problem.sites))
        return np.concatenate([opened, self.problem.charges(chosen)[self._owner] > self._cost]).astype(np.float64)

    def solution(self, values: Array) -> Array:
        return self.problem.whole(np.flatnonzero(values[: len(self.problem.sites)] > 0.5))
