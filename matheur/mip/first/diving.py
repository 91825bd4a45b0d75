"""Dives from the root LP's point, over the columns of least reduced cost.

It brings a better first solution, not a sooner one. In the ablation it lowers the primal integral by only one and a
half standard errors, but each of the large models ends worse without it.
"""

from matheur.core.arrays import placed
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.compiled_sub_mip import solve_compiled
from matheur.mip.subsolvers.root_lp import Relaxation, core_columns

SOURCE = "dive"


def dive(lane: Lane[Program], root: Relaxation, columns: int, seconds: float) -> None:
    """By the compiled tree search, which starts from the root's basis and backtracks."""
    with lane.turn(SOURCE):
        free = core_columns(lane, root, columns)
        base = placed(rounded(lane.instance, root.values), free, root.values[free])
        solve_compiled(lane, free, base, SOURCE, lane.search.cutoff, seconds, basic=root.basic, diving=True)
