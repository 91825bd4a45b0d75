"""Copies a model out of HiGHS. It imports no highspy, so it serves the worker and a user's own Highs object alike."""

from typing import Any

import numpy as np


def arrays_of(lp: Any) -> dict[str, Any]:
    numbers = {
        "cost": lp.col_cost_,
        "lower": lp.col_lower_,
        "upper": lp.col_upper_,
        "row_lower": lp.row_lower_,
        "row_upper": lp.row_upper_,
        "data": lp.a_matrix_.value_,
    }
    return {
        **{key: np.array(values, dtype=np.float64) for key, values in numbers.items()},
        "indptr": np.array(lp.a_matrix_.start_, dtype=np.int32),
        "indices": np.array(lp.a_matrix_.index_, dtype=np.int32),
        "by_column": lp.a_matrix_.format_.name == "kColwise",
        "kinds": np.array([kind.value for kind in lp.integrality_] or [0] * lp.num_col_, dtype=np.int8),
        "offset": lp.offset_,
        "maximize": lp.sense_.name == "kMaximize",
    }
