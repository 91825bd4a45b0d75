"""The default: the hyperplane tabu search, joined with core sub-MIPs and attempts at a proof."""

import threading
from dataclasses import dataclass

import numpy as np

from matheur.core.arrays import Array
from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Gain, Signal, Steps, claim_to
from matheur.highs.handle import Effort
from matheur.knapsack.methods.tabu import CoreSearch, HyperplaneTabu, rounded_root
from matheur.mip.moves.compiled_moves import COMPILED_MOVES
from matheur.mip.moves.improver import Family, Improver
from matheur.mip.subsolvers.root_lp import Relaxation
from matheur.mip.subsolvers.sub_mip import bounded
from matheur.mip.subsolvers.whole_model import solve_rest
from matheur.search.state import PerSearch

_SMALL_CORE = 70  # items left after fixing, at which HiGHS may well finish the proof
_PROOF_SHARE, _CLOSING_SHARE = 0.03, 0.7  # of one lane, above that size and below it
_LEAST_CLAIM = 1e-3  # so that a lane is never left with nothing to do
_PROVING = PerSearch(threading.Lock)  # kept by the first lane to take it


@dataclass(frozen=True)
class Auto:
    """The default: `HyperplaneTabu` and sub-MIPs over a core of items, while HiGHS tries for a proof.

    sub_mip_share: the fraction of each worker's time that goes to the sub-MIPs.
    """

    sub_mip_share: float = 0.4

    def __post_init__(self) -> None:
        check_range("sub_mip_share", self.sub_mip_share, 0, 1)

    def run(self, lane: Lane[Program]) -> None:
        lane.exhaust(self.steps(lane))

    def steps(self, lane: Lane[Program]) -> Steps:
        if root := rounded_root(lane):
            searches = _KnapsackArms(lane, root)
            arms = [
                Arm("tabu", searches.walk, max(_LEAST_CLAIM, 1 - self.sub_mip_share)),
                Arm("proof", searches.prove, searches.claim_of_the_proof),
                Arm("sub-MIPs", searches.improve, max(_LEAST_CLAIM, self.sub_mip_share)),
            ]
            yield from lane.in_turns(arms)


class _KnapsackArms:
    def __init__(self, lane: Lane[Program], root: Relaxation) -> None:
        self._lane, self._root, self._walks = lane, root, CoreSearch(lane, root, HyperplaneTabu.patience)
        compiled = Family({name: COMPILED_MOVES[name] for name in ("core", "rins", "crossover")}, 0.1)
        self._improver = Improver(lane, {"compiled": compiled})
        self._proves = _PROVING.of(lane.search).acquire(blocking=False)
        self._proof_seconds, self._may_walk = 0.0, True

    def walk(self) -> Gain:
        self._may_walk = self._walks.walk()
        return None if self._may_walk else Signal.OVER

    def improve(self) -> None:
        self._improver.step()

    def _rest(self) -> tuple[Array, Array]:
        return self._root.bounds_below(self._lane.instance, self._lane.search.cutoff)

    def claim_of_the_proof(self) -> float:
        if not self._proves:
            return 0.0
        share = _CLOSING_SHARE if np.less(*self._rest()).sum() <= _SMALL_CORE else _PROOF_SHARE
        return claim_to(share if self._may_walk else 1.0, 1)

    def prove(self) -> None:
        """Each attempt starts afresh, so it gets three times as long as all before it."""
        lane, began, seconds = self._lane, self._lane.spent, max(0.1, 3 * self._proof_seconds)
        with lane.turn("highs"):
            solve_rest(lane, bounded(lane.instance, *self._rest()), "highs", seconds=seconds, effort=Effort.LEAN)
        self._proof_seconds += lane.spent - began
