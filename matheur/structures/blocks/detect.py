"""Picks a decomposition whose blocks are many and small, and hold much of the model."""

from typing import NamedTuple

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.analysis.blocks import Blocks
from matheur.analysis.choice_model import MOST_VALUES, ChoiceModel

IS_GENERAL = True
_FEWEST_BLOCKS, _MOST_BLOCKS = 4, 2000  # with fewer, a dive has too few steps in which to make up for its errors
_MOST_LINKING_ROWS = 20_000
_MOST_HARD_LINKS = 12  # for each block; with more, the last blocks of a dive seldom find a plan that keeps them all
_LEAST_INSIDE = 0.9  # of the decisions
_LEAST_RULES = (
    0.3  # of the nonzeros, in the blocks' own rows but for choices and pairs; with less the plain LP says as much
)
_MOST_CELLS = 500_000  # blocks times the variables of the largest


class Layout(NamedTuple):
    model: ChoiceModel
    blocks: Blocks


def detect(analysis: Analysis) -> Layout | None:
    return layout_of(analysis.choice_model)


def layout_of(model: ChoiceModel | None) -> Layout | None:
    if model is None:
        return None
    return next((Layout(model, blocks) for blocks in model.decompositions if _suits(model, blocks)), None)


def _suits(model: ChoiceModel, blocks: Blocks) -> bool:
    program, is_inside, is_own = model.program, blocks.block_of >= 0, blocks.block_of_row >= 0
    count = blocks.number + (model.is_decision & ~is_inside).sum()
    is_hard = np.isfinite(program.row_lower) | np.isfinite(program.row_upper)
    return bool(
        _FEWEST_BLOCKS <= blocks.number <= count <= _MOST_BLOCKS
        and 0 < (~is_own).sum() <= _MOST_LINKING_ROWS
        and is_hard[~is_own].sum() <= _MOST_HARD_LINKS * blocks.number
        and is_inside[model.is_decision].mean() >= _LEAST_INSIDE
        and model.rows.lengths[is_own & ~model.is_choice & (model.rows.lengths > 2)].sum()
        >= _LEAST_RULES * program.matrix.nnz
        and (program.integer & (program.upper - program.lower < MOST_VALUES))[is_inside].all()
        and count * np.bincount(blocks.block_of[is_inside]).max() <= _MOST_CELLS
    )
