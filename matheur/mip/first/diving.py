"""Dives from the root LP's point, over the columns of least reduced cost."""

from matheur.core.arrays import placed
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.compiled_sub_mip import solve_compiled
from matheur.mip.subsolvers.lp_dive import dive
from matheur.mip.subsolvers.root_lp import Relaxation, core_columns

SOURCE = "dive"


def dive_compiled(lane: Lane[Program], root: Relaxation, columns: int, seconds: float) -> None:
    """By the compiled tree search, which starts from the root's basis and backtracks."""
    with lane.turn(SOURCE):
        free = core_columns(lane, root, columns)
        base = placed(rounded(lane.instance, root.values), free, root.values[free])
        solve_compiled(lane, free, base, SOURCE, lane.search.cutoff, seconds, basic=root.basic, diving=True)


def dive_by_highs(lane: Lane[Program], root: Relaxation, columns: int, seconds: float) -> float:
    """By HiGHS's LP solver, fixing many variables at each step. Returns the fewest that were fractional."""
    with lane.turn(SOURCE):
        free, base = core_columns(lane, root, columns), rounded(lane.instance, root.values)
        return dive(lane, free, base, SOURCE, seconds).fractional
