"""Path relinking between members of the pool (Glover, Laguna and Martí 2000)."""

from dataclasses import dataclass, replace

import numpy as np

from matheur.core.arrays import Array, weighted_pick
from matheur.core.checker import rounded
from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.by_highs import has_solution_to_improve
from matheur.mip.subsolvers.sub_mip import polish, solve_part, with_continuous
from matheur.mip.subsolvers.tabu_search import WeightingTabu, new_walker
from matheur.search.pool import Member

SOURCE = "relinking"


@dataclass(frozen=True)
class Relinking:
    """Path relinking: walk between two good solutions by flips, then solve a sub-MIP over their differences.

    patience: paths without a gain before a restart from rarely used values.
    seconds, nodes: the limits of each sub-MIP.
    """

    patience: int = 5
    seconds: float = 0.5
    nodes: int = 500

    def __post_init__(self) -> None:
        check_range("patience", self.patience, 1, whole=True)
        check_range("seconds", self.seconds, 1e-3)
        check_range("nodes", self.nodes, 1, whole=True)

    def run(self, lane: Lane[Program]) -> None:
        search = lane.search
        if not has_solution_to_improve(lane):
            return
        tabu, usage, idle = WeightingTabu(lane), np.zeros(lane.instance.size), 0
        while not search.done:
            cost, members = search.cost, search.pool.members
            if len(members) < 2 or idle >= self.patience:
                with lane.turn("restart"):
                    fresh = self._restart(lane, members[0], usage)
                with lane.turn("tabu"):
                    tabu.advance(3)
                pair, idle = [members[0], fresh or search.pool.members[-1]], 0
            else:
                pair = [members[place] for place in weighted_pick(lane.rng, 1 / np.arange(1, len(members) + 1), 2)]
            usage += sum(member.vector != 0 for member in pair)
            with lane.turn(SOURCE):
                relink(lane, *pair, seconds=self.seconds, nodes=self.nodes)
            idle = 0 if search.cost < cost else idle + 1

    def _restart(self, lane: Lane[Program], best: Member, usage: Array) -> Member | None:
        """A solution under costs that favour the variables least often used."""
        program = lane.instance
        scale = np.abs(program.cost[program.integer]).mean() if program.cost[program.integer].any() else 1.0
        habit = (usage + (best.vector != 0)) / (usage.max() + 1) + 0.3 * lane.rng.random(program.size)
        pushed = np.where(program.integer & np.isfinite(program.lower), scale * lane.rng.uniform(0.2, 2) * habit, 0.0)
        chosen = weighted_pick(lane.rng, np.where(best.vector != 0, 10.0, 1.5 - habit) * program.integer, 1000)
        free = with_continuous(program, chosen)
        found = solve_part(
            lane,
            free,
            best.vector,
            "restart",
            reshape=lambda part: replace(part, cost=part.cost + pushed[free]),
            seconds=self.seconds,
            nodes=self.nodes,
        ).found
        return found and (polish(lane, found.vector, "restart") or found)


def relink(lane: Lane[Program], one: Member, other: Member, *, seconds: float, nodes: int) -> Member | None:
    """Walk between two solutions by flips, both ways, and then solve a sub-MIP over their differences."""
    program = lane.instance
    best = min(one, other, key=lambda member: member.cost)
    for start, guide in ((one, other), (other, one)):
        point = new_walker(lane, program, start.vector).flip_towards(guide.vector)
        found = None if point is None else polish(lane, rounded(program, point), SOURCE)
        best = found if found and found.cost < best.cost else best
    free = with_continuous(program, np.flatnonzero(one.vector != other.vector))
    return solve_part(lane, free, best.vector, SOURCE, seconds=seconds, nodes=nodes).found or best
