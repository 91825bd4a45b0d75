"""Collects constraints one by one into a sparse matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array


class Row(NamedTuple):
    """`lower <= terms + constant <= upper`, where None is no side."""

    columns: Sequence[int] | Array
    coefficients: Sequence[float] | Array
    lower: float | None
    upper: float | None
    constant: float = 0.0


@dataclass
class RowBuilder:
    """Constraints as a front end meets them."""

    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    data: list[float] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])

    def add(self, columns: Any, data: Any, lower: float | None, upper: float | None, constant: float) -> None:
        self.columns.extend(columns)
        self.data.extend(data)
        self.starts.append(len(self.data))
        self.lower.append(-np.inf if lower is None else lower - constant)
        self.upper.append(np.inf if upper is None else upper - constant)

    def arrays(self, size: int) -> tuple[sparse.csr_array, Array, Array]:
        entries = np.array(self.data, float), np.array(self.columns, np.int32), np.array(self.starts, np.int32)
        matrix = sparse.csr_array(entries, shape=(len(self.lower), size))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix, np.array(self.lower, float), np.array(self.upper, float)
