"""Shares a lane's time among the ways to a first solution, by the progress that they make. It reads no clock."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matheur.mip.auto import tuning


@dataclass
class _Account:
    claim: float  # to time, while it makes no progress
    expected: float  # seconds for its next attempt
    progress: float = 0.0  # recent falls in its distance from a solution, each as a share of that distance
    nearest: float = math.inf
    charged: float = 0.0  # its seconds, each over the claim that it then had

    @property
    def present_claim(self) -> float:
        return self.claim * (1 + tuning.PROGRESS_WEIGHT * self.progress)

    @property
    def charged_after_next(self) -> float:
        return self.charged + self.expected / self.present_claim


class WayShares:
    def __init__(self, ways: Mapping[str, tuple[float, float]], unit: float) -> None:
        """`ways` has each one's claim, and its first attempt's length in units of `unit` seconds."""
        self._accounts = {name: _Account(claim, units * unit) for name, (claim, units) in ways.items()}
        self._unit = unit

    def owed(self, ready: Sequence[str]) -> str:
        """The way that would be least ahead of its share after an attempt, so long attempts wait for short ones."""
        least = min(self._accounts[name].charged for name in ready)
        for name, account in self._accounts.items():
            if name not in ready:  # one that cannot run saves nothing up
                account.charged = max(account.charged, least)
        return min(ready, key=lambda name: self._accounts[name].charged_after_next)

    def record(self, name: str, seconds: float, distance: float) -> None:
        """`distance` is in the way's own terms, such as broken rows, so it is compared only with the way's own."""
        account, seconds = self._accounts[name], max(seconds, tuning.SHORTEST_ATTEMPT * self._unit)
        account.progress *= 0.5 ** (seconds / (tuning.PROGRESS_HALF_LIFE * self._unit))
        if distance < account.nearest < math.inf:
            account.progress += 1 - distance / account.nearest
        account.nearest = min(account.nearest, distance)
        account.charged, account.expected = account.charged + seconds / account.present_claim, seconds
