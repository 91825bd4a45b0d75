"""Relax-and-fix over the user's own groups of variables (Pochet and Wolsey 2006)."""

from dataclasses import dataclass, replace

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.mip.first.by_highs import first_solution
from matheur.mip.first.user_start import use_hint
from matheur.mip.methods.grouped import Grouped
from matheur.mip.subsolvers.sub_mip import submit


@dataclass(frozen=True, eq=False)
class RelaxAndFix(Grouped):
    """Solve with a window of groups whole and the later ones relaxed, fix its first group, and move on.

    groups: an ordered list of sets of variables, such as one for each period. By default, ten blocks of the integers in
        the model's order.
    window: how many groups are open at once.
    """

    def run(self, lane: Lane[Program]) -> None:
        if lane.index == 0:
            use_hint(lane)
            relax_and_fix(lane, self.columns(lane), self.window, min(lane.search.clock.remaining, 3600) * 0.9)


def relax_and_fix(lane: Lane[Program], groups: list[Array], window: int, seconds: float) -> None:
    program, search = lane.instance, lane.search
    deadline, values = lane.spent + seconds, np.zeros(program.size)
    last, first, end = max(0, len(groups) - window), 0, min(window, len(groups))
    while not search.done:
        fixed = np.concatenate([np.empty(0, dtype=np.int64), *groups[:first]])
        # Integers outside every group are made whole in the last stage.
        whole = (
            program.integer if end == len(groups) else np.isin(np.arange(program.size), np.concatenate(groups[:end]))
        )
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[fixed] = upper[fixed] = np.round(values[fixed])
        share = max(0.1, (deadline - lane.spent) / (last - min(first, last) + 1))
        with lane.turn("relax-and-fix"):
            stage = replace(program, lower=lower, upper=upper, integer=whole)
            outcome = lane.highs.solve(stage, seconds=share, effort=Effort.FULL)
            if outcome.values is None and not outcome.closed:
                outcome = lane.highs.solve(stage, solutions=1, effort=Effort.FULL)
            if outcome.values is not None and end == len(groups) and submit(lane, outcome.values, "relax-and-fix"):
                return
        if outcome.values is not None and end < len(groups):
            values, first, end = outcome.values, end - window + 1, end + 1
        elif first == 0:
            first_solution(lane)
            return
        else:
            first -= 1  # a dead end: open the group before again
