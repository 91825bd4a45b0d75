"""The evaluator's increments, against working everything out again."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from matheur.analysis.analysis import Analysis
from matheur.core.checker import is_feasible
from matheur.core.kernels.references import by_reference
from matheur.evaluation.evaluator import move_to, new_evaluator
from matheur.evaluation.kernels.staging import commit, mark, raise_weight, settle, stage, undo
from tests.matching import shuffled
from tests.oracles import highs_optimum
from tests.structures.toys import TOYS, optimum_of

STAGE, UNDO, COMMIT, RAISE = range(4)
NAMES = "soft roster", "fair roster", "layout", "packing, flags", "dispersion", "machines, load variables", "cutting"


@numba.njit
def act(evaluator, action, index, value):
    e = by_reference(evaluator)
    if action == STAGE:
        stage(e, index, value)
        settle(e)
    elif action == UNDO:
        undo(e, index)
    elif action == COMMIT:
        commit(e)
    else:
        raise_weight(e, index, value)
    return mark(e)


def from_scratch(model, x, weights):
    """The dependents, the cost, the broken rows and their weighted violation."""
    program, dependents, soft, x, matrix = (
        model.program,
        model.dependents,
        model.soft,
        x.copy(),
        model.program.matrix.toarray(),
    )
    for column in sorted(np.flatnonzero(~model.is_decision), key=dependents.level.__getitem__):
        own, way, x[column] = dependents.defined == column, dependents.direction[column], 0
        ends = (np.array([program.row_lower, program.row_upper])[:, own] - matrix[own] @ x) / matrix[own, column]
        need = (way * ends).min(axis=0).max(initial=-np.inf)
        x[column] = np.clip(
            way * (np.ceil(need - 1e-9) if program.integer[column] else need),
            program.lower[column],
            program.upper[column],
        )
    activity = matrix @ x
    fees = soft.price_below @ (soft.lower - activity).clip(min=0) + soft.price_above @ (activity - soft.upper).clip(
        min=0
    )
    excess = np.maximum(program.row_lower - activity, activity - program.row_upper)
    broken = np.flatnonzero(excess > 1e-7)
    return x, program.cost @ x + fees, broken, weights[broken] @ (1 + excess / program.usual_entries)[broken] / 2


@pytest.mark.parametrize("name", NAMES)
def test_any_run_of_stages_undoes_and_commits_agrees_with_recomputation(name):
    model, rng = Analysis(shuffled(TOYS[name](0), 0)).choice_model, np.random.default_rng(0)
    e, program = new_evaluator(model), model.program
    history, weights = [(0, e.x.copy())], np.ones(program.height)
    for action in rng.choice([STAGE, UNDO, COMMIT], 150, p=[0.6, 0.2, 0.2]):
        if action == STAGE and len(history) < 6:
            column = rng.choice(np.flatnonzero(model.is_decision))
            history.append((act(e, STAGE, column, float(rng.integers(program.upper[column] + 1))), e.x.copy()))
        elif action == UNDO:
            del history[rng.integers(len(history)) + 1 :]
            act(e, UNDO, history[-1][0], 0.0)
        else:
            history, row = [(act(e, COMMIT, 0, 0.0), e.x.copy())], rng.integers(program.height)
            act(e, RAISE, row, 2.0)
            weights[row] += 2
        x, cost, broken, violation = from_scratch(model, history[-1][1], weights)
        _, _, committed, before = from_scratch(model, history[0][1], weights)
        assert e.x == pytest.approx(x) and sorted(e.broken.items[: e.broken.size[0]]) == committed.tolist()
        assert e.totals[["cost", "violation", "broken"]][0].tolist() == pytest.approx(
            (cost, violation - before, len(broken)), abs=1e-6
        )


@pytest.mark.parametrize("name", NAMES)
def test_what_follows_from_a_solutions_decisions_is_the_best_that_can(name):
    program = TOYS[name](1)
    model, rng = Analysis(program).choice_model, np.random.default_rng(0)
    e, decisions = new_evaluator(model), model.columns[model.is_decision]
    values = highs_optimum(
        replace(program, cost=np.isin(np.arange(program.size), decisions) * rng.random(program.size))
    ).round()
    move_to(e, values[model.columns])
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[decisions] = upper[decisions] = values[decisions]
    best = optimum_of(replace(program, lower=lower, upper=upper))
    assert is_feasible(program, model.lifted(e.x)) and not e.broken.size[0]
    assert program.objective(model.lifted(e.x)) == pytest.approx(best) == e.totals["cost"][0] + model.program.offset
