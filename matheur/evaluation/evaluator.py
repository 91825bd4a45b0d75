"""Lays a model's rows and dependents out for the kernels that value moves."""

import numpy as np
from scipy import sparse

from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array
from matheur.core.kernels.index_set import empty_set
from matheur.core.kernels.sparse import compressed
from matheur.evaluation.kernels import staging
from matheur.evaluation.kernels.staging import Evaluator

_TRAILS = 8  # the trail holds so many changes of every variable; most moves change a few
_MOST_HITS = 1024


def row_records(model: ChoiceModel, kind: np.dtype) -> Array:
    """One record for each row, with its `SIDES` filled in."""
    rows, program = np.zeros(model.program.height, kind), model.program
    rows["soft_lower"], rows["soft_upper"], rows["price_below"], rows["price_above"] = model.soft
    rows["lower"], rows["upper"] = program.row_lower, program.row_upper
    return rows


def new_evaluator(model: ChoiceModel) -> Evaluator:
    """With each decision at its value nearest to 0. Its cost leaves out the model's constant."""
    program, dependents = model.program, model.dependents
    rows, variables = row_records(model, staging.ROW), np.zeros(program.size, staging.VARIABLE)
    rows["defined"], rows["weight"], rows["scale"] = dependents.defined, 1.0, 1 / program.usual_entries
    variables["lower"], variables["upper"], variables["cost"] = program.lower, program.upper, program.cost
    variables["direction"], variables["level"] = dependents.direction, dependents.level
    variables["is_integer"], variables["witness"], variables["next_due"] = program.integer, -1, staging.NOT_DUE
    own = np.flatnonzero(dependents.defined >= 0)
    defining = sparse.csr_array(
        (dependents.coefficient[own], (dependents.defined[own], own)), program.matrix.shape[::-1]
    )
    evaluator = Evaluator(
        by_row=compressed(program.matrix),
        by_column=compressed(program.by_column),
        defining=compressed(defining),
        x=np.clip(0.0, program.lower, program.upper),
        variables=variables,
        rows=rows,
        first_due=np.full(dependents.level.max() + 1, -1),
        trail=np.zeros(_TRAILS * (program.size + 1), staging.CHANGE),
        hits=np.zeros(_MOST_HITS, np.int64),
        broken=empty_set(program.height),
        totals=np.zeros(1, staging.TOTALS),
    )
    staging.reset(evaluator)
    return evaluator


def move_to(evaluator: Evaluator, values: Array) -> None:
    """Take the decisions from `values`, and work out the rest."""
    evaluator.x[:] = values.clip(evaluator.variables["lower"], evaluator.variables["upper"])
    staging.reset(evaluator)
