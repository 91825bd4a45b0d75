"""The default: each lane shares its time between message passing, ejection chains, sub-MIPs and proofs."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.ejection_chains import ChainWalker
from matheur.assignment.guide import Guide
from matheur.assignment.kernels.walk import BEST_COST, BEST_EXCESS
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.formulation import Core
from matheur.gap.instance import Instance, data_of
from matheur.gap.methods import message_passing
from matheur.gap.methods.branch_and_bound import Tree, fits_a_tree
from matheur.gap.methods.lagrangian_bound import Ascent
from matheur.gap.methods.local_search import given_start
from matheur.gap.methods.relative_costs import guide_for
from matheur.gap.methods.sub_mips import SubMips, among, thinned, wasteful_agents


@dataclass
class Findings:
    """What the lanes tell one another, besides solutions."""

    reward: Array | None = None  # the multipliers of the Lagrangian bound, once it is final
    pair_bounds: Array | None = None
    trials: list[tuple[float, float]] = field(default_factory=list)  # the cost reached at each temperature tried


@dataclass
class Arm:
    """A step, and its claim on the lane's time. Steps that have lately improved the incumbent claim more."""

    source: str
    step: Callable[[], object]
    share: float
    needs_solution: bool = True
    debt: float = 0.0
    success: float = 0.0


def run_auto(lane: Lane[Instance]) -> None:
    if lane.index == 0:
        # On a large instance the prices take a while, and the thriftiest agents often give a solution at once.
        lane.search.offer(_thriftiest(data_of(lane.instance)), "least-use")
    guide = guide_for(lane)
    if not lane.search.done:
        _Portfolio(lane, guide).run()


def _thriftiest(data: Data) -> Array:
    """Each task goes to the agent of whose capacity it takes the least share."""
    shares = data.use / np.maximum(data.room, 1e-300)[:, None]
    return np.where(np.isfinite(data.cost), shares, np.inf).argmin(axis=0)


class _Portfolio:
    def __init__(self, lane: Lane[Instance], guide: Guide) -> None:
        self.lane, self.search, self.rng, self.guide = lane, lane.search, lane.rng, guide
        self.findings = lane.search.shared("gap findings", Findings)
        self.walker, self.mips = ChainWalker(lane, guide), SubMips(lane, guide)
        self.ascent = Ascent(guide) if lane.is_last else None
        self.proof = Arm("core", self._prove, 2.0, needs_solution=False)
        self.arms = [
            Arm("message-passing", self._construct, 3.0, needs_solution=False),
            Arm("message-passing-subsets", self._reconstruct, 2.0),
            Arm("ejection-chains", self._chains, 0.5, needs_solution=False),
            Arm("agent-subsets", lambda: self.mips.agent_subset(self._incumbent(), self._promising(8)), 0.5),
            Arm("elite-differences", lambda: self.mips.differences(self._incumbent()), 0.5),
            *([self.proof] if self.ascent else []),
        ]
        self.branching = Arm("lagrangian-tree", self._branch, 6.0)
        self.tree: Tree | None = None
        self._constructions = 0

    def run(self) -> None:
        given = given_start(self.lane)
        self.walker.improve(
            self.guide.relaxed if given is None else given, "ejection-chains", probes=20, slices=2, patience=10
        )
        branches = self.lane.index == 0 and fits_a_tree(self.guide.data)
        while not self.search.done:
            if branches and self.tree is None and self.findings.reward is not None:
                self.tree = Tree(self.lane, self.guide, self.findings.reward)
                self.arms.append(self.branching)
            ready = [arm for arm in self.arms if self.search.best is not None or not arm.needs_solution]
            arm = min(ready, key=lambda arm: arm.debt)
            for waiting in self.arms:
                waiting.debt = max(waiting.debt, arm.debt)
            began, best = self.lane.spent, self.search.cost
            arm.step()
            improved = self.search.cost < best and self.search.pool.members[0].source == arm.source
            arm.success = 0.8 * arm.success + improved
            arm.debt += (self.lane.spent - began + 1e-3) / (arm.share * (1 + min(arm.success, 2.0)))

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
        core = Core(self.guide.data, mask)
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
        assert self.tree is not None
        self.tree.advance()
        self.branching.share = 12.0 if self.tree.is_promising else 1.5

    def _prove(self) -> None:
        """Raise the Lagrangian bound, then fix pairs by it, then give HiGHS ever larger cores."""
        assert self.ascent is not None
        if not self.ascent.finished:
            self.proof.share = 6.0
            self.ascent.advance(self.lane)
        elif self.findings.pair_bounds is None:
            self.findings.reward = self.ascent.reward
            self.findings.pair_bounds = self.ascent.pair_bounds(self.lane)
        else:
            vector = None if self.search.best is None else self._incumbent()
            closed = self.mips.core(vector, self.findings.pair_bounds)
            self.proof.share = 6.0 if closed or vector is None else 2.0
