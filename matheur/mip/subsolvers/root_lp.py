"""Solves or estimates the root LP once for all lanes, and fixes variables by its reduced costs."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Ending, Outcome
from matheur.mip.subsolvers.proofs.safe_bounds import lp_bound, safe_bound
from matheur.mip.subsolvers.sub_mip import submit, with_continuous
from matheur.mip.subsolvers.whole_model import solve_whole
from matheur.search.search import open_gap
from matheur.search.state import PerSearch

if TYPE_CHECKING:
    from matheur.mip.subsolvers.first_order import FirstOrderLp

_SIMPLEX_SECONDS = 0.25  # an LP that takes the simplex method longer is not an easy one
_WIDE = 1.5  # columns for each row, from which interior-point and first-order methods beat the simplex method
_INTERIOR_ROWS = 15_000  # below which the interior-point method wins on a slow LP of any shape
_ESTIMATE_SECONDS, _ESTIMATE_SECONDS_PER_NONZERO = 0.15, 1e-6  # some hundreds of first-order iterations
_LEAST_ERROR = 1e-9  # of an estimate, which never passes for the LP itself
_LEAST_PRICE_FACTOR = 0.5  # of the noise on reduced costs, so that no two cores are the same


@dataclass(frozen=True)
class Relaxation:
    values: Array
    reduced_costs: Array
    duals: Array
    bound: float
    basic: Array | None
    seconds: float
    error: float = 0.0  # of an estimate: the relative gap between its value and its bound

    @property
    def is_exact(self) -> bool:
        return not self.error

    def bounds_below(self, program: Program, cutoff: float) -> tuple[Array, Array]:
        """The bounds that the integers of any solution costing at most `cutoff` keep."""
        room = max(0.0, cutoff - self.bound) + 1e-7 * (1 + abs(self.bound))
        with np.errstate(divide="ignore", over="ignore"):
            reach = np.where(program.integer, np.floor(room / np.abs(self.reduced_costs) + 1e-6), np.inf)
        at = np.round(self.values)
        rising, falling = (
            (self.reduced_costs > 0) & (at == program.lower),
            (self.reduced_costs < 0) & (at == program.upper),
        )
        lower = np.where(falling, np.maximum(program.lower, at - reach), program.lower)
        return lower, np.where(rising, np.minimum(program.upper, at + reach), program.upper)


@dataclass
class _Root:
    relaxation: Relaxation | None = None
    tried: float = 0.0  # the longest time that it has been given
    estimator: FirstOrderLp | None = None
    busy: threading.Lock = field(default_factory=threading.Lock)


_ROOT = PerSearch(_Root)


def known_relaxation(lane: Lane[Program]) -> Relaxation | None:
    return _ROOT.of(lane.search).relaxation


def is_being_solved(lane: Lane[Program]) -> bool:
    return _ROOT.of(lane.search).busy.locked()


def raise_box_bound(lane: Lane[Program]) -> None:
    """The bound that the variables' own bounds give, for a solve that ends before any LP does."""
    lane.search.raise_bound(safe_bound(lane.instance, np.zeros(lane.instance.height)), "the variables' bounds")


def relaxation(lane: Lane[Program], seconds: float = np.inf, *, wait: bool = True) -> Relaxation | None:
    """The root LP, or None if it is not solved in `seconds` or, without `wait`, while another lane is at it.

    An estimate that stands in for it is replaced, or else returned.
    """
    root = _ROOT.of(lane.search)
    if root.busy.acquire(blocking=wait):
        try:
            if not (root.relaxation and root.relaxation.is_exact) and seconds > root.tried:
                started, first = lane.spent, not root.tried
                root.tried = seconds
                with lane.turn("root LP"):
                    outcome = _solve(lane, seconds, first)
                root.relaxation = _recorded(lane, outcome, lane.spent - started) or root.relaxation
        finally:
            root.busy.release()
    return root.relaxation


def is_wide(program: Program, columns_per_row: float = _WIDE) -> bool:
    return program.size > columns_per_row * program.height


def estimated_relaxation(lane: Lane[Program], seconds: float = 0.0) -> Relaxation | None:
    """An estimate in place of a slow root LP. Each call refines it, for `seconds` or what its size calls for."""
    program, root, began = lane.instance, _ROOT.of(lane.search), lane.spent
    with root.busy:
        if lane.search.options.repeatable or (root.relaxation and root.relaxation.is_exact):
            return root.relaxation
        seconds = max(seconds, _ESTIMATE_SECONDS + program.matrix.nnz * _ESTIMATE_SECONDS_PER_NONZERO)
        with lane.turn("root LP"):
            lp = root.estimator = root.estimator or _new_estimator(lane)
            deadline = lane.spent + seconds
            lp.advance()
            while lane.spent <= deadline and not lp.has_converged and not lane.search.done:
                lp.advance()
        values, duals = np.clip(lp.values, program.lower, program.upper), lp.duals
        if not np.isfinite(np.append(values, duals)).all():
            return root.relaxation
        bound, prices = safe_bound(program, duals), program.cost - program.matrix.T @ duals
        lane.search.raise_bound(bound, "the root LP's estimate")
        error = max(_LEAST_ERROR, open_gap(program.objective(values), bound))
        root.relaxation = Relaxation(values, prices, duals, bound, None, lane.spent - began, error)
        return root.relaxation


def _new_estimator(lane: Lane[Program]) -> FirstOrderLp:
    """Loads the first-order method on first use."""
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.first_order import FirstOrderLp

    return FirstOrderLp(lane.instance)


def _solve(lane: Lane[Program], seconds: float, first: bool) -> Outcome:
    """The simplex method wins on easy LPs. The interior-point method wins on the rest, but for large tall ones."""
    if first:
        outcome = lane.highs.relax(lane.instance, seconds=min(seconds, _SIMPLEX_SECONDS), basis=True, keep=True)
        if outcome.ending is not Ending.LIMIT or seconds <= _SIMPLEX_SECONDS:
            return outcome
    interior = is_wide(lane.instance) or lane.instance.height < _INTERIOR_ROWS
    return lane.highs.relax(lane.instance, seconds=seconds, interior=interior, basis=True, keep=True)


def _recorded(lane: Lane[Program], outcome: Outcome, seconds: float) -> Relaxation | None:
    search, program = lane.search, lane.instance
    if outcome.ending in (Ending.INFEASIBLE, Ending.UNBOUNDED, Ending.UNBOUNDED_OR_INFEASIBLE):
        solve_whole(lane, "highs")
    if outcome.ending is not Ending.OPTIMAL or outcome.values is None:
        return None
    if not fractional(program, outcome.values).size:
        submit(lane, outcome.values, "root LP")
    search.raise_bound(lp_bound(program, outcome), "root LP")
    return Relaxation(outcome.values, outcome.reduced_costs, outcome.duals, outcome.bound, outcome.basic, seconds)


def fractional(program: Program, values: Array) -> Array:
    return np.flatnonzero(program.integer & (np.abs(values - np.round(values)) > 1e-6))


def core_columns(lane: Lane[Program], root: Relaxation, count: int) -> Array:
    """The continuous columns, the integers that are fractional or free to move, and the `count` cheapest others."""
    integers = lane.instance.integers
    prices = np.abs(root.reduced_costs[integers]) * lane.rng.uniform(_LEAST_PRICE_FACTOR, 1, len(integers))
    prices[np.abs(root.values[integers] - np.round(root.values[integers])) > 1e-3] = 0.0  # an estimate may miss this
    return with_continuous(lane.instance, integers[smallest(prices, count + int((prices < 1e-9).sum()))])
