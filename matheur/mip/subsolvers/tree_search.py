"""The compiled tree search for small sub-MIPs. It keeps its basis and pseudo-costs from one to the next.

HiGHS spends a tenth of a second or more on presolve, cuts and a cold LP before it branches. Importing this loads Numba.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.kernels.sparse import compressed
from matheur.core.program import Program
from matheur.mip.presolve.sub_mip import Reduced, reduced
from matheur.mip.subsolvers.kernels import branching, simplex
from matheur.mip.subsolvers.kernels.branching import BranchStack
from matheur.mip.subsolvers.kernels.etas import WORK, new_etas
from matheur.mip.subsolvers.kernels.simplex import Lp
from matheur.mip.subsolvers.kernels.vectors import new_vector
from matheur.mip.subsolvers.propagation.propagator import Propagator, one_sided

WORK_PER_SECOND = 8e8
_SLICE_SECONDS = 0.02


class Explored(NamedTuple):
    point: Array | None  # not yet checked
    closed: bool
    seconds: float  # as estimated from the work done


class TreeSearch:
    def __init__(self, program: Program, rng: np.random.Generator) -> None:
        self._program, self._rng = program, rng
        self._units = _units(program)
        costs = np.abs(program.cost * self._units)
        self._cost_unit = float(np.exp(np.log(costs[costs > 0]).mean())) if costs.any() else 1.0
        self._basic = np.arange(program.size + program.height) >= program.size
        self._pseudo = np.full((program.size, 2), np.nan)
        self._usual_pseudo = 1.0

    def solve(
        self,
        free: Array,
        base: Array,
        cutoff: float,
        seconds: float,
        stopped: Callable[[], object] = bool,
        *,
        basic: Array | None = None,
        diving: bool = False,
    ) -> Explored:
        """The best point found that costs at most `cutoff`, and differs from `base` in the columns `free` alone.

        It starts from the basis `basic`, or else from that of its last root. `diving` always raises the largest
        fraction first, which makes for untypical pseudo-costs and ends far from the incumbent, so nothing is kept.
        """
        reduction = reduced(self._program, free, base)
        part, columns = reduction.program, reduction.columns
        if not part.size:
            return Explored(reduction.lifted(np.zeros(0)), True, 0.0)
        units, places = self._units[columns], np.append(columns, self._program.size + reduction.rows)
        basic = _basic_in(reduction, self._basic if basic is None else basic)[places]
        start = base[columns] / units
        scaled = _scaled(part, units, self._cost_unit, start)
        lp = _new_lp(scaled, start, basic, self._rng)
        tree = self._new_tree(scaled, columns, start, diving)
        tree.totals[branching.BARS_START] = reduction.holds(base)
        # The LP's costs are perturbed, which must not count for or against a solution near `base`.
        perturbed = (lp.variables[simplex.COST] * np.append(start, -(scaled.matrix @ start))).sum()
        cost = part.objective(base[columns])
        tree.totals[branching.CUTOFF] = perturbed + (cutoff - cost) / self._cost_unit
        tree.totals[branching.STEP] = max(0.9 * self._program.step, 1e-6 * abs(cost), 1e-6) / self._cost_unit
        closed, spent = False, 0.0
        while not closed and spent < seconds and not stopped():
            closed = branching.explore(lp, tree, min(_SLICE_SECONDS, seconds - spent + 1e-6) * WORK_PER_SECOND)
            spent = lp.etas.sizes[WORK] / WORK_PER_SECOND
        if not diving:
            self._keep_basis(reduction, places, tree.root_basic if tree.root_basic.any() else lp.basic)
            self._pseudo[columns], self._usual_pseudo = tree.pseudo, tree.totals[branching.USUAL]
        found = reduction.lifted(tree.best * units) if tree.totals[branching.SOLUTIONS] else None
        return Explored(found, closed, spent)

    def _keep_basis(self, reduction: Reduced, places: Array, basic: Array) -> None:
        """A tied column is basic in place of the slack of the row that tied it."""
        self._basic = np.arange(len(self._basic)) >= self._program.size
        self._basic[reduction.tied], self._basic[self._program.size + reduction.tying_rows] = True, False
        self._basic[places] = basic

    def _new_tree(self, part: Program, columns: Array, start: Array, diving: bool) -> BranchStack:
        deepest, totals = 2 * len(part.integers) + 100, np.zeros(branching.USUAL + 1)
        totals[branching.USUAL] = self._usual_pseudo
        totals[branching.DIVING] = diving
        totals[branching.LEAN] = 1.0 if diving else self._rng.uniform(0, 0.6)
        totals[branching.PULL] = 0.0 if diving else self._rng.uniform(0, 0.2)
        totals[branching.UNFIXED] = len(part.integers)
        propagator = Propagator(one_sided(part, part.integer))
        return BranchStack(
            integers=self._rng.permutation(part.integers).astype(np.uint32),
            path=np.empty((deepest, branching.PARENT + 1)),
            rows=propagator.rows,
            domains=propagator.domains,
            changed=new_vector(part.size),
            pseudo=self._pseudo[columns],
            start=start,
            best=np.empty(part.size),
            root_basic=np.zeros(part.size + part.height, np.bool_),
            totals=totals,
        )


def _basic_in(reduction: Reduced, basic: Array) -> Array:
    """A leader is at a bound where one of its followers was."""
    basic = basic.copy()
    basic[reduction.free[reduction.ties.leader[~basic[reduction.free]]]] = False
    return basic


def _units(program: Program) -> Array:
    """Scales for the continuous columns that bring the matrix's entries near 1."""
    rows, columns, sizes = program.entry_rows, program.matrix.indices, np.log2(np.abs(program.matrix.data) + 1e-300)
    row_length, length = (np.maximum(1, np.diff(matrix.indptr)) for matrix in (program.matrix, program.by_column))
    exponents = np.zeros(program.size)
    for _ in range(0 if program.integer.all() else 8):
        by_row = np.bincount(rows, sizes + exponents[columns], program.height) / row_length
        exponents = np.bincount(columns, by_row[rows] - sizes, program.size) / length * ~program.integer
    return 2.0 ** np.clip(np.round(exponents), -20, 20)


