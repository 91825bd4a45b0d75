"""Approximates an LP relaxation by a first-order method that can be paused and resumed. Importing this loads Numba.

Scaling, restarts and the primal weight follow Applegate and others (2021).
"""

import math

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.kernels.sparse import compressed
from matheur.core.program import Program
from matheur.mip.subsolvers.kernels.primal_dual import ANCHOR, CHANGE, POINT, RESULT, Side, iterate

_STEP = 0.99  # the scaled matrix has a norm of at most 1, and the step must stay below its inverse
_EQUILIBRATIONS = 4  # of the largest entries; later ones change little
_STEPS_PER_LOOK = 40  # a look at the progress costs about three steps
_ENOUGH, _STALLED = 0.2, 0.8  # of the change at the last restart: restart below the one, or below the other if it rises
_LONGEST_SHARE = 0.36  # of all steps so far, that one stretch between restarts may take
_FIRST_WEIGHT = 0.1  # times the costs' norm over the sides'; most columns stay at 0, so that ratio is too high
_SMOOTHING = 0.6  # the share of each new estimate in the primal weight's logarithm
_MOST_DRIFT = 1e6  # of the primal weight from its start, which an infeasible LP would drive beyond any number
_CONVERGED = 1e-8  # the length of a step, as a share of the point's, below which nothing more is to be had


class FirstOrderLp:
    """Its values break rows a little, and its duals are not optimal, so it proves nothing by itself."""

    def __init__(self, program: Program) -> None:
        scaled, self._row_scale, self._column_scale = _scaled(program.matrix)
        self._matrix, self._cost = scaled.tocsc(), program.cost * self._column_scale
        self._columns = compressed(self._matrix)
        bounds = program.lower / self._column_scale, program.upper / self._column_scale
        sides = program.row_lower * self._row_scale, program.row_upper * self._row_scale
        self._primal = Side(*bounds, np.zeros((4, program.size)))
        self._dual = Side(*sides, np.zeros((4, program.height)))
        finite_sides = np.nan_to_num(np.append(*sides), posinf=0, neginf=0)
        self._weight = _FIRST_WEIGHT * (_norm(self._cost) or 1.0) / (_norm(finite_sides) or 1.0)
        self._primal.state[:CHANGE] = np.clip(0.0, *bounds)
        self._first_weight, self._steps, self._since_restart = self._weight, 0, 0
        self._restart_change = self._last_change = math.inf

    @property
    def values(self) -> Array:
        return self._primal.state[RESULT] * self._column_scale

    @property
    def duals(self) -> Array:
        return self._dual.state[RESULT] * self._row_scale

    @property
    def has_converged(self) -> bool:
        return self._last_change <= _CONVERGED * math.sqrt(self._weight) * _norm(self._primal.state[RESULT])

    def advance(self) -> None:
        """Take some dozens of steps."""
        steps = self._since_restart, _STEPS_PER_LOOK
        iterate(self._columns, self._cost, self._primal, self._dual, _STEP, self._weight, *steps)
        self._steps, self._since_restart = self._steps + _STEPS_PER_LOOK, self._since_restart + _STEPS_PER_LOOK
        change = self._change()
        has_stalled = self._last_change < change < _STALLED * self._restart_change
        self._last_change = change
        if change < _ENOUGH * self._restart_change or has_stalled or self._since_restart > _LONGEST_SHARE * self._steps:
            self._restart_change = change
            self._restart()

    def _change(self) -> float:
        """The length of the last step, in the norm in which the method contracts."""
        primal, dual = self._primal.state[CHANGE], self._dual.state[CHANGE]
        square = self._weight * _norm(primal) ** 2 + _norm(dual) ** 2 / self._weight
        return math.sqrt(max(0.0, square + 2 * _STEP * float((dual * (self._matrix @ primal)).sum())))

    def _restart(self) -> None:
        primal, dual = (_norm(side.state[RESULT] - side.state[ANCHOR]) for side in (self._primal, self._dual))
        if primal > 1e-10 and dual > 1e-10:
            weight = self._weight * (dual / primal / self._weight) ** _SMOOTHING
            self._weight = min(max(weight, self._first_weight / _MOST_DRIFT), self._first_weight * _MOST_DRIFT)
        for side in (self._primal, self._dual):
            side.state[POINT] = side.state[ANCHOR] = side.state[RESULT]
        self._since_restart = 0


def _norm(vector: Array) -> float:
    """Without BLAS, whose threads would take the other lanes' cores."""
    return math.sqrt(float(np.einsum("i,i", vector, vector)))


def _scaled(matrix: sparse.csr_array) -> tuple[sparse.csr_array, Array, Array]:
    """With the factors on its rows and columns: by Ruiz (2001), and then by Pock and Chambolle (2011)."""
    (height, size), columns = matrix.shape, matrix.indices
    rows, sizes = np.repeat(np.arange(height), np.diff(matrix.indptr)), np.abs(matrix.data)
    row_scale, column_scale = np.ones(height), np.ones(size)
    for gather in [np.maximum] * _EQUILIBRATIONS * bool((sizes != 1).any()) + [np.add]:
        by_row, by_column = np.zeros(height), np.zeros(size)
        gather.at(by_row, rows, sizes)
        gather.at(by_column, columns, sizes)
        by_row, by_column = (np.where(total > 0, total, 1.0) ** -0.5 for total in (by_row, by_column))
        sizes, row_scale, column_scale = (
            sizes * by_row[rows] * by_column[columns],
            row_scale * by_row,
            column_scale * by_column,
        )
    return (
        sparse.csr_array((np.copysign(sizes, matrix.data), columns, matrix.indptr), matrix.shape),
        row_scale,
        column_scale,
    )
