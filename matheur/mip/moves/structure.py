"""What the shape of a Program says about which variables belong together."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.presolve.definitions import Definitions, definitions

_MOST_NAMES = 300_000


class Structure:
    def __init__(self, program: Program, indices: Any = None) -> None:
        self.program, self._indices = program, indices
        self.row_length = np.diff(program.matrix.indptr)
        self.column_length = np.diff(program.by_column.indptr)

    @classmethod
    def of(cls, lane: Lane[Program]) -> "Structure":
        """Built once for all lanes."""
        return lane.search.shared(cls, lambda: cls(lane.instance, lane.extras.get("indices")))

    @cached_property
    def definitions(self) -> Definitions:
        return definitions(self.program)

    @cached_property
    def decisions(self) -> Array:
        """A mask of the integers that no equation defines."""
        mask = self.program.integer.copy()
        mask[self.definitions.columns] = False
        return mask

    def with_followers(self, integers: Array) -> Array:
        """These columns, and all that are continuous or defined."""
        free = ~self.decisions
        free[integers] = True
        return np.flatnonzero(free)

    @cached_property
    def pattern(self) -> sparse.csr_array:
        matrix = self.program.matrix
        return sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=matrix.shape)

    @cached_property
    def _graph(self) -> tuple[Array, Array]:
        """Variables and then rows, joined both ways: where each one's neighbours start, and the neighbours."""
        graph = sparse.block_array([[None, self.pattern.T], [self.pattern, None]], format="csr")
        return graph.indptr.astype(np.int64), graph.indices.astype(np.int64)

    def distances(self, seeds: Array, tolls: Array) -> Array:
        """From the nearest seed to each variable and row, where passing through one costs its toll."""
        from matheur.mip.moves.kernels.shortest_paths import UNREACHED, spread

        found = np.full(len(tolls), UNREACHED)
        spread(*self._graph, tolls, np.unique(seeds).astype(np.int64), found)
        return found

    def least_over_rows(self, row_values: Array) -> Array:
        return _least(self.program.by_column, row_values)

    def least_over_columns(self, column_values: Array) -> Array:
        return _least(self.program.matrix, column_values)

    @cached_property
    def axes(self) -> list[Array]:
        """The modeler's index sets: for each, every variable's place in it, or -1."""
        program = self.program
        if program.size > _MOST_NAMES or (self._indices is None and program.names is None):
            return []
        indices = self._indices() if self._indices else [_split(name) for name in program.names or ()]
        return index_axes(indices, program.integer)


def _least(matrix: Any, values: Array) -> Array:
    least = np.minimum.reduceat(np.append(values[matrix.indices], np.inf), matrix.indptr[:-1])
    return np.where(np.diff(matrix.indptr) > 0, least, np.inf)


def _split(name: str) -> tuple[str, tuple[str, ...]]:
    """`make[3,b]`, `make(3,b)` and `make_3_b` are all `make` at (3, b)."""
    family, *index = re.findall(r"[^\W_]+", name) or [""]
    return family, tuple(index)


def index_axes(indices: Sequence[tuple[str, tuple[Any, ...]]], integer: Array) -> list[Array]:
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