def _scaled(part: Program, units: Array, cost_unit: float, start: Array) -> Program:
    """In these units, with rows of length 1 or so, and with a far bound wherever a variable has none."""
    matrix, rows = part.matrix, part.entry_rows
    data = matrix.data * units[matrix.indices]
    sizes = np.sqrt(np.bincount(rows, data**2, part.height) / np.maximum(1, np.diff(matrix.indptr)))
    sizes = np.where(sizes > 0, sizes, 1.0)
    reach = np.ceil(1000 + 10 * np.abs(start).max())
    return replace(
        part,
        cost=part.cost * units / cost_unit,
        matrix=sparse.csr_array((data / sizes[rows], matrix.indices, matrix.indptr), shape=matrix.shape),
        row_lower=part.row_lower / sizes,
        row_upper=part.row_upper / sizes,
        lower=np.maximum(part.lower / units, np.minimum(part.upper / units, np.round(start)) - reach),
        upper=np.minimum(part.upper / units, np.maximum(part.lower / units, np.round(start)) + reach),
    )


def _new_lp(part: Program, start: Array, basic: Array, rng: np.random.Generator) -> Lp:
    height, width = part.height, part.size + part.height
    matrix = sparse.hstack([part.matrix, sparse.eye_array(height, format="csr")], format="csr")
    least, most = part.activity_range()
    variables = np.zeros((simplex.WEIGHT + 1, width))
    variables[simplex.LOWER] = np.append(part.lower, -np.minimum(part.row_upper, np.maximum(most, part.row_lower) + 1))
    variables[simplex.UPPER] = np.append(part.upper, -np.maximum(part.row_lower, np.minimum(least, part.row_upper) - 1))
    values = np.append(start, -(part.matrix @ start))
    high = variables[simplex.UPPER] - values < values - variables[simplex.LOWER]
    variables[simplex.VALUE] = np.where(high, variables[simplex.UPPER], variables[simplex.LOWER])
    variables[simplex.COST, : part.size], variables[simplex.WEIGHT] = part.cost, 1.0
    # The dual method stalls where reduced costs tie. This perturbation keeps an optimal basis optimal.
    noise = rng.uniform(0.5, 1, width) * 1e-6 * (np.minimum(np.abs(variables[simplex.COST]), 100) + 1)
    variables[simplex.COST] += np.where(high, -noise, noise) * ~basic
    return Lp(
        columns=compressed(matrix.tocsc()),
        rows=compressed(matrix),
        variables=variables,
        basic=basic,
        head=np.empty(height, np.int64),
        row_of=np.empty(width, np.uint32),
        etas=new_etas(height, 2 * height + 300, 10 * matrix.nnz + 200 * height),
        excess=new_vector(height),
        edge=new_vector(height),
        tableau=new_vector(width),
        column=new_vector(height),
        shift=new_vector(height),
        scratch=np.empty((4, 2 * width), np.int64),
        totals=np.zeros(simplex.FRESH_ENTRIES + 1),
    )
