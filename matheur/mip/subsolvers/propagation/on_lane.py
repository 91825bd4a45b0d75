"""Loads the propagation kernels on first use, and shares the rows that they read among the lanes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matheur.analysis.analysis import ANALYSIS
from matheur.core.arrays import Array
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.search.state import PerSearch

if TYPE_CHECKING:
    from matheur.mip.subsolvers.propagation.learning_search import LearningSearch
    from matheur.mip.subsolvers.propagation.propagator import OneSidedRows, Propagator


def whole_numbers(lane: Lane[Program]) -> Array:
    """A mask of the integers, and of the continuous columns that presolve found to be whole in an optimum."""
    return ANALYSIS.of(lane.search, lane.instance).whole_numbers


def new_propagator(lane: Lane[Program], part: Program | None = None) -> Propagator:
    """For the lane's program, or for a part of it."""
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.propagation.propagator import Propagator, one_sided

    return Propagator(
        _ROWS.of(lane.search, lane) if part is None or part is lane.instance else one_sided(part, part.integer)
    )


def new_learning_search(lane: Lane[Program]) -> LearningSearch:
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.propagation.learning_search import LearningSearch

    return LearningSearch(_ROWS.of(lane.search, lane))


def _one_sided(lane: Lane[Program]) -> OneSidedRows:
    from matheur.mip.subsolvers.propagation.propagator import one_sided

    return one_sided(lane.instance, whole_numbers(lane))


_ROWS = PerSearch(_one_sided)
