"""A sub-MIP over the columns of least reduced cost, with the others at the root LP's values."""

from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.mip.subsolvers.root_lp import Relaxation, core_columns
from matheur.mip.subsolvers.sub_mip import solve_part

SOURCE = "core"


def solve_core(lane: Lane[Program], root: Relaxation, columns: int, seconds: float) -> None:
    """It ends as soon as any lane has a solution."""
    with lane.turn(SOURCE):
        base, free = rounded(lane.instance, root.values), core_columns(lane, root, columns)
        solve_part(
            lane, free, base, SOURCE, warm=False, seconds=seconds, effort=Effort.FULL, poll=lambda: lane.search.best
        )
