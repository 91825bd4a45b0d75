"""Tells whether a search is ahead of the others, even while it is between the gains of two long rounds."""

import math

from matheur.mip.auto import tuning


def _relative(before: float, after: float) -> float:
    """Where a cost falls by orders of magnitude, the first searcher's gains would otherwise dwarf all later ones."""
    return (before - after) / max(min(abs(before), abs(after)), (before - after) / tuning.LARGEST_GAIN)


class Lead:
    def __init__(self) -> None:
        self._gains: list[tuple[float, float]] = []  # of the incumbent, each with the search's own seconds by then
        self._cost = math.inf  # that its last gain reached

    def record(self, seconds: float, before: float, after: float) -> None:
        """A gain. Those from the first half of its time so far are forgotten, since any search makes such gains."""
        recent = [(then, gain) for then, gain in self._gains if then > seconds / 2]
        self._gains, self._cost = [*recent, (seconds, _relative(before, after) if before < math.inf else 0.0)], after

    def share(self, cost: float) -> float:
        """1 while the incumbent, at this cost, is its own. It falls to 0 as others gain more than it lately did."""
        if math.isinf(self._cost) or cost >= self._cost:
            return float(self._cost < math.inf)
        own = sum(gain for _, gain in self._gains)
        return (own / (own + tuning.RIVAL_WEIGHT * _relative(self._cost, cost))) ** 2
