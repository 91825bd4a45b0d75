"""Bounds that hold whatever errors an LP's duals have (Neumaier and Shcherbina 2004)."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.highs.handle import Outcome

_ROUNDING_ERROR = 1e-15  # of the sizes of a sum's terms
# A basic variable's reduced cost is 0 but for this share of its terms, which would spoil the bound from so far away.
_BASIC_NOISE, _FAR = 1e-12, 1e6


def safe_bound(program: Program, duals: Array, cost: Array | None = None) -> float:
    """The Lagrangian bound of any duals, less its rounding error. Under another `cost` there is no constant."""
    cost, offset = (program.cost, program.offset) if cost is None else (cost, 0.0)
    sides = np.where(duals > 0, program.row_lower, program.row_upper)
    duals, sides = np.where(np.isinf(sides), 0.0, [duals, sides])
    columns, products = program.matrix.indices, program.matrix.data * duals[program.entry_rows]
    prices = cost - np.bincount(columns, products, program.size)
    sizes = np.abs(cost) + np.bincount(columns, np.abs(products), program.size)
    ends = np.where(prices > 0, program.lower, program.upper)
    ends[(prices == 0) | ((np.abs(prices) <= _BASIC_NOISE * sizes) & (np.abs(ends) > _FAR))] = 0.0
    if np.isinf(ends).any():
        return -np.inf
    error = _ROUNDING_ERROR * (np.abs(duals * sides).sum() + (sizes * np.abs(ends)).sum())
    return float((duals * sides).sum() + (prices * ends).sum() - error + offset)


def proves_infeasible(program: Program, multipliers: Array) -> bool:
    """Whether the rows, times these numbers, add up to a row that nothing within the bounds can meet."""
    return len(multipliers) == program.height and safe_bound(program, multipliers, np.zeros(program.size)) > 0


def lp_bound(program: Program, solved: Outcome) -> float:
    """The optimum of a solved LP, as far as it can be believed."""
    return safe_bound(program, solved.duals) if program.is_risky else solved.bound
