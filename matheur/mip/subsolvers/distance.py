"""The distance Δ(x, r) from a reference point, as a linear expression."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.program import Program


class Distance(NamedTuple):
    """Δ = `weights @ x + constant`, over `program`: the given one, with any columns and rows that Δ needs."""

    program: Program
    weights: Array
    constant: float

    def between(self, least: float, most: float) -> Program:
        return self.program.with_rows(self.weights, least - self.constant, most - self.constant)


def distance(program: Program, reference: Array, columns: Array, *, exact: bool = False) -> Distance:
    """Δ over `columns`. A general integer inside its bounds is split as x = r + up - down.

    That only overstates Δ, which is enough to bound it from above. To bound it from below, ask for `exact`: a switch
    then keeps one of the two at 0, and the bounds must be finite.
    """
    at_lower = reference[columns] <= program.lower[columns]
    at_upper = ~at_lower & (reference[columns] >= program.upper[columns])
    weights = np.zeros(program.size)
    weights[columns[at_lower]], weights[columns[at_upper]] = 1.0, -1.0
    constant = -float((weights[columns] * reference[columns]).sum())
    inside = columns[~at_lower & ~at_upper]
    count = len(inside)
    if not count:
        return Distance(program, weights, constant)
    room_up, room_down = program.upper[inside] - reference[inside], reference[inside] - program.lower[inside]
    one, none = sparse.eye_array(count), sparse.csr_array((count, count))
    chosen = sparse.csr_array((np.ones(count), (np.arange(count), inside)), shape=(count, program.size))
    wider = program.with_columns(np.zeros(2 * count), np.append(room_up, room_down))
    wider = wider.with_rows(sparse.hstack([chosen, -one, one]), reference[inside], reference[inside])
    weights = np.append(weights, np.ones(2 * count))
    if exact:
        wider = wider.with_columns(np.zeros(count), 1.0, integer=True)
        wider = wider.with_rows(sparse.hstack([0 * chosen, one, none, sparse.diags_array(-room_up)]), -np.inf, 0.0)
        wider = wider.with_rows(
            sparse.hstack([0 * chosen, none, one, sparse.diags_array(room_down)]), -np.inf, room_down
        )
        weights = np.append(weights, np.zeros(count))
    return Distance(wider, weights, constant)


def nearest_to(program: Program, reference: Array, columns: Array) -> Program:
    """The program with Δ as its objective."""
    delta = distance(program, reference, columns)
    return replace(delta.program, cost=delta.weights, offset=delta.constant)
