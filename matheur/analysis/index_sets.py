"""Recovers the modeler's index sets, such as periods or machines, from the variables' indices or names."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program

_MOST_NAMES = 300_000  # reading more would take seconds
Indices = Sequence[tuple[str, tuple[Any, ...]]]  # each variable's family and index


def column_indices(program: Program, given: Callable[[], Indices] | None) -> Indices:
    """Those that the front end gives, or else those in the names. None at all for a huge or a nameless model."""
    if program.size > _MOST_NAMES:
        return []
    return given() if given else [split_name(name) for name in program.names or ()]


def split_name(name: str) -> tuple[str, tuple[str, ...]]:
    """`make[3,b]`, `make(3,b)` and `make_3_b` are all `make` at (3, b)."""
    family, *index = re.findall(r"[^\W_]+", name) or [""]
    return family, tuple(index)


def index_axes(indices: Indices, integer: Array) -> list[Array]:
    """Positions of different families that run over the same values are one axis, such as the periods."""
    families: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
    for column, (family, index) in enumerate(indices):
        if integer[column]:
            families[family, len(index)].append(column)
    axes: dict[tuple[frozenset[Any], int], tuple[dict[Any, int], Array]] = {}
    for (_, depth), columns in sorted(families.items(), key=lambda item: -len(item[1]))[:30]:
        seen: defaultdict[frozenset[Any], int] = defaultdict(int)
        for position in range(depth):
            labels = [indices[column][1][position] for column in columns]
            members = frozenset(labels)
            if len(members) < 3:
                continue
            seen[members] += 1
            if (members, seen[members]) not in axes:
                axes[members, seen[members]] = _places(labels), np.full(len(integer), -1)
            place, axis = axes[members, seen[members]]
            axis[columns] = [place[label] for label in labels]
    # An axis is of use if it covers many integers and groups them.
    covering = [(axis, int((axis >= 0).sum())) for _, axis in axes.values()]
    return [axis for axis, count in covering if count >= 0.2 * integer.sum() and count >= 2 * (axis.max() + 1)][:6]


def _places(labels: list[Any]) -> dict[Any, int]:
    ordered = list(dict.fromkeys(labels))
    if all(str(label).isdecimal() for label in ordered):
        ordered.sort(key=int)
    return {label: place for place, label in enumerate(ordered)}
