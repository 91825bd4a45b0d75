"""Finds the duals and reduced costs that go with a solution."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.frontends.fixed_lp import fixed_lp
from matheur.frontends.model import Model
from matheur.frontends.standard_form import StandardForm, standardised
from matheur.highs.handle import Ending
from matheur.mip.lazy.judge import Judge
from matheur.mip.subsolvers.whole_model import SOLVED_LP
from matheur.search.search import Search

SOURCE = "duals"
# Kept back from the search: a base and so much for each nonzero, meant to leave the LP a margin; at most a share.
_BASE_SECONDS, _SECONDS_PER_NONZERO, _MOST_SHARE = 0.5, 6e-6, 0.3
_SAME_COST = 1e-7  # relative; the LP and the solution each have their own rounding


class Prices(NamedTuple):
    """The change in the user's objective for each unit by which a row's side, or a variable, rises."""

    duals: Array
    reduced_costs: Array
    key: bytes  # of the solution's integers


def is_plain_lp(model: Model) -> bool:
    return not model.form.integer.any() and model.conditions is None


def seconds_to_keep_back(model: Model, limit: float) -> float:
    return min(_BASE_SECONDS + _SECONDS_PER_NONZERO * model.form.matrix.nnz, _MOST_SHARE * limit)


def prices(model: Model, ended: Search, lane: Lane[Program], judge: Judge | None) -> Prices | None:
    """From the LP with the incumbent's integers fixed. If that LP has a better solution, it becomes the incumbent."""
    solved, is_closed = SOLVED_LP.of(ended).duals, ended.bound >= ended.cost or ended.space.doubt
    if solved is not None and ended.best and is_closed and is_plain_lp(model):
        return _in_users_terms(model, model.program, model.standard, solved, ended.best.key)
    while (best := ended.best) and not lane.search.done:
        values, known = model.standard.user_values(best.vector), judge.rows if judge else None
        lp = fixed_lp(model, values)
        lp = lp if known is None else lp.with_rows(known.matrix, known.row_lower, known.row_upper)
        standard, began = standardised(lp), ended.clock.seconds
        outcome = lane.highs.relax(standard.program)
        ended.spend(SOURCE, ended.clock.seconds - began, counts=False)
        if outcome.ending is not Ending.OPTIMAL or outcome.values is None or standard.doubt:
            return None
        optimum = rounded(lp, standard.user_values(outcome.values))
        if _is_as_good(lp, values, optimum, ended.space.tolerance(best.cost)):
            return _in_users_terms(model, lp, standard, outcome.duals, best.key)
        ended.offer(model.standard.vector(optimum), SOURCE)
        if ended.cost >= best.cost and (judge is None or judge.rows is known):
            return None
    return None


def _is_as_good(lp: Program, values: Array, optimum: Array, tolerance: float) -> bool:
    """Whether the optimum's prices hold for `values` too. A cost that both share must not hide what lies between."""
    losses = lp.cost * (optimum - values if lp.maximize else values - optimum)
    return bool(losses.sum() <= 2 * tolerance + _SAME_COST * np.abs(losses).sum())


def _in_users_terms(model: Model, lp: Program, standard: StandardForm, duals: Array, key: bytes) -> Prices:
    """`duals` are those of the standard form of `lp`, which minimises and may have its rows scaled."""
    plain = abs(lp.matrix) @ (np.ones(lp.size) if standard.units is None else standard.units)
    factors = np.divide(abs(standard.program.matrix).sum(axis=1), plain, out=np.ones(lp.height), where=plain > 0)
    duals = duals * factors * (-1.0 if lp.maximize else 1.0) + 0.0
    reduced_costs = lp.cost - lp.matrix.T @ duals
    is_noise = np.abs(reduced_costs) <= 1e-11 * (np.abs(lp.cost) + abs(lp.matrix).T @ np.abs(duals))
    return Prices(duals[: model.program.height], np.where(is_noise, 0.0, reduced_costs), key)
