"""Shares a lane's time among the ways to a first solution, by the progress that they make. It reads no clock."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from matheur.mip.auto import tuning


@dataclass
class _Account:
    claim: float  # to time, while it makes no progress
    progress: float = 0.0  # recent falls in its distance from a solution, each as a share of that distance
    nearest: float = math.inf
    charged: float = 0.0  # its seconds, each over the claim that it then had


class WayShares:
    def __init__(self, claims: Mapping[str, float], unit: float) -> None:
        """`unit` is the seconds in which a way can be expected to show something on this model."""
        self._accounts, self._unit = {name: _Account(claim) for name, claim in claims.items()}, unit

    def owed(self, ready: Iterable[str]) -> str:
        """The way that is furthest behind its share, and among equals the first."""
        name = min(ready, key=lambda name: self._accounts[name].charged)
        for waiting in self._accounts.values():  # one that could not run has saved nothing up
            waiting.charged = max(waiting.charged, self._accounts[name].charged)
        return name

    def record(self, name: str, seconds: float, distance: float) -> None:
        """`distance` is in the way's own terms, such as broken rows, so it is compared only with the way's own."""
        account, seconds = self._accounts[name], max(seconds, tuning.SHORTEST_ATTEMPT * self._unit)
        account.progress *= 0.5 ** (seconds / (tuning.PROGRESS_HALF_LIFE * self._unit))
        if distance < account.nearest < math.inf:
            account.progress += 1 - distance / account.nearest
        account.nearest = min(account.nearest, distance)
        account.charged += seconds / (account.claim * (1 + tuning.PROGRESS_WEIGHT * account.progress))
