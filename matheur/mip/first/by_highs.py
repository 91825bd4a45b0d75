"""Asks HiGHS for its first solution, for the methods that only improve on one."""

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.user_start import use_hint
from matheur.mip.subsolvers.root_lp import relaxation
from matheur.mip.subsolvers.whole_model import solve_whole
from matheur.search.pool import Member

ROOT_SHARE = 0.2  # of the time limit, for the root LP of a method that is guided by it but can do without


def first_solution(lane: Lane[Program]) -> Member | None:
    """The incumbent, or else HiGHS's first solution. None only if the solve is over or HiGHS has failed."""
    search = lane.search
    use_hint(lane)
    if lane.index == lane.count - 1:
        relaxation(lane, search.clock.limit * ROOT_SHARE)
    if search.best is None and not search.done:
        with lane.turn("highs"):
            solve_whole(lane, "highs", solutions=1, poll=lambda: not search.options.repeatable and search.best)
    if search.best is None and not search.done:  # that one failed the check
        solve_whole(lane, "highs")
    return search.best


def has_solution_to_improve(lane: Lane[Program]) -> bool:
    """The opening of a method that improves by changing integers. A model with none goes to HiGHS whole."""
    if first_solution(lane) is None:
        return False
    if not lane.instance.integer.any():
        solve_whole(lane, "highs")
        return False
    return True
