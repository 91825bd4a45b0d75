"""Builds the exact formulation as a Program, and as a Pyomo model."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.core.program import Program
from matheur.engine.lane import Formulation
from matheur.routing.formulation.arcs import DIRECT
from matheur.routing.formulation.layout import ArcLayout, RowFamily
from matheur.routing.instance import Instance


def _matrix(layout: ArcLayout, rows: RowFamily) -> sparse.csr_array:
    matrix = sparse.csr_array((rows.matrix.data, rows.matrix.coords), shape=(len(rows.lower), layout.width))
    matrix.eliminate_zeros()
    return matrix


def _costs(layout: ArcLayout) -> Array:
    free = np.zeros(len(layout.instance.stops))
    return np.concatenate([layout.cost, *(layout.costs.get(name, free) for name in layout.bounds)])


def formulation_of(instance: Instance) -> Formulation:
    layout = ArcLayout(instance)
    arcs, blocks = len(layout.cost), layout.rows.values()
    program = Program(
        _costs(layout),
        sparse.vstack([_matrix(layout, rows) for rows in blocks], format="csr"),
        np.concatenate([rows.lower for rows in blocks]),
        np.concatenate([rows.upper for rows in blocks]),
        np.concatenate([np.zeros(arcs), *(bounds[0] for bounds in layout.bounds.values())]),
        np.concatenate([np.ones(arcs), *(bounds[1] for bounds in layout.bounds.values())]),
        np.arange(layout.width) < arcs,
    )
    return Formulation(program, layout.vector, layout.values)


def to_pyomo(instance: Instance) -> Any:
    """Return the `instance`'s exact Pyomo model. `x[i, j]` is 1 if a vehicle drives from stop i to stop j.

    Arcs that no plan can use are left out.
    With several types of vehicle it is `x[k, i, j]`, for type k. An open route ends with j = -1.
    `reload[i, d, j]`, or `reload[k, i, d, j]`, is 1 if it goes from customer i to customer j by a reload at depot d.
    `left_out[i]` is 1 for an optional customer who is not served.
    """
    import pyomo.environ as pyo

    require(instance.customers, "there are no customers to build a model for")
    layout, model = ArcLayout(instance), pyo.ConcreteModel("vehicle routing")
    places = np.column_stack(layout.arcs[len(instance.vehicle_types) == 1 : 4]).tolist()
    keys = [(*row[:-2], row[-1]) if row[-2] == DIRECT else tuple(row) for row in places]
    size, is_direct = 2 + (len(instance.vehicle_types) > 1), (layout.arcs.via == DIRECT).tolist()
    model.stops = pyo.RangeSet(0, len(instance.stops) - 1)
    model.customers = pyo.Set(initialize=np.flatnonzero(~instance.is_depot).tolist())
    model.arcs = pyo.Set(initialize=[key for key in keys if len(key) == size], dimen=size)
    model.x = pyo.Var(model.arcs, domain=pyo.Binary)
    if instance.types.max_reloads.any():
        model.reload_arcs = pyo.Set(initialize=[key for key in keys if len(key) > size], dimen=size + 1)
        model.reload = pyo.Var(model.reload_arcs, domain=pyo.Binary)
    variables = [(model.x if direct else model.reload)[key] for key, direct in zip(keys, is_direct, strict=True)]
    for name, bounds in layout.bounds.items():
        spans = dict(enumerate(map(tuple, np.column_stack(bounds).tolist())))
        model.add_component(name, pyo.Var(model.stops, bounds=spans))
        variables += model.component(name).values()

    def total(factors: Array, columns: Array) -> Any:
        return pyo.quicksum(f * variables[column] for f, column in zip(factors.tolist(), columns.tolist(), strict=True))

    costs = _costs(layout)
    paid = np.union1d(np.flatnonzero(costs), [len(keys)])  # never empty, which solvers' interfaces dislike
    model.cost = pyo.Objective(expr=total(costs[paid], paid))
    for name, rows in layout.rows.items():
        matrix, relations = _matrix(layout, rows), {}
        for row in np.flatnonzero(np.diff(matrix.indptr)).tolist():
            entries = slice(*matrix.indptr[row : row + 2])
            body = total(matrix.data[entries], matrix.indices[entries])
            lower, upper = (None if np.isinf(side[row]) else float(side[row]) for side in (rows.lower, rows.upper))
            relations[row if rows.arcs is None else keys[rows.arcs[row]]] = (
                body == lower if lower == upper else (lower, body, upper)
            )
        if name in ("fleet", "enough_vehicles") and relations:
            model.add_component(name, pyo.Constraint(expr=relations[0]))
        elif relations:
            model.add_component(name, pyo.Constraint(pyo.Set(initialize=list(relations), dimen=None), rule=relations))
    return model
