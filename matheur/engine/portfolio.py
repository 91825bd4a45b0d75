"""Shares time among the parts of a search. It is told the time, and reads no clock.

Each second that is spent is earned by all arms, in proportion to their weights, and paid by the one that spent it.
The arm that will soonest have earned its next step goes first, as in fair queueing (Demers, Keshav and Shenker 1989).
An arm's weight is its claim, plus a part of the stake that follows its recent gain per second.
"""

from __future__ import annotations

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

_HALF_LIFE = 12  # of an arm's record, in units of the portfolio's patience
_BARREN_GAINS, _BARREN_FADING = 0.05, 0.3  # below these gains, a record's seconds fade at this share of the usual pace
_USUAL_GAIN_MEMORY = 0.8  # the weight of the past in the gain that others are judged against
_LEAST_WORTH, _MOST_WORTH, _WORTH_POWER = 0.05, 3.0, 0.7  # in usual gains, damped so that one lucky step soon fades
_RATE_POWER = 1.5  # above 1, so that the arm that gains fastest gets more than its proportion
_HOPE_BY_CLAIM, _HOPE_IN_A_DRAW = 2.0, 0.5  # the gains that an arm is believed to have made before its first step
_LEAST_CHARGE = 0.002  # of the patience, or an arm that ends at once would be played without end


class Signal(Enum):
    PASS = "the arm has nothing to do just now"
    OVER = "the arm has nothing more to do"


Gain = float | Signal | None  # of a step; None is as good as 0
Steps = Iterator[Gain]  # a search as a generator, which yields after each short step


@dataclass(frozen=True)
class Arm:
    """A part of a search. With a claim of 0 it waits, and with an infinite one it goes first, at no charge."""

    name: str
    step: Callable[[], Gain]
    claim: float | Callable[[], float] = 1.0
    expected: float = 0.0  # the seconds of its first step, which it must earn beforehand
    is_exclusive: bool = False  # whether only one lane may play it at a time


def stepping(steps: Steps) -> Callable[[], Gain]:
    """A generator as an arm's step."""
    return lambda: next(steps, Signal.OVER)


def claim_to(share: float, lanes: int) -> float:
    """The claim that gets this share of one lane, beside arms whose weights add up to 1."""
    return math.inf if share >= 1 else share / (lanes - share)


@dataclass
class _Account:
    credit: float = 0.0
    last_seconds: float | None = None
    gains: float = 0.0
    seconds: float = 0.0  # fades more slowly without gains, so that what never pays is seldom tried
    is_over: bool = False
    busy: threading.Lock = field(default_factory=threading.Lock)


