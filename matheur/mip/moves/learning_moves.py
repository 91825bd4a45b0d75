"""The moves whose sub-MIPs the learning search solves. It needs no LP, and gains where that is weak.

In the ablation, it lowers the primal integral by three standard errors.
"""

from matheur.core.arrays import Array
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.learning import LEAST_GAIN, cost_to_ask_for
from matheur.mip.moves.improver import Improver, Move, Moved, fixing
from matheur.mip.moves.neighbourhoods import RANKINGS, View
from matheur.mip.subsolvers.benders import completed
from matheur.mip.subsolvers.propagation.on_lane import whole_numbers

SOURCE = "learning sub-MIP"
_SLICE_SECONDS = 0.005  # a small part of a move, so that the move's size can follow the time that it took
_NEIGHBOURHOODS = ("rins", "crossover", "region", "costly", "rows", "stars", "window", "index-sets", "priced")


def solve_by_learning(lane: Lane[Program], free: Array, base: Array, seconds: float) -> Moved:
    """Look for ever better values of the columns `free`, with the others held at the solution `base`."""
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.presolve.sub_mip import reduced
    from matheur.mip.subsolvers.propagation.learning_search import LearningSearch
    from matheur.mip.subsolvers.propagation.propagator import one_sided

    reduction = reduced(lane.instance, free, base)
    part, found, cost, began = reduction.program, None, lane.instance.objective(base), lane.spent
    if not part.integer.any():
        return Moved(None, True)
    search = LearningSearch(one_sided(part, whole_numbers(lane)[reduction.columns]))
    search.aim_at(base[reduction.columns], hold=True)
    while not search.exhausted and lane.spent < began + seconds and not lane.search.done:
        search.ask_below(cost_to_ask_for(lane, cost, LEAST_GAIN) - part.offset)
        point = search.advance(_SLICE_SECONDS)
        lane.highs.work += _SLICE_SECONDS
        if point is not None:
            better = completed(lane, reduction.lifted(point), SOURCE)[0]
            if better is None or better.cost >= cost:
                return Moved(found, False)
            found, cost = better, better.cost
            search.aim_at(found.vector[reduction.columns], hold=True)
    return Moved(found, search.exhausted, lane.spent - began)


def _improve_over(improver: Improver, name: str, view: View, free: Array) -> Moved:
    with improver.lane.turn(SOURCE):
        return solve_by_learning(improver.lane, free, view.x, improver.seconds)


LEARNING_MOVES: dict[str, Move] = {name: fixing(RANKINGS[name], _improve_over) for name in _NEIGHBOURHOODS}
