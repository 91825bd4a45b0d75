"""Having HiGHS parse a model file."""

import math
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.highs.channel import Channel


def parse(text: str, kind: str) -> dict[str, Any]:
    """The arrays and names in the text of an MPS or LP file, whether that `failed`, and HiGHS's `complaints`."""
    channel = Channel(lambda: False)
    try:
        with tempfile.TemporaryDirectory(prefix="matheur-") as folder:
            path = Path(folder, f"matheur-model{kind}")
            path.write_text(text, encoding="utf-8", newline="\n")
            # Some damaged files send the parser into a loop; it reads a sound one fifty times faster than this.
            answer = channel.request("read", {"folder": folder, "path": path.name}, math.ceil(20 + len(text) / 1e6))
    except OSError as error:
        raise InputError(f"HiGHS needs a copy among the temporary files: {error.strerror or error}") from None
    finally:
        channel.close()
    if answer is None:
        return {"failed": True, "complaints": [f"ERROR: HiGHS failed on it: {channel.failure or 'it took too long'}"]}
    return {**answer, "complaints": [line.replace(path.name, "the file") for line in answer["complaints"]]}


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
