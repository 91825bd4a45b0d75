"""Branch and bound on the knapsack relaxation, after Posta, Ferland and Michelon (2012).

Each round asks only for a solution within a limit just above the bound, so that most pairs are ruled out at once.
A round that finds none raises the bound to its limit.
"""

import math
from typing import NamedTuple

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.guide import Guide
from matheur.core.arrays import Array, common_step
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance
from matheur.gap.kernels.lagrangian import ascend
from matheur.gap.methods.lagrangian_bound import knapsacks_for, pair_bounds, rounding
from matheur.gap.methods.relative_costs import prove

_MOST_STACKED = 30_000_000  # cells: the stack may hold a dense matrix for each task
_SOURCE = "lagrangian-tree"
_ROUNDS = 25  # of subgradient ascent at a node
_SLICE = 10_000_000
_TRIAL = 100 * _SLICE
_NODE_WORK = 100_000


class AssignmentNode(NamedTuple):
    data: Data  # of the open tasks, with the room that the others leave
    tasks: Array
    reward: Array
    vector: Array  # the agents of the others
    cost: float  # and what they cost


def fits_a_tree(data: Data) -> bool:
    return data.cost.size * data.cost.shape[1] <= _MOST_STACKED


class LagrangianTree:
    def __init__(self, lane: Lane[Instance], guide: Guide, reward: Array) -> None:
        self.lane, self.guide, self.sacks = lane, guide, knapsacks_for(guide)
        self._root = AssignmentNode(guide.data, np.arange(len(reward)), reward, guide.relaxed, 0.0)
        self._stack: list[AssignmentNode] = []
        self._work = 0
        self._stride = max(common_step(guide.data.cost), 0.1 * guide.scale)
        self._limit, self._nodes, self._nodes_before = -math.inf, 0, 0

    @property
    def is_promising(self) -> bool:
        """Whether it is still on trial, or would end soon if each round took three times the nodes of the last."""
        rounds_left = min(20.0, max(0.0, self.lane.search.cutoff - self._limit) / self._stride)
        return self._work < _TRIAL or self._nodes * 3**rounds_left < 300_000

    def advance(self) -> None:
        search = self.lane.search
        if not self._stack:
            self._stride *= 2 if self._nodes_before and self._nodes < 1.3 * self._nodes_before else 1
            # Costs lie on the grid of steps, so a limit needs to be only just above one of them.
            within = search.space.lifted(search.bound + self._stride) - 0.99 * search.space.step
            self._stack, self._limit, self._nodes, self._nodes_before = [self._root], within, 0, self._nodes
        with self.lane.turn(_SOURCE, work=2e-9 * _SLICE):
            work = 0
            while self._stack and work < _SLICE:
                self._limit = min(self._limit, search.cutoff)
                work += self._expand(self._stack.pop()) + _NODE_WORK
                self._nodes += 1
                if search.done:
                    return
            self._work += work
            if not self._stack:
                prove(self.lane, min(self._limit, search.cutoff) + 0.99 * search.space.step, _SOURCE)

    def _expand(self, parent: AssignmentNode) -> int:
        """Bound the node, rule out pairs, and stack its children. Returns the work done."""
        node = _settled(parent)
        if node is None:
            return 0
        if not len(node.tasks):
            self.lane.search.offer(node.vector, _SOURCE)
            return 0
        data, reward, limit = node.data, node.reward, self._limit - node.cost
        limit += rounding(data, self.sacks, reward)
        value, work = ascend(data, self.sacks, reward, limit + 0.1 * self.guide.scale, limit, _ROUNDS)
        if value > limit:
            return work
        reach = float(self.sacks.reach.max()) + 1.01 * (limit - value)
        bounds = pair_bounds(data, self.sacks, reward, reach, self.lane.search)
        if bounds is None:
            return work
        useful = bounds <= limit
        cost, options = np.where(useful, data.cost, np.inf), useful.sum(axis=0)
        if options.min() == 0:
            return work
        if options.max() > 1:
            size = np.where(useful, data.use / self.guide.mean_use[:, None], 0).sum(axis=0) / options
            # Branch on a large task that the relaxation cannot place anywhere for free.
            doubt = np.maximum(bounds.min(axis=0) - value, 0) + 0.02 * (limit - value) + 1e-12
            task = np.where(options > 1, size * doubt, -np.inf).argmax()
            agent, without = bounds[:, task].argmin(), cost.copy()
            without[agent, task] = np.inf
            self._stack.append(node._replace(data=data._replace(cost=without)))
            cost[np.arange(len(cost)) != agent, task] = np.inf
        self._stack.append(node._replace(data=data._replace(cost=cost)))
        return work


def _settled(node: AssignmentNode) -> AssignmentNode | None:
    """The node with each task that has one agent left given to it, or None if that shows it to be infeasible."""
    cost, use, room = node.data
    options = np.isfinite(cost).sum(axis=0)
    settled, rest = np.flatnonzero(options == 1), np.flatnonzero(options > 1)
    agents = cost[:, settled].argmin(axis=0)
    room = room - np.bincount(agents, use[agents, settled], len(room))
    if options.min() == 0 or room.min() < 0:
        return None
    vector = node.vector.copy()
    vector[node.tasks[settled]] = agents
    data = Data(cost.take(rest, axis=1), use.take(rest, axis=1), room)
    return AssignmentNode(
        data, node.tasks[rest], node.reward[rest], vector, node.cost + float(cost[agents, settled].sum())
    )
