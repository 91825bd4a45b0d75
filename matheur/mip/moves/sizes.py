"""Sizes each move by how its sub-MIPs end."""

import math
from collections import Counter

_FIRST_RESIZE, _LEAST_RESIZE = 0.8, 0.12  # relative steps in a move's size: large at first, then enough to follow drift
_EASY, _EASY_STEPS = 0.2, 1.5  # a sub-MIP that closes within this share of its time grows by so many steps, gain or not
_INSTANT, _INSTANT_GROWTH = 0.04, 1.3  # within this share, by a further factor, or a large model would crawl down
_LEAST_SHARE = 1e-4  # of the integers, from which a move can still grow back
_USUAL_SHARE_MEMORY = 0.7  # the weight of the past in the size that an untried move starts from


class MoveSizes:
    """The share of the integers that each move of a family frees. Lanes share it, and a lost update does no harm."""

    def __init__(self, first: float) -> None:
        self._usual, self._shares, self._calls = first, dict[str, float](), Counter[str]()

    def share(self, name: str) -> float:
        return self._shares.get(name, self._usual)

    def resize(self, name: str, closed: bool, improved: bool, used: float) -> None:
        """`used` is the share of its time that the sub-MIP took."""
        self._calls[name] += 1
        share, factor = self.share(name), 1 + max(_LEAST_RESIZE, _FIRST_RESIZE / math.sqrt(self._calls[name]))
        if not closed:
            share /= factor**0.5 if improved else factor
        elif used < _EASY:
            share *= factor**_EASY_STEPS * (_INSTANT_GROWTH if used < _INSTANT else 1.0)
        elif not improved:
            share *= factor ** (1.0 - min(1.0, used))
        self._shares[name] = share = min(1.0, max(_LEAST_SHARE, share))
        self._usual = self._usual**_USUAL_SHARE_MEMORY * share ** (1 - _USUAL_SHARE_MEMORY)
