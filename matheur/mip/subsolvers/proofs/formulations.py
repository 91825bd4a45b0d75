"""HiGHS on a problem's own formulation, or on a core of it, where its bound becomes the solve's."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending, Outcome
from matheur.mip.subsolvers.proofs.confirming import ConfirmedSolve
from matheur.search.nested_search import NestedSearch
from matheur.search.space import program_space


def solve_for_a_bound(
    lane: Lane[Any],
    program: Program,
    source: str,
    start: Array | None,
    effort: Effort,
    on_solution: Callable[[Array], object],
    on_bound: Callable[[float], object] | None = None,
    **limits: Any,
) -> Outcome:
    """As `Highs.solve`. Of a risky program, the outcome holds only what is confirmed, and no bound comes before it."""
    if not program.is_risky:
        return lane.highs.solve(
            program, start=start, effort=effort, on_solution=on_solution, on_bound=on_bound, **limits
        )
    own = NestedSearch(lane.search, program_space(program), lambda member: on_solution(member.vector))
    if start is not None:
        own.offer(start, source)
    ConfirmedSolve(replace(lane, instance=program, search=own), source, limits).run(effort, as_it_is=False)
    ending = Ending.INFEASIBLE if own.is_infeasible else Ending.OPTIMAL if own.bound >= own.cost else Ending.LIMIT
    return Outcome(ending, own.best.vector if own.best else None, own.bound)
