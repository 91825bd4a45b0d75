"""Chooses among moves by their gain per second, and sizes each by how its sub-MIPs end."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

_HOPE_GAINS = 0.5  # what a move is believed to have earned before its first call
_HALF_LIFE = 12  # of a record, in units of the ledger's patience
_BARREN_GAINS, _BARREN_FADING = 0.05, 0.3  # below these gains, a record's seconds fade at this share of the usual pace
_FIRST_RESIZE, _LEAST_RESIZE = 0.8, 0.12  # relative steps in a move's size: large at first, then enough to follow drift
_EASY, _EASY_STEPS = 0.2, 1.5  # a sub-MIP that closes within this share of its time grows by so many steps, gain or not
_INSTANT, _INSTANT_GROWTH = 0.04, 1.3  # within this share, by a further factor, or a large model would crawl down
_LEAST_SHARE = 1e-4  # of the integers, from which a move can still grow back
_USUAL_SHARE_MEMORY = 0.7, 0.3  # weights of the old and the new in the size that an untried move starts from
_USUAL_GAIN_MEMORY = 0.8, 0.2  # likewise in the gain that others are judged against
_LEAST_CREDIT, _MOST_CREDIT, _CREDIT_POWER = 0.05, 3.0, 0.7  # in usual gains, damped so that one lucky move soon fades
_RATE_POWER = 1.5  # above 1, so that the family that gains fastest gets more than its proportion


@dataclass
class Record:
    """One kind of move's recent history. Lanes share it, and a lost update does no harm."""

    share: float = math.nan  # of the integers, that the move frees; unknown until its first sub-MIP has ended
    calls: int = 0
    gains: float = 0.0
    seconds: float = 0.0  # fades more slowly without gains, so that what never pays is seldom tried
    used: float = 0.0


class Ledger:
    """The records of moves that compete. A move's first `patience` seconds say little about it."""

    def __init__(self, share: float, patience: float) -> None:
        self.records: dict[str, Record] = {}
        self._usual_share, self._patience = share, patience
        self._usual_gain = 0.0

    def record(self, name: str) -> Record:
        return self.records.setdefault(name, Record())

    def share(self, name: str) -> float:
        own = self.record(name).share
        return self._usual_share if math.isnan(own) else own

    def resize(self, name: str, closed: bool, improved: bool, used: float) -> None:
        """`used` is the share of its time that the sub-MIP took."""
        record, share = self.record(name), self.share(name)
        factor = 1 + max(_LEAST_RESIZE, _FIRST_RESIZE / math.sqrt(record.calls + 1))
        if not closed:
            share /= factor**0.5 if improved else factor
        elif used < _EASY:
            share *= factor**_EASY_STEPS * (_INSTANT_GROWTH if used < _INSTANT else 1.0)
        elif not improved:
            share *= factor ** (1.0 - min(1.0, used))
        record.share = min(1.0, max(_LEAST_SHARE, share))
        self._usual_share = _blended(self._usual_share, record.share, _USUAL_SHARE_MEMORY)

    def ranked(self, names: Sequence[str], rng: np.random.Generator) -> list[str]:
        """Best first, by a draw of each one's rate of gain (Thompson 1933)."""
        records = [self.record(name) for name in names]
        gains, seconds = np.array([(record.gains, record.seconds) for record in records]).T
        rates = rng.gamma(gains + _HOPE_GAINS) / (seconds + self._patience)
        return [names[place] for place in np.argsort(-rates)]

    def owed(self, floors: Mapping[str, float]) -> list[str]:
        """Those furthest behind their due first: a floor, and a part of the time in proportion to the rate of gain."""
        names = list(floors)
        gains, seconds, used = np.array([(r.gains, r.seconds, r.used) for r in map(self.record, names)]).T
        least = np.array(list(floors.values()))
        rates = ((gains + 2 * least) / (seconds + self._patience)) ** _RATE_POWER
        return [names[place] for place in np.argsort((used + self._patience / 2) / (least + rates / rates.sum()))]

    def credit(self, name: str, gain: float, seconds: float) -> None:
        """Gains shrink as a search goes on, so each is judged against the recent ones."""
        fading = 0.5 ** (seconds / (_HALF_LIFE * self._patience))
        for other in list(self.records.values()):
            other.gains *= fading
            other.used *= fading
            other.seconds *= fading ** (1.0 if other.gains > _BARREN_GAINS else _BARREN_FADING)
        record = self.record(name)
        record.calls += 1
        record.seconds += seconds
        record.used += seconds
        if gain > 0:
            self._usual_gain = _blended(self._usual_gain, gain, _USUAL_GAIN_MEMORY) if self._usual_gain else gain
            record.gains += min(_MOST_CREDIT, max(_LEAST_CREDIT, (gain / self._usual_gain) ** _CREDIT_POWER))


def _blended(old: float, new: float, weights: tuple[float, float]) -> float:
    """A weighted geometric mean."""
    return float(old ** weights[0] * new ** weights[1])
