"""Loads the propagation kernels on first use, and shares the rows that they read among the lanes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matheur.core.arrays import Array
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane

if TYPE_CHECKING:
    from matheur.mip.subsolvers.propagation.learning_search import LearningSearch
    from matheur.mip.subsolvers.propagation.propagator import OneSidedRows, Propagator


def whole_numbers(lane: Lane[Program]) -> Array:
    """A mask of the integers, and of the continuous columns that presolve found to be whole in an optimum."""
    return lane.extras.get("whole numbers", lane.instance.integer)


def new_propagator(lane: Lane[Program], part: Program | None = None) -> Propagator:
    """For the lane's program, or for a part of it."""
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.propagation.propagator import Propagator, one_sided

    return Propagator(_shared_rows(lane) if part is None or part is lane.instance else one_sided(part, part.integer))


def new_learning_search(lane: Lane[Program]) -> LearningSearch:
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.propagation.learning_search import LearningSearch

    return LearningSearch(_shared_rows(lane))


def _shared_rows(lane: Lane[Program]) -> OneSidedRows:
    from matheur.mip.subsolvers.propagation.propagator import one_sided

    return lane.search.shared(one_sided, lambda: one_sided(lane.instance, whole_numbers(lane)))
