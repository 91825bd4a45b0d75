"""Finds which variables of a Program belong together: by shared rows, by equations and by index sets."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, least_in_lines
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.moves.index_sets import column_indices, index_axes
from matheur.mip.presolve.definitions import Definitions, definitions_of


class Structure:
    def __init__(self, program: Program, definitions: Definitions, indices: Any = None) -> None:
        self.program, self.definitions, self._indices = program, definitions, indices
        self.row_length = np.diff(program.matrix.indptr)
        self.column_length = np.diff(program.by_column.indptr)

    @classmethod
    def of(cls, lane: Lane[Program]) -> "Structure":
        """Built once for all lanes."""
        ensure_compiled("mip", lane.search.clock)  # for `distances`
        return lane.search.shared(cls, lambda: cls(lane.instance, definitions_of(lane), lane.extras.get("indices")))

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

    def differing(self, one: Array, other: Array) -> Array:
        """The decisions in which two solutions differ."""
        return np.flatnonzero(self.decisions & (one != other))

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
        return least_in_lines(self.program.by_column, row_values)

    def least_over_columns(self, column_values: Array) -> Array:
        return least_in_lines(self.program.matrix, column_values)

    @cached_property
    def axes(self) -> list[Array]:
        """The modeler's index sets: for each, every variable's place in it, or -1."""
        indices = column_indices(self.program, self._indices)
        return index_axes(indices, self.program.integer) if indices else []
