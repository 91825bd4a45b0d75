"""Makes a Program of the arrays that were copied out of HiGHS."""

from typing import Any

import numpy as np
from scipy import sparse

from matheur.core.program import Program


def matrix_of(arrays: dict[str, Any]) -> sparse.csr_array:
    """The matrix of a model that a worker sent."""
    layout = sparse.csc_array if arrays["by_column"] else sparse.csr_array
    shape = len(arrays["row_lower"]), len(arrays["cost"])
    if 0 in shape or not len(arrays["data"]):  # a model that presolve has emptied keeps its old matrix
        return sparse.csr_array(shape)
    return layout((arrays["data"], arrays["indices"], arrays["indptr"]), shape=shape).tocsr()


def program_of(
    arrays: dict[str, Any], matrix: sparse.csr_array, names: list[str] | None, row_names: list[str] | None
) -> Program:
    kinds = arrays["kinds"]  # continuous, integer, semi-continuous, semi-integer, implied integer
    semi = np.isin(kinds, (2, 3))
    return Program(
        arrays["cost"],
        matrix,
        **{key: arrays[key] for key in ("row_lower", "row_upper", "lower", "upper", "offset", "maximize")},
        integer=np.isin(kinds, (1, 3)),
        semi=semi if semi.any() else None,
        names=names,
        row_names=row_names,
    )
