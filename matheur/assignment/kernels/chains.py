"""Ejection chains (Yagiura, Ibaraki and Glover 2004), searched depth first under a gain rule.

A task is lifted from its agent, another fills the hole and leaves one of its own, and so on, until the first is put
down again. Chains are valued in Lagrangian relative costs, with unused capacity priced at its multiplier. The total
equals the change in penalised cost, but each link is now near zero, so a chain can be dropped once it stops gaining.
"""

from typing import NamedTuple

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.kernels.walk import NOISE, AssignmentState, penalty_change, record, recount, shift, shift_change
from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import below, uniform

DEPTH = 8
NEXT, QUIET, PROBES, STRANDED = range(4)
_PATIENCE = 8  # overloaded local optima in a row, after which every weight rises
_LINKS = 3000  # the most that are tried from one lifted task


class Links(NamedTuple):
    """What guides the chains: the same for all lanes."""

    price: Array  # the multiplier of each agent's capacity
    relative: Array  # agents x tasks
    starts: Array  # agent i's candidates are tasks[starts[i]:starts[i + 1]], least relative cost first
    tasks: Array
    least_margin: Array  # by which each agent's weight stays above its price


class Chain(NamedTuple):
    """The chain being built, by depth, and where the search stands."""

    task: Array
    hole: Array  # the agent that the task left
    position: Array  # in that agent's candidates
    value: Array
    cursor: Array  # indexed by NEXT, QUIET, PROBES and STRANDED


def new_chain() -> Chain:
    task, hole, position = np.zeros((3, DEPTH + 1), dtype=np.int64)
    return Chain(task, hole, position, np.zeros(DEPTH + 1), np.zeros(4, dtype=np.int64))


@inline
def _load_change(data: Data, walk: AssignmentState, links: Links, agent: int, change: float) -> float:
    return penalty_change(data, walk, agent, change) - links.price[agent] * change


@inline
def _is_fresh(chain: Chain, depth: int, task: int, agent: int) -> bool:
    """Whether neither is in the chain yet. Distinct agents let every link be valued on the present loads."""
    fresh = True
    for level in range(depth + 1):
        fresh &= (chain.task[level] != task) & (chain.hole[level] != agent)
    return fresh


@part
def _apply(data: Data, walk: AssignmentState, chain: Chain, depth: int, end: int) -> None:
    for level in range(1, depth + 1):
        shift(data, walk, chain.task[level], chain.hole[level - 1])
    shift(data, walk, chain.task[0], end)


@part
def _best_shift(data: Data, walk: AssignmentState, task: int) -> tuple[int, float]:
    pick, least = -1, np.inf
    for target in range(len(data.room)):
        if target != walk.agent[task]:
            delta = shift_change(data, walk, task, target)
            if delta < least:
                pick, least = target, delta
    return pick, least


@part
def _improve_from(data: Data, walk: AssignmentState, links: Links, chain: Chain, first: int) -> tuple[bool, int]:
    """Make the first improving chain that lifts this task. Returns whether there was one, and the links tried."""
    noise, use, relative = walk.tally[NOISE], data.use, links.relative
    refuge, delta = _best_shift(data, walk, first)
    if refuge < 0:
        return False, 0
    if delta < -noise:
        shift(data, walk, first, refuge)
        return True, 0
    at_refuge = relative[refuge, first] + _load_change(data, walk, links, refuge, use[refuge, first])
    hole = walk.agent[first]
    chain.task[0], chain.hole[0], chain.position[0] = first, hole, links.starts[hole]
    chain.value[0] = -relative[hole, first]
    depth = tried = 0
    while depth >= 0 and tried < _LINKS:
        hole = chain.hole[depth]
        if chain.position[depth] == links.starts[hole + 1]:
            depth -= 1
            continue
        task = links.tasks[chain.position[depth]]
        chain.position[depth] += 1
        tried += 1
        source = walk.agent[task]
        value = chain.value[depth] + relative[hole, task] - relative[source, task]
        value += _load_change(data, walk, links, hole, use[hole, task] - use[hole, chain.task[depth]])
        if (value >= 0 and depth > 0) or not _is_fresh(chain, depth, task, source):
            continue
        chain.task[depth + 1], chain.hole[depth + 1] = task, source
        cycle = relative[source, first]
        cycle += _load_change(data, walk, links, source, use[source, first] - use[source, task])
        if value + cycle < -noise:
            _apply(data, walk, chain, depth + 1, source)
            return True, tried
        path = at_refuge + _load_change(data, walk, links, source, -use[source, task])
        if value + path < -noise and _is_fresh(chain, depth + 1, -1, refuge):
            _apply(data, walk, chain, depth + 1, refuge)
            return True, tried
        if value < 0 and depth + 1 < DEPTH:
            depth += 1
            chain.position[depth], chain.value[depth] = links.starts[source], value
    return False, tried


@part
def _reweigh(data: Data, walk: AssignmentState, links: Links, cursor: Array) -> None:
    """At a local optimum, make the overloads dearer; if there is none, make all overloads cheaper."""
    feasible = True
    for agent in range(len(data.room)):
        feasible &= walk.load[agent] <= data.room[agent]
    cursor[STRANDED] = 0 if feasible else cursor[STRANDED] + 1
    for agent in range(len(data.room)):
        margin, least = walk.weight[agent] - links.price[agent], links.least_margin[agent]
        if feasible:
            margin *= 0.3 + 0.6 * uniform(walk.random)
        elif walk.load[agent] > data.room[agent]:
            margin *= 1.2 + 0.4 * uniform(walk.random)
        elif cursor[STRANDED] > _PATIENCE:
            margin *= 1.2  # or the overload would only be passed from agent to agent
        walk.weight[agent] = links.price[agent] + min(max(margin, least), 1e7 * least)


@kernel
def probe(data: Data, walk: AssignmentState, links: Links, chain: Chain, probes: int, effort: int) -> int:
    """Descend by chains and reweigh, until `probes` local optima are counted or `effort` links are tried."""
    tasks, cursor, spent = len(walk.agent), chain.cursor, 0
    recount(data, walk)
    while spent < effort and cursor[PROBES] < probes:
        improved, tried = _improve_from(data, walk, links, chain, cursor[NEXT])
        spent += tried + len(data.room) + 10
        cursor[NEXT] = (cursor[NEXT] + 1) % tasks
        cursor[QUIET] = 0 if improved else cursor[QUIET] + 1
        if improved:
            record(data, walk)
        elif cursor[QUIET] >= tasks:
            _reweigh(data, walk, links, cursor)
            cursor[NEXT], cursor[QUIET] = below(walk.random, tasks), 0
            cursor[PROBES] += 1
    return spent
