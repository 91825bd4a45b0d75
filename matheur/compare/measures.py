"""Berthold's (2013) primal gap and primal integral, and the means that sum them up."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matheur.core.arrays import Array

TIE = 1e-9  # relative


def primal_gap(objective: ArrayLike, best: ArrayLike) -> Array:
    """|z - best| / max(|z|, |best|); 1 without a solution (NaN) or where the two differ in sign."""
    z, best = np.asarray(objective, dtype=np.float64), np.asarray(best, dtype=np.float64)
    distance, size = np.abs(z - best), np.maximum(np.abs(z), np.abs(best))
    gap = np.minimum(1.0, np.nan_to_num(distance / np.maximum(size, 1e-300), nan=1.0))
    return np.where(distance <= TIE * np.maximum(1.0, size), 0.0, gap)


def gap_steps(trace: Sequence[Sequence[Any]], best: float) -> tuple[Array, Array]:
    """The times from 0 at which a run's gap changes, and the gap from each on."""
    times = np.array([0.0, *(point[0] for point in trace)])
    return times, primal_gap([np.nan, *(point[1] for point in trace)], best)


def primal_integral(trace: Sequence[Sequence[Any]], best: float, time_limit: float) -> float:
    """The mean gap over the time limit."""
    times, gaps = gap_steps(trace, best)
    return float((gaps * np.diff(np.minimum(np.append(times, time_limit), time_limit))).sum() / time_limit)


def shifted_geometric_mean(values: ArrayLike, shift: float = 1.0) -> float:
    """NaN if any value is missing."""
    return float(np.exp(np.mean(np.log(np.asarray(values, dtype=np.float64) + shift))) - shift)
