"""Large-neighbourhood search with sub-MIPs."""

from collections.abc import Sequence
from dataclasses import dataclass

from matheur.core.errors import require, unknown_name
from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.by_highs import has_solution_to_improve
from matheur.mip.moves.compiled_moves import COMPILED_MOVES, kick
from matheur.mip.moves.highs_moves import HIGHS_MOVES, escape
from matheur.mip.moves.improver import Family, Improver
from matheur.mip.moves.user_moves import user_moves
from matheur.mip.subsolvers.root_lp import relaxation
from matheur.mip.subsolvers.whole_model import solve_whole

_NAMES = tuple(HIGHS_MOVES | COMPILED_MOVES)


@dataclass(frozen=True)
class LNS:
    """Large-neighbourhood search: free some of a solution's integers, solve for them, and repeat.

    neighbourhoods: the names of the ways to choose them, such as "rins" or "crossover". By default all.
    seconds, nodes: the limits of each of HiGHS's sub-MIPs at first. The time grows with the model, and while nothing is
        gained.
    quick: also give smaller sub-MIPs to the compiled tree search.
    """

    neighbourhoods: Sequence[str] = _NAMES
    seconds: float = 0.2
    nodes: int = 500
    quick: bool = True

    def __post_init__(self) -> None:
        require(not isinstance(self.neighbourhoods, str), "neighbourhoods must be a list of names")
        object.__setattr__(self, "neighbourhoods", tuple(self.neighbourhoods))
        for name in self.neighbourhoods:
            if name not in _NAMES:
                raise unknown_name("neighbourhood", name, _NAMES)
        check_range("seconds", self.seconds, 1e-3)
        check_range("nodes", self.nodes, 1, whole=True)

    def run(self, lane: Lane[Program]) -> None:
        search = lane.search
        if not has_solution_to_improve(lane):
            return
        chosen = [name for name in self.neighbourhoods if self.quick and name in COMPILED_MOVES]
        moves = {name: HIGHS_MOVES[name] for name in self.neighbourhoods if name in HIGHS_MOVES} | user_moves(lane)
        families = {
            "compiled": Family({name: COMPILED_MOVES[name] for name in chosen}, self.seconds / 6, floor=0.3),
            "highs": Family(moves, self.seconds),
        }
        improver = Improver(lane, families, self.nodes, (kick if chosen else escape) if lane.index % 2 else None)
        tried_whole = False
        while not search.done:
            if not improver.step() and (relaxation(lane) is None or not improver.step()):
                search.note("none of the chosen neighbourhoods applies to this model")
                return
            if not tried_whole and not lane.index and improver.has_outgrown_the_model:
                tried_whole = True
                with lane.turn("highs"):
                    solve_whole(lane, "highs", seconds=10 * improver.seconds)
