"""linopy models, and so PyPSA's."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from linopy import constants, options
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.core.conditions import OBJECTIVE, Gathered
from matheur.core.errors import require
from matheur.core.program import Program
from matheur.core.result import Result, Status, Stop
from matheur.frontends.model import Model, Values
from matheur.frontends.rows import Row

_ENDINGS = {
    Stop.TIME_LIMIT: "time_limit",
    Stop.ITERATIONS: "iteration_limit",
    Stop.GAP: "optimal",
    Stop.ERROR: "suboptimal",  # under any word for an error, linopy would not take the solution
}


class _Members(Sequence[str]):
    """The variables, or the constraints, that are not masked. They are named as `make[2,b]`, when first asked for."""

    def __init__(self, families: list[tuple[str, Any]], label_count: int) -> None:
        """Each family is a name and an array of labels."""
        self.families = families
        all_labels = [labels.values.ravel() for _, labels in self.families]
        self.labels = np.concatenate([np.empty(0, dtype=int), *(labels[labels >= 0] for labels in all_labels)])
        self.place_of = np.full(label_count + 1, -1)  # the last is for the label -1
        self.place_of[self.labels] = np.arange(len(self.labels))

    def indices(self) -> list[tuple[str, tuple[Any, ...]]]:
        return [
            (name, index)
            for name, labels in self.families
            for index, label in zip(
                product(*(labels.get_index(dim) for dim in labels.dims)), labels.values.flat, strict=True
            )
            if label >= 0
        ]

    @cached_property
    def _names(self) -> list[str]:
        return [f"{name}[{','.join(map(str, index))}]" if index else name for name, index in self.indices()]

    def __getitem__(self, place: Any) -> Any:
        return self._names[place]

    def __len__(self) -> int:
        return len(self.labels)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self._names,)

    def by_label(self, values: Array) -> Array:
        return np.append(values, np.nan)[self.place_of[:-1]]


def translate(source: Any, rows_to_come: bool) -> Model:
    require(hasattr(source, "assign_result"), "this release of linopy is too old; matheur needs 0.10 or later")
    variables = [variable for _, variable in source.variables.items()]
    constraints = sorted((each for _, each in source.constraints.items()), key=lambda each: each.is_indicator)
    columns = _Members(
        [(each.name, each.labels) for each in variables], max((each.range[1] for each in variables), default=0)
    )
    label_count = max((each.range[1] for each in constraints), default=0)
    constraints = [each.mutable() for each in constraints]
    rows = _Members([(each.name, each.labels.where(_is_row(each), -1)) for each in constraints], label_count)
    gathered = Gathered()
    cost, offset = _objective(source, columns, gathered)
    blocks = [_block(each, columns, rows.place_of[each.labels.values.ravel()] >= 0) for each in constraints]
    matrix = sparse.vstack([sparse.csr_array((0, len(columns))), *(block[0] for block in blocks)], format="csr")
    sides = [np.concatenate([np.empty(0), *(block[side] for block in blocks)]) for side in (1, 2)]
    semi = _by_column(variables, lambda each: each.attrs.get("semi_continuous", False)) > 0
    program = Program(
        cost,
        matrix,
        sides[0],
        sides[1],
        _by_column(variables, lambda each: each.lower),
        _by_column(variables, _upper),
        _by_column(variables, lambda each: each.attrs["binary"] or each.attrs["integer"]) > 0,
        offset,
        source.sense == "max",
        semi if semi.any() else None,
        columns,
        rows,
    )
    _add_guards(constraints, columns, rows, gathered)
    _add_sets(variables, columns, gathered)
    program, conditions = gathered.split(program.checked())

    def places(thing: Any, noun: str) -> Any:
        is_ours = getattr(thing, "model", None) is source and hasattr(thing, "sign") == (noun == "constraint")
        if not is_ours or not (hasattr(thing, "labels") or hasattr(thing, "label")):
            return None
        labels = thing.labels if hasattr(thing, "labels") else xr.DataArray(thing.label)
        return labels.copy(data=(rows if noun == "constraint" else columns).place_of[labels.values])

    def rows_of(relation: Any) -> Iterable[Row] | None:
        relation = relation.to_constraint() if hasattr(relation, "to_constraint") else relation
        if getattr(relation, "model", None) is not source or not hasattr(relation, "sign"):
            return None
        terms, lower, upper = _block(relation.mutable(), columns, None)
        spans = map(slice, terms.indptr[:-1], terms.indptr[1:])
        return [
            Row(terms.indices[span], terms.data[span], *pair) for span, *pair in zip(spans, lower, upper, strict=True)
        ]

    return Model(
        program,
        source,
        load=lambda result: _load(source, columns, rows, result),
        current=lambda: _by_column(variables, lambda each: each.data.get("solution", np.nan)),
        indices=columns.indices,
        notes=_on_dropped_rows(constraints),
        conditions=conditions,
        wants_duals=conditions is None and not program.integer.any() and not semi.any(),
        rows_of=rows_of,
        places=places,
    )


def _flat(array: Any, like: Any) -> Array:
    """`array` over the dimensions of `like`, in their order."""
    if not isinstance(array, xr.DataArray):
        return np.full(like.size, array)
    return np.asarray(
        (array if array.dims == like.dims else array.broadcast_like(like).transpose(*like.dims)).values
    ).ravel()


def _by_column(variables: list[Any], read: Callable[[Any], Any]) -> Array:
    parts = [_flat(read(each), each.labels)[each.labels.values.ravel() >= 0] for each in variables]
    return np.concatenate([np.empty(0), *parts])


def _upper(variable: Any) -> Any:
    """The big M that the user gives for an SOS is a bound."""
    return variable.upper.clip(max=variable.attrs.get(constants.SOS_BIG_M_ATTR, np.inf))


def _objective(source: Any, columns: _Members, gathered: Gathered) -> tuple[Array, float]:
    expression = source.objective.expression
    coefficients = np.nan_to_num(expression.coeffs.values.ravel(), posinf=np.inf, neginf=-np.inf)
    labels = expression.vars.transpose(constants.FACTOR_DIM, ...) if source.is_quadratic else expression.vars
    factors = columns.place_of[labels.values.reshape(1 + source.is_quadratic, -1)]
    counts = (factors >= 0).sum(axis=0)
    products = zip(factors[:, counts == 2].T.tolist(), coefficients[counts == 2].tolist(), strict=True)
    gathered.products += [(OBJECTIVE, pair[0], pair[1], value) for pair, value in products]
    cost = np.bincount(factors.max(axis=0)[counts == 1], coefficients[counts == 1], len(columns))
    return cost.astype(float), float(np.nansum(expression.const.values))


def _is_row(constraint: Any) -> Any:
    """A row with no variable left is dropped, unless it is a sum that cannot hold, such as a demand with no supply.

    What is said of one absent variable is no row. linopy's v1 semantics mask such rows; under its legacy semantics
    they have a single term, or none with a coefficient.
    """
    is_legacy = options["semantics"] == "legacy"
    is_sum = not is_legacy or (constraint.nterm > 1 and constraint.coeffs.count(constraint.term_dim) > 0)
    return (constraint.vars >= 0).any(constraint.term_dim) | (_is_broken_by_zero(constraint) & is_sum)


def _is_broken_by_zero(constraint: Any) -> Any:
    sign, side = constraint.sign, constraint.rhs
    return ((sign != "<=") & (side > TOLERANCE)) | ((sign != ">=") & (side < -TOLERANCE))


def _on_dropped_rows(constraints: list[Any]) -> list[str]:
    names = [
        each.name for each in constraints if ((each.labels >= 0) & _is_broken_by_zero(each) & ~_is_row(each)).any()
    ]
    return [f"as in linopy, rows on a masked or shifted-out variable are dropped from {', '.join(names)}"] * bool(names)


def _block(constraint: Any, columns: _Members, kept: Array | None) -> tuple[sparse.csr_array, Array, Array]:
    """The matrix and the sides of these of its rows; or else of all that have a side and say something."""
    like = constraint.data.get("labels", constraint.rhs)
    sides, signs = _flat(constraint.rhs, like).astype(float), _flat(constraint.sign, like)
    kept = ~np.isnan(sides) & _flat(_is_row(constraint), like) if kept is None else kept
    labels, data = (
        part.broadcast_like(like)
        .transpose(*like.dims, constraint.term_dim)
        .values.reshape(like.size, constraint.nterm)[kept]
        for part in (constraint.vars, constraint.coeffs)
    )
    places = columns.place_of[labels]
    is_entry = (places >= 0) & (data != 0) & ~np.isnan(data)
    starts = np.append(0, is_entry.sum(axis=1).cumsum())
    matrix = sparse.csr_array(
        (data[is_entry].astype(float), places[is_entry], starts), shape=(len(places), len(columns))
    )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix, np.where(signs == "<=", -np.inf, sides)[kept], np.where(signs == ">=", np.inf, sides)[kept]


def _add_guards(constraints: list[Any], columns: _Members, rows: _Members, gathered: Gathered) -> None:
    for constraint in (each for each in constraints if each.is_indicator):
        places = rows.place_of[constraint.labels.values.ravel()]
        binaries = columns.place_of[_flat(constraint.binary_var, constraint.labels)]
        require((binaries[places >= 0] >= 0).all(), f"the indicator constraint {constraint.name} has a masked binary")
        values = _flat(constraint.binary_val, constraint.labels) == 1
        gathered.guards += zip(*(each[places >= 0].tolist() for each in (places, binaries, values)), strict=True)


def _add_sets(variables: list[Any], columns: _Members, gathered: Gathered) -> None:
    for variable in (each for each in variables if constants.SOS_TYPE_ATTR in each.attrs):
        labels = variable.labels.transpose(..., variable.attrs[constants.SOS_DIM_ATTR])
        for members in columns.place_of[labels.values.reshape(-1, labels.shape[-1])]:
            members = members[members >= 0]
            gathered.add_set(variable.name, int(variable.attrs[constants.SOS_TYPE_ATTR]), members, range(len(members)))


def _load(source: Any, columns: _Members, rows: _Members, result: Result[Values]) -> None:
    """linopy takes an answer in the units that it would have given its solver, which scalings can change."""
    if result.solution is None or result.objective is None:
        load_no_solution(source, result)
        return
    variables, scaling = [each for _, each in source.variables.items()], source.objective.scaling
    solution = constants.Solution(objective=result.objective * scaling)
    solution.primal = columns.by_label(result.solution.array * _by_column(variables, lambda each: each.solver_scaling))
    if result.duals is not None:
        scalings = [
            _flat(source.constraints[name].scaling, labels)[labels.values.ravel() >= 0]
            for name, labels in rows.families
        ]
        solution.dual = rows.by_label(result.duals.array * scaling / np.concatenate([np.empty(0), *scalings]))
    _assign(source, result, solution)


def load_no_solution(source: Any, result: Result[Values]) -> None:
    _assign(source, result, constants.Solution())


def _assign(source: Any, result: Result[Values], solution: Any) -> None:
    is_proven = result.status not in (Status.FEASIBLE, Status.UNKNOWN)
    ending = str(result.status) if is_proven else _ENDINGS.get(result.stopped_by, "terminated_by_limit")
    status = constants.Status.from_termination_condition(ending)
    if result.solution is None:
        status.status = constants.SolverStatus.warning  # or a time-out would count as "ok"
    source.reset_solution()
    source.assign_result(constants.Result(status, solution, solver_name="matheur"))
