"""Turning what users pass into checked arrays."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from matheur.core.errors import InputError

Array: TypeAlias = NDArray[Any]


def numbers(
    name: str, values: ArrayLike, axes: Sequence[str], *, negative: bool = True, infinite: bool = False
) -> Array:
    """A float copy of `values` with one dimension per name in `axes`. An error names the bad entry."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a regular array of numbers: {error}") from None
    if array.ndim != len(axes):
        raise InputError(f"{name} must have {len(axes)} dimension(s) ({' by '.join(axes)}), not {array.ndim}")
    faults = {"is not a number": np.isnan(array)}
    if not infinite:
        faults["is infinite"] = np.isinf(array)
    if not negative:
        faults["is negative"] = array < 0
    for fault, mask in faults.items():
        if mask.any():
            where = np.argwhere(mask)[0]
            place = ", ".join(f"{axis} {index}" for axis, index in zip(axes, where, strict=True))
            raise InputError(f"{name} at {place} {fault} ({array[tuple(where)]:g})")
    return array


def positions(name: str, values: Any, size: int, *, distinct: bool = False) -> Array:
    """`values` as whole numbers from 0 to `size` - 1."""
    array = numbers(name, list(values) if isinstance(values, set | frozenset) else values, ["position"])
    wrong = (array != np.round(array)) | (array < 0) | (array >= size)
    if wrong.any():
        raise InputError(f"{name} holds {array[wrong][0]:g}, which is not a whole number from 0 to {size - 1}")
    whole = array.astype(np.int64)
    if distinct and len(np.unique(whole)) < len(whole):
        raise InputError(f"{name} holds {np.bincount(whole).argmax()} more than once")
    return whole


def labels_of(name: str, labels: Iterable[object] | None, size: int) -> tuple[str, ...] | None:
    """Distinct text labels, one for each of `size` things."""
    if labels is None:
        return None
    texts = tuple(str(label) for label in labels)
    if len(texts) != size:
        raise InputError(f"{name} has {len(texts)} entries, but there are {size}")
    if len(set(texts)) < size:
        raise InputError(f"{name} holds {Counter(texts).most_common(1)[0][0]!r} more than once")
    return texts


def is_whole(values: Array) -> Array:
    """A mask of the whole numbers, and of those that a division has left only just off one. Infinity counts."""
    return np.isclose(values, np.round(values), 1e-13, 0)


def common_step(values: Array) -> float:
    """The largest number (of at most four decimals) that divides all finite `values`, or 0 if there is none."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if sizes.size == 0:
        return 1.0
    for scale in (1.0, 10.0, 100.0, 1e3, 1e4):
        scaled = sizes * scale
        whole = np.round(scaled)
        if scaled.max() < 1e13 and np.all(np.abs(scaled - whole) <= 1e-14 * scaled):
            return float(np.gcd.reduce(whole.astype(np.int64))) / scale
    return 0.0


def weighted_pick(rng: np.random.Generator, weights: Array, count: int) -> Array:
    """`count` distinct positions, each drawn in proportion to its weight (Efraimidis and Spirakis 2006)."""
    return smallest(rng.exponential(size=len(weights)) / np.maximum(weights, 1e-12), count)


def smallest(keys: Array, count: int) -> Array:
    """The positions of the `count` smallest keys, in no order."""
    if count >= len(keys):
        return np.arange(len(keys))
    return np.argpartition(keys, count)[:count]


def placed(base: Array, columns: Array, values: Array) -> Array:
    """A copy of `base` with the first of `values` in these columns."""
    point = base.astype(np.float64)
    point[columns] = values[: len(columns)]
    return point


def ranks_within(groups: Array) -> Array:
    """For each entry, how many earlier ones are of its group."""
    order, ranks = np.argsort(groups, kind="stable"), np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks


def least_in_lines(matrix: Any, values: Array) -> Array:
    """For each row of a CSR matrix, or column of a CSC one: the least of `values` at its entries, or infinity."""
    least = np.minimum.reduceat(np.append(values[matrix.indices], np.inf), matrix.indptr[:-1])
    return np.where(np.diff(matrix.indptr) > 0, least, np.inf)
