"""All that is known about one Program, each part worked out when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from matheur.analysis.blocks import decompositions
from matheur.analysis.choice_model import ChoiceModel, choice_model
from matheur.analysis.definitions import Definitions, definitions
from matheur.analysis.index_sets import column_indices, index_axes
from matheur.analysis.rows import Rows
from matheur.core.arrays import Array, least_in_lines
from matheur.core.program import Program
from matheur.search.state import PerSearch


class Analysis:
    def __init__(
        self, program: Program, axes: Callable[[], list[Array]] | None = None, whole_numbers: Array | None = None
    ) -> None:
        """`axes` gives the index sets, where the names do not. `whole_numbers` masks all that an optimum has whole."""
        self.program, self._axes = program, axes
        self.whole_numbers = program.integer if whole_numbers is None else whole_numbers

    def axes_at(self, columns: Array) -> Callable[[], list[Array]]:
        """The `axes` of another form, whose variables are these `columns`. One past the last is a new variable."""
        return lambda: [
            taken for axis in self.axes if (taken := np.append(axis, -1)[columns.clip(max=len(axis))]).max() > 0
        ]

    @cached_property
    def axes(self) -> list[Array]:
        """The modeller's index sets, or else the model's blocks: for each, every variable's place in it, or -1."""
        program = self.program
        named = self._axes() if self._axes else index_axes(column_indices(program, None), program.integer)
        return named or [blocks.block_of for blocks in decompositions(self.rows, program.integer)]

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.program)

    @cached_property
    def column_lengths(self) -> Array:
        return np.diff(self.program.by_column.indptr)

    @cached_property
    def definitions(self) -> Definitions:
        return definitions(self.program)

    @cached_property
    def choice_model(self) -> ChoiceModel | None:
        return choice_model(self.program, self.definitions)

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
    def graph(self) -> tuple[Array, Array]:
        """Variables and then rows, joined both ways: where each one's neighbours start, and the neighbours."""
        graph = sparse.block_array([[None, self.rows.pattern.T], [self.rows.pattern, None]], format="csr")
        return graph.indptr.astype(np.int64), graph.indices.astype(np.int64)

    def least_over_rows(self, row_values: Array) -> Array:
        return least_in_lines(self.program.by_column, row_values)

    def least_over_columns(self, column_values: Array) -> Array:
        return least_in_lines(self.program.matrix, column_values)


# Whoever makes a search of a new form asks first, and so hands on the index sets.
ANALYSIS = PerSearch(Analysis)
