"""The default: the hyperplane tabu search, joined with core sub-MIPs and attempts at a proof."""

from dataclasses import dataclass

from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.knapsack.methods.tabu import CoreSearch, HyperplaneTabu, rounded_root
from matheur.mip.moves.compiled_moves import COMPILED_MOVES
from matheur.mip.moves.improver import Family, Improver
from matheur.mip.subsolvers.sub_mip import bounded
from matheur.mip.subsolvers.whole_model import solve_rest

_SMALL_CORE = 70  # items left after fixing, at which HiGHS may well finish the proof


@dataclass(frozen=True)
class Auto:
    sub_mip_share: float = 0.4  # of each lane's time

    def __post_init__(self) -> None:
        check_range("sub_mip_share", self.sub_mip_share, 0, 1)

    def run(self, lane: Lane[Program]) -> None:
        search, root = lane.search, rounded_root(lane)
        if root is None:
            return
        searcher = CoreSearch(lane, root, HyperplaneTabu.patience)
        compiled = Family({name: COMPILED_MOVES[name] for name in ("core", "rins", "crossover")}, 0.1)
        improver = Improver(lane, {"compiled": compiled})
        began, sub_mips, proofs = lane.spent, 0.0, 0.0
        while not search.done:
            walked, now = searcher.walk(), lane.spent
            lower, upper = root.bounds_below(lane.instance, search.cutoff)
            share = 0.7 if (lower < upper).sum() <= _SMALL_CORE else 0.03
            if lane.index == 0 and (proofs <= share * (now - began) or not walked):
                with lane.turn("highs"):
                    rest = bounded(lane.instance, lower, upper)
                    solve_rest(lane, rest, "highs", seconds=max(0.1, 3 * proofs), effort=Effort.LEAN)
                proofs += lane.spent - now
            elif sub_mips < self.sub_mip_share * (now - began) or not walked:
                improver.step()
                sub_mips += lane.spent - now
