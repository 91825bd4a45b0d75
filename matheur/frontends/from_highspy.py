"""The model in a `highspy.Highs` object. Only that object's own methods are used."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.conditions import OBJECTIVE, Gathered
from matheur.core.errors import require
from matheur.core.result import Result
from matheur.frontends.model import Model, Values, distinct_names
from matheur.frontends.rows import Row
from matheur.highs.arrays import arrays_of
from matheur.highs.programs import matrix_of, program_of


class _Place(NamedTuple):
    """Stands for one of highspy's handles, which it makes anew each time."""

    kind: str
    position: int


def translate(source: Any, rows_to_come: bool) -> Model:
    require(not source.getNumLinearObjectives(), "the Highs object has a list of objectives; give it a single one")
    whole = source.getModel()
    arrays = arrays_of(whole.lp_)
    names = _names(whole.lp_.col_names_, "x", len(arrays["cost"]))
    row_names = _names(whole.lp_.row_names_, "r", len(arrays["row_lower"]))
    program = program_of(arrays, matrix_of(arrays), names, row_names)
    program, conditions = Gathered(products=_products(whole.hessian_)).split(program.checked())

    def load(result: Result[Values]) -> None:
        load_no_solution(source, result)
        if result.solution is not None:
            source.setSolution(program.size, np.arange(program.size, dtype=np.int32), result.solution.array)

    def current() -> Array:
        solution = source.getSolution()
        return np.array(solution.col_value) if solution.value_valid else np.full(program.size, np.nan)

    return Model(
        program,
        source,
        [_Place("highs_var", column) for column in range(program.size)],
        load,
        current,
        identity=_identity,
        conditions=conditions,
        constraints=[_Place("highs_cons", row) for row in range(program.height)],
        rows_of=_rows_of,
    )


def load_no_solution(source: Any, result: Result[Values]) -> None:
    """Passing the model anew wipes an earlier run's status, values and duals; `clearSolver` leaves the numbers."""
    source.passModel(source.getModel())


def _names(given: list[str], letter: str, count: int) -> list[str]:
    return distinct_names(
        name or f"{letter}{place}" for place, name in enumerate([*given, *[""] * (count - len(given))])
    )


def _identity(thing: Any) -> Hashable:
    if type(thing).__name__ in ("highs_var", "highs_cons"):
        return _Place(type(thing).__name__, thing.index)
    return thing if isinstance(thing, _Place) else id(thing)


def _rows_of(relation: Any) -> Iterable[Row] | None:
    if type(relation).__name__ != "highs_linear_expression" or relation.bounds is None:
        return None
    return [Row(relation.idxs, relation.vals, *relation.bounds)]


def _products(hessian: Any) -> list[tuple[int, int, int, float]]:
    """HiGHS keeps one triangle of Q, for the cost x'Qx / 2."""
    if not hessian.dim_:
        return []
    entries = sparse.csc_array((hessian.value_, hessian.index_, hessian.start_), shape=(hessian.dim_,) * 2).tocoo()
    return [
        (OBJECTIVE, row, column, value / (1 + (row == column)))
        for row, column, value in zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    ]
