"""The default: each lane shares its time between message passing, ejection chains, sub-MIPs and proofs."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.ejection_chains import ChainWalker
from matheur.assignment.guide import Guide
from matheur.assignment.kernels.walk import BEST_COST, BEST_EXCESS
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Steps
from matheur.gap.formulation import PairSubset
from matheur.gap.instance import Instance, data_of
from matheur.gap.methods import message_passing
from matheur.gap.methods.branch_and_bound import LagrangianTree, fits_a_tree
from matheur.gap.methods.lagrangian_bound import Ascent
from matheur.gap.methods.local_search import given_start
from matheur.gap.methods.relative_costs import guide_for
from matheur.gap.methods.sub_mips import SubMips, among, thinned, wasteful_agents
from matheur.search.state import PerSearch

# Claims to a lane's time. Message passing finds most of the best solutions, and the other searches the odd one.
_CONSTRUCTION_CLAIM, _RECONSTRUCTION_CLAIM, _SMALL_CLAIM = 3.0, 2.0, 0.5
_PROOF_CLAIM, _CLOSING_PROOF_CLAIM = 2.0, 6.0  # the second while the bound rises, or cores close
_TREE_CLAIM, _HOPELESS_TREE_CLAIM = 12.0, 1.5
_STAKE = 3.0  # as much again as the largest claim of a search


@dataclass
class SharedFindings:
    """What the lanes tell one another, besides solutions."""

    reward: Array | None = None  # the multipliers of the Lagrangian bound, once it is final
    pair_bounds: Array | None = None
    trials: list[tuple[float, float]] = field(default_factory=list)  # the cost reached at each temperature tried
    proving: threading.Lock = field(default_factory=threading.Lock)  # each is kept by the first lane to take it
    branching: threading.Lock = field(default_factory=threading.Lock)


_FINDINGS = PerSearch(SharedFindings)


def steps(lane: Lane[Instance]) -> Steps:
    if lane.search.best is None:
        # On a large instance the prices take a while, and the thriftiest agents often give a solution at once.
        lane.search.offer(_thriftiest(data_of(lane.instance)), "least-use")
    guide = guide_for(lane)
    yield None
    yield from _AssignmentArms(lane, guide).steps()


def _thriftiest(data: Data) -> Array:
    """Each task goes to the agent of whose capacity it takes the least share."""
    shares = data.use / np.maximum(data.room, 1e-300)[:, None]
    return np.where(np.isfinite(data.cost), shares, np.inf).argmin(axis=0)


class _AssignmentArms:
    def __init__(self, lane: Lane[Instance], guide: Guide) -> None:
        self.lane, self.search, self.rng, self.guide = lane, lane.search, lane.rng, guide
        self.findings = _FINDINGS.of(lane.search)
        self.walker, self.mips = ChainWalker(lane, guide), SubMips(lane, guide)
        self.ascent = Ascent(guide) if self.findings.proving.acquire(blocking=False) else None
        # The tree goes to another lane than the bound, if there is one.
        may_branch = (self.ascent is None or lane.count == 1) and fits_a_tree(guide.data)
        self._branches = may_branch and self.findings.branching.acquire(blocking=False)
        self.tree: LagrangianTree | None = None
        self._proof_claim, self._tree_claim, self._constructions = _PROOF_CLAIM, _TREE_CLAIM, 0

    def steps(self) -> Steps:
        lane, given = self.lane, given_start(self.lane)
        self.walker.improve(
            self.guide.relaxed if given is None else given, "ejection-chains", probes=20, slices=2, patience=10
        )
        yield None

        def arm(source: str, step: Callable[[], object], claim: float | Callable[[], float]) -> Arm:
            return Arm(source, lambda: lane.gain_of(step, source.__eq__), claim)

        def improving(source: str, step: Callable[[], object], claim: float) -> Arm:
            return arm(source, step, lambda: claim * (self.search.best is not None))

        arms = [
            arm("message-passing", self._construct, _CONSTRUCTION_CLAIM),
            improving("message-passing-subsets", self._reconstruct, _RECONSTRUCTION_CLAIM),
            arm("ejection-chains", self._chains, _SMALL_CLAIM),
            improving(
                "agent-subsets", lambda: self.mips.agent_subset(self._incumbent(), self._promising(8)), _SMALL_CLAIM
            ),
            improving("elite-differences", lambda: self.mips.differences(self._incumbent()), _SMALL_CLAIM),
            arm("core", self._prove, lambda: self._proof_claim * (self.ascent is not None)),
            arm("lagrangian-tree", self._branch, lambda: self._tree_claim * self._may_branch_now),
        ]
        yield from lane.in_turns(arms, _STAKE)

    @property
    def _may_branch_now(self) -> bool:
        return self._branches and self.findings.reward is not None and self.search.best is not None

    def _incumbent(self) -> Array:
        best = self.search.best
        return self.walker.walk.best.copy() if best is None else best.vector.astype(np.int64)

    def _promising(self, per_task: float) -> Array:
        """The pairs of least relative cost, less those that the bound rules out of any better solution."""
        mask, bounds = self.guide.best_pairs(per_task), self.findings.pair_bounds
        return mask if bounds is None else mask & (bounds <= self.search.cost)

    def _temperature(self) -> float:
        """Near one that has done well: the best of a few earlier trials."""
        trials = self.findings.trials
        if len(trials) < 3:
            return self.guide.scale * 0.5 * math.exp(self.rng.uniform(-0.7, 0.7))
        recent = trials[-40:]
        _, temperature = min(recent[k] for k in self.rng.integers(len(recent), size=4))
        varied = temperature * math.exp(0.3 * self.rng.standard_normal())
        return min(max(varied, 0.03 * self.guide.scale), 30 * self.guide.scale)

    def _pass(self, source: str, mask: Array, temperature: float, sweeps: float) -> float:
        """Pass messages over these pairs, and mend and polish the outcome. Returns its cost."""
        vector = self._incumbent()
        mask = thinned(mask, vector, message_passing.MOST_PAIRS / mask.sum(axis=1).max(), self.rng)
        core = PairSubset(self.guide.data, mask)
        vector = core.base
        if core.size:
            graph = message_passing.new_graph(self.guide, core, temperature, self.rng, 0.5 * self.rng.random() ** 2)
            allowance = 0.3 + 0.4 * self.lane.spent
            if not self.search.options.repeatable:
                allowance = min(allowance, 0.7 * self.search.clock.remaining)
            sweeps = max(30.0, min(sweeps, allowance / message_passing.sweep_seconds(core)))
            vector = message_passing.pass_messages(self.lane, source, core, graph, sweeps)
        self.walker.reset_weights()
        self.walker.improve(vector, source, probes=10, slices=2, patience=12)
        tally = self.walker.walk.tally
        return tally[BEST_COST] if tally[BEST_EXCESS] == 0 else math.inf

    def _construct(self) -> None:
        """A new assignment that owes nothing to the incumbent. Slower reinforcement gives better ones."""
        self._constructions += 1
        temperature = self._temperature()
        mask = self._promising(self.rng.uniform(3, 5))
        bare = ~mask.any(axis=0)
        mask[self._incumbent()[bare], bare] = True
        sweeps = min(150 * self._constructions, 1500) * self.rng.uniform(0.5, 1.5)
        self.findings.trials.append((self._pass("message-passing", mask, temperature, sweeps), temperature))

    def _reconstruct(self) -> None:
        """The tasks of some agents are assigned anew among them."""
        members, agents = self.search.pool.members, len(self.guide.price)
        vector = members[int(len(members) * self.rng.random() ** 4)].vector.astype(np.int64)
        count = min(agents, max(3, round(agents * self.rng.uniform(0.25, 0.75))))
        picked = wasteful_agents(self.guide, vector, count, self.rng)
        mask = among(self._promising(min(8, 3.5 * agents / count)), picked, vector)
        if count == agents:
            mask = thinned(mask, vector, self.rng.uniform(0.3, 0.8), self.rng)
        self._pass("message-passing-subsets", mask, self._temperature(), self.rng.uniform(100, 500))

    def _chains(self) -> None:
        """From the incumbent with a few tasks moved; until there is one, on from where the last walk stood."""
        vector = self.walker.walk.agent.copy() if self.search.best is None else self._incumbent()
        links = self.guide.links
        for pair in self.rng.integers(len(links.tasks), size=self.rng.integers(1, 6)):
            vector[links.tasks[pair]] = np.searchsorted(links.starts, pair, side="right") - 1
        self.walker.reset_weights()
        self.walker.improve(vector, "ejection-chains", probes=100, slices=2, patience=12)

    def _branch(self) -> None:
        """A slice of the tree, which keeps a large share only while it may yet finish."""
        assert self.findings.reward is not None
        self.tree = self.tree or LagrangianTree(self.lane, self.guide, self.findings.reward)
        self.tree.advance()
        self._tree_claim = _TREE_CLAIM if self.tree.is_promising else _HOPELESS_TREE_CLAIM

    def _prove(self) -> None:
        """Raise the Lagrangian bound, then fix pairs by it, then give HiGHS ever larger cores."""
        assert self.ascent is not None
        if not self.ascent.finished:
            self._proof_claim = _CLOSING_PROOF_CLAIM
            self.ascent.advance(self.lane)
        elif self.findings.pair_bounds is None:
            self.findings.reward = self.ascent.reward
            self.findings.pair_bounds = self.ascent.pair_bounds(self.lane)
        else:
            vector = None if self.search.best is None else self._incumbent()
            closed = self.mips.core(vector, self.findings.pair_bounds)
            self._proof_claim = _CLOSING_PROOF_CLAIM if closed or vector is None else _PROOF_CLAIM
