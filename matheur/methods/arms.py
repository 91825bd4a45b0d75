"""Choosing among moves by what they earn per second, and sizing each by how its sub-MIPs end."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_MEMORY = 0.97  # of a record, at each move of the search
_HOPE_GAINS, _HOPE_SECONDS = 0.5, 0.3  # what an arm is believed to have earned before its first call


@dataclass
class Record:
    """One kind of move's recent history. Lanes share it, and a lost update does no harm."""

    share: float  # of the integers, that the move frees
    calls: int = 0
    gains: float = 0.0
    seconds: float = 0.0

    def resize(self, closed: bool, improved: bool, used: float) -> None:
        """`used` is the share of its time that the sub-MIP took."""
        factor = 1 + max(0.12, 0.8 / math.sqrt(self.calls + 1))
        if not closed:
            self.share /= factor**0.5 if improved else factor
        elif used < 0.2:
            self.share *= factor ** (1.0 if improved else 1.5)
        elif not improved:
            self.share *= factor ** (1.0 - used)
        self.share = min(1.0, max(1e-4, self.share))


class Ledger:
    def __init__(self, share: float) -> None:
        self.records: dict[str, Record] = {}
        self._first_share = share
        self._usual_gain = 0.0

    def record(self, name: str) -> Record:
        return self.records.setdefault(name, Record(self._first_share))

    def ranked(self, names: Sequence[str], rng: np.random.Generator) -> list[str]:
        """Best first, by a draw of each one's rate of gain (Thompson 1933)."""
        records = [self.record(name) for name in names]
        gains, seconds = np.array([(record.gains, record.seconds) for record in records]).T
        rates = rng.gamma(gains + _HOPE_GAINS) / (seconds + _HOPE_SECONDS)
        return [names[place] for place in np.argsort(-rates)]

    def credit(self, name: str, gain: float, seconds: float) -> None:
        """Gains shrink as a search goes on, so each is judged against the recent ones."""
        for other in list(self.records.values()):
            other.gains *= _MEMORY
            other.seconds *= _MEMORY ** (1.0 if other.gains > 0.05 else 0.3)
        record = self.record(name)
        record.calls += 1
        record.seconds += seconds
        if gain > 0:
            self._usual_gain = self._usual_gain**0.7 * gain**0.3 if self._usual_gain else gain
            record.gains += min(3.0, max(0.1, (gain / self._usual_gain) ** 0.7))
