"""Loads the propagation kernels on first use, and completes the integer values that they propose."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.compiling import ensure_compiled
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.sub_mip import polish

if TYPE_CHECKING:
    from matheur.mip.subsolvers.propagation.learning_search import LearningSearch
    from matheur.mip.subsolvers.propagation.propagator import OneSidedRows, Propagator

_LP_SECONDS, _LP_SECONDS_PER_NONZERO = 0.5, 3e-6  # for the continuous variables; another proposal is likelier than more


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


def completed(lane: Lane[Program], point: Array, source: str) -> Member | None:
    """The best solution with the integers of `point`. Propagation only bounds the other variables."""
    program, point = lane.instance, rounded(lane.instance, point)
    seconds = _LP_SECONDS + _LP_SECONDS_PER_NONZERO * program.matrix.nnz
    return polish(lane, point, source, seconds) or lane.search.offer(point, source)
