"""Cheap lower bounds on a grouping's cost."""

import math

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.structures.groups.instance import Instance

_ROUNDING_ERROR = 1e-9  # relative, by which a bound is lowered before it is rounded up
_FRACTIONS = np.arange(1, 11)[:, None]  # of a bin; items below a tenth of one pack nearly like sand
_MOST_THRESHOLDS, _MOST_CANDIDATES = 200, 500  # for a dual feasible function and a clique, which keeps both quick


def least_cost(instance: Instance, clique: int) -> float:
    """Given so many items that all conflict. It is infinite where the groups are too few."""
    first = int(instance.span is not None)
    dimensions = list(zip(instance.sizes.T[first:], instance.capacities.T[first:], strict=True))
    count = max([clique, *(_fewest_bins(sizes / room.max()) for sizes, room in dimensions)])
    if count > len(instance.fees):
        return math.inf
    if instance.span:
        return instance.span.cost * _least_span(instance)
    fees = [_fees_of_sand(instance.fees, sizes.sum(), room) for sizes, room in dimensions]
    return max([float(np.sort(instance.fees)[:count].sum()), *fees])


def _fewest_bins(shares: Array) -> int:
    """By the dual feasible functions of Martello and Toth (1990), and of Fekete and Schepers (2001)."""
    shares = shares * (1 - _ROUNDING_ERROR)
    small = np.unique(np.append(shares[shares <= 0.5], 0.0))
    limits = small[:: math.ceil(len(small) / _MOST_THRESHOLDS), None]
    counted = np.where(shares > 1 - limits, 1.0, shares * (shares >= limits)).sum(axis=1)
    rounded = ((np.ceil(shares * (_FRACTIONS + 1)) - 1).clip(min=0) / _FRACTIONS).sum(axis=1)
    return math.ceil(max(counted.max(), rounded.max()) * (1 - _ROUNDING_ERROR))


def _fees_of_sand(fees: Array, total: float, room: Array) -> float:
    """If items could be split, and groups paid for by the share in use."""
    room = room.clip(max=total)
    order = np.argsort(fees / room.clip(min=1e-300))
    filled, paid = np.append(0.0, room[order].cumsum()), np.append(0.0, fees[order].cumsum())
    return float(np.interp(total * (1 - _ROUNDING_ERROR), filled, paid))


def _least_span(instance: Instance) -> float:
    """The mean load; the longest job; and that some machine has k + 1 of the k m + 1 longest."""
    assert instance.span
    times, spare, rates = np.sort(instance.sizes[:, 0])[::-1], instance.capacities[:, 0], instance.span.rates
    sums, turns = np.append(0.0, times.cumsum()), np.arange((len(times) - 1) // len(rates) + 1)
    fullest = (sums[turns * len(rates) + 1] - sums[turns * len(rates) - turns]).max()
    lengths = (times.sum() - spare.sum()) / rates.sum(), ((fullest - spare) / rates).min(), (-spare / rates).max()
    return float(max(instance.span.lower, *lengths))


def greedy_clique(conflicts: sparse.csr_array, first: int, rng: np.random.Generator) -> int:
    """The size of one that grows from an item, by the candidate with the most conflicts among the candidates."""
    candidates = conflicts.indices[conflicts.indptr[first] : conflicts.indptr[first + 1]][:_MOST_CANDIDATES]
    among, size = conflicts[candidates][:, candidates].toarray() > 0, 1
    while among.size:
        kept = among[np.argmax(among.sum(axis=1) + rng.random(len(among)))]
        among, size = among[np.ix_(kept, kept)], size + 1
    return size