class Portfolio:
    """Arms go by name, so lanes may share a portfolio, each with its own steps."""

    def __init__(self, patience: float = 0.3, stake: float = 1.0, usual_gain: float | None = None) -> None:
        """An arm's first `patience` seconds say little. With no `usual_gain`, gains are judged against recent ones."""
        self._accounts: defaultdict[str, _Account] = defaultdict(_Account)
        self._patience, self._stake, self._fixed_gain = patience, stake, usual_gain
        self._recent_gain = 0.0
        self._lock = threading.RLock()

    def play(self, arms: Sequence[Arm], now: Callable[[], float]) -> bool:
        """Make one step of the arm whose turn it is. False if all wait, pass or are busy."""
        with self._lock:
            live = [(arm, self._accounts[arm.name]) for arm in arms if not self._accounts[arm.name].is_over]
        weights = self._weights({arm.name: arm.claim() if callable(arm.claim) else arm.claim for arm, _ in live})

        def wait(pair: tuple[Arm, _Account]) -> float:
            (arm, account), weight = pair, weights[pair[0].name]
            price = arm.expected if account.last_seconds is None else account.last_seconds
            return -math.inf if math.isinf(weight) else (price - account.credit) / weight

        for arm, account in sorted((pair for pair in live if pair[0].name in weights), key=wait):
            if arm.is_exclusive and not account.busy.acquire(blocking=False):
                continue
            try:
                began, gain = now(), Signal.OVER if account.is_over else arm.step()
                self._settle(arm.name, now() - began, gain, weights)
            finally:
                if arm.is_exclusive:
                    account.busy.release()
            if gain is not Signal.PASS:
                return True
            del weights[arm.name]  # it saves nothing up while it cannot run
        return False

    def steps(self, arms: Sequence[Arm], now: Callable[[], float]) -> Steps:
        """Play until all arms are over."""
        while not self.are_over(arms):
            yield None if self.play(arms, now) else Signal.PASS

    def are_over(self, arms: Sequence[Arm]) -> bool:
        with self._lock:
            return all(self._accounts[arm.name].is_over for arm in arms)

    def drawn(self, names: Sequence[str], rng: np.random.Generator) -> list[str]:
        """For many arms of like cost, with no claims: the best first, by a draw of its rate (Thompson 1933)."""
        with self._lock:
            gains, seconds = np.array([(self._accounts[name].gains, self._accounts[name].seconds) for name in names]).T
        return [names[place] for place in np.argsort(-rng.gamma(gains + _HOPE_IN_A_DRAW) / (seconds + self._patience))]

    def record(self, name: str, seconds: float, gain: float) -> None:
        """A step of an arm that was `drawn`. `play` records its own."""
        fading = 0.5 ** (seconds / (_HALF_LIFE * self._patience))
        with self._lock:
            for other in self._accounts.values():
                other.gains *= fading
                other.seconds *= fading ** (1.0 if other.gains > _BARREN_GAINS else _BARREN_FADING)
            self._accounts[name].seconds += seconds
            self._accounts[name].gains += self._worth(gain) if gain > 0 else 0.0

    def _worth(self, gain: float) -> float:
        """In usual gains, which shrink as a search goes on. The infinite gain of a first solution counts as one."""
        if self._fixed_gain or math.isinf(gain):
            return min(1.0, gain / (self._fixed_gain or 1.0))
        self._recent_gain = (self._recent_gain or gain) ** _USUAL_GAIN_MEMORY * gain ** (1 - _USUAL_GAIN_MEMORY)
        return min(_MOST_WORTH, max(_LEAST_WORTH, (gain / self._recent_gain) ** _WORTH_POWER))

    def _weights(self, claims: dict[str, float]) -> dict[str, float]:
        """Of the arms that do not wait. Without gains, the stake is not given out."""
        weights = {name: claim for name, claim in claims.items() if claim > 0}
        earners = {name: self._accounts[name] for name, claim in weights.items() if claim < math.inf}
        if stake := self._stake * min(1.0, sum(account.gains for account in earners.values())):
            hopes = {name: each.gains + _HOPE_BY_CLAIM * claims[name] / self._stake for name, each in earners.items()}
            rates = {
                name: (hopes[name] / (each.seconds + self._patience)) ** _RATE_POWER for name, each in earners.items()
            }
            weights |= {name: claims[name] + stake * rate / sum(rates.values()) for name, rate in rates.items()}
        return weights

    def _settle(self, name: str, seconds: float, gain: Gain, weights: dict[str, float]) -> None:
        with self._lock:
            account = self._accounts[name]
            account.is_over |= gain is Signal.OVER
            if gain is not Signal.PASS:
                seconds = max(seconds, _LEAST_CHARGE * self._patience)
                self.record(name, seconds, 0.0 if gain is None or isinstance(gain, Signal) else gain)
            if weights[name] < math.inf:
                earners = {other: weight for other, weight in weights.items() if weight < math.inf}
                for other, weight in earners.items():
                    self._accounts[other].credit += seconds * weight / sum(earners.values())
                account.credit -= seconds
                account.last_seconds = account.last_seconds if gain is Signal.PASS else seconds
