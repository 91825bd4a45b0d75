"""Searches over shifts and swaps: descent, annealing and tabu search."""

import math
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import below, uniform
from matheur.gap.instance import Data
from matheur.gap.kernels.walk import (
    BEST_COST,
    BEST_EXCESS,
    COST,
    NOISE,
    Walk,
    excess,
    penalty_change,
    record,
    recount,
    shift,
    shift_change,
)

NOW, IDLE, OVERLOADED = range(3)
SCAN = 2_000_000  # the most moves that one tabu iteration values
_PERIOD = 10  # iterations between changes of the weights


class Memory(NamedTuple):
    until: Array  # agents x tasks: the iteration from which a task may go back to an agent
    clock: Array  # indexed by NOW, IDLE, and OVERLOADED: for how many iterations of this period
    full_weight: Array
    fine: Array  # each agent's present penalty
    least_tenure: int
    most_tenure: int
    first_improving: bool
    adaptive: bool


@inline
def swap(data: Data, walk: Walk, task: int, other: int) -> None:
    source = walk.agent[task]
    shift(data, walk, task, walk.agent[other])
    shift(data, walk, other, source)


@part
def _improve_task(data: Data, walk: Walk, task: int) -> bool:
    """Make the task's best improving shift, or else its best improving swap."""
    source, least, pick = walk.agent[task], -walk.tally[NOISE], -1
    for target in range(len(data.room)):
        if target != source:
            delta = shift_change(data, walk, task, target)
            if delta < least:
                least, pick = delta, target
    if pick >= 0:
        shift(data, walk, task, pick)
        return True
    for other in range(len(walk.agent)):
        target = walk.agent[other]
        if target != source:
            delta = data.cost[target, task] + data.cost[source, other]
            delta -= data.cost[source, task] + data.cost[target, other]
            delta += penalty_change(data, walk, source, data.use[source, other] - data.use[source, task])
            delta += penalty_change(data, walk, target, data.use[target, task] - data.use[target, other])
            if delta < least:
                least, pick = delta, other
    if pick >= 0:
        swap(data, walk, task, pick)
    return pick >= 0


@kernel
def descend(data: Data, walk: Walk, cursor: Array, visits: int) -> bool:
    """Visit tasks in turn. `cursor` holds the next one, and how many in a row had no move. True at a local optimum."""
    tasks = len(walk.agent)
    for _ in range(visits):
        cursor[1] = 0 if _improve_task(data, walk, cursor[0]) else cursor[1] + 1
        cursor[0] = (cursor[0] + 1) % tasks
        if cursor[1] >= tasks:
            break
    recount(data, walk)
    record(data, walk)
    return cursor[1] >= tasks


@kernel
def anneal(data: Data, walk: Walk, temperature: float, cooling: float, levels: int, moves: int) -> tuple[int, int]:
    """Try `moves` random shifts at each of `levels` temperatures. Returns how many were taken, and how many uphill."""
    agents, tasks = data.cost.shape
    taken = uphill = 0
    recount(data, walk)
    for _ in range(levels):
        for _ in range(moves):
            task, target = below(walk.random, tasks), below(walk.random, agents)
            if target == walk.agent[task]:
                continue
            delta = shift_change(data, walk, task, target)
            if delta <= 0 or (delta < 20 * temperature and uniform(walk.random) < math.exp(-delta / temperature)):
                shift(data, walk, task, target)
                taken += 1
                uphill += delta > walk.tally[NOISE]
                if delta < 0:
                    record(data, walk)
        temperature *= cooling
    return taken, uphill


@part
def _best_move(data: Data, walk: Walk, memory: Memory) -> tuple[int, int, int]:
    """The task, its new agent, and the task that it trades with or -1. A tabu move must give a new best solution."""
    agents, tasks = data.cost.shape
    cost, use, fine, now = data.cost, data.use, memory.fine, memory.clock[NOW]
    overloaded = 0
    for agent in range(agents):
        fine[agent] = walk.weight[agent] * excess(data, walk, agent, 0.0)
        overloaded += fine[agent] > 0
    to_beat = np.inf if walk.tally[BEST_EXCESS] > 0 else walk.tally[BEST_COST] - walk.tally[COST] - walk.tally[NOISE]
    least, move, first = np.inf, (-1, -1, -1), below(walk.random, tasks)
    for row in range(min(tasks, max(1, SCAN // (tasks // 2 + agents)))):
        task = (first + row) % tasks
        source = walk.agent[task]
        own_cost, own_use = cost[source, task], use[source, task]
        # The shifts come first, then swaps with the next half of the tasks, so that each pair is seen once.
        for option in range(-agents, tasks // 2):
            other, target = -1, option + agents
            if option >= 0:
                other = task + 1 + option
                other -= tasks * (other >= tasks)
                target = walk.agent[other]
            price = cost[target, task] - own_cost
            if other >= 0:
                price += cost[source, other] - cost[target, other]
            delta = price - fine[source] - fine[target]
            if delta >= least or target == source:
                continue
            leaving, arriving = -own_use, use[target, task]
            if other >= 0:
                leaving, arriving = leaving + use[source, other], arriving - use[target, other]
            penalty = walk.weight[source] * excess(data, walk, source, leaving)
            penalty += walk.weight[target] * excess(data, walk, target, arriving)
            if delta + penalty >= least:
                continue
            if memory.until[target, task] > now or (other >= 0 and memory.until[source, other] > now):
                elsewhere = overloaded - (fine[source] > 0) - (fine[target] > 0)
                if penalty > 0 or elsewhere > 0 or price >= to_beat:
                    continue
            least, move = delta + penalty, (task, target, other)
        if memory.first_improving and least < -walk.tally[NOISE]:
            break
    return move


@part
def _relax(data: Data, walk: Walk, memory: Memory) -> None:
    """Raise the weights after a period spent wholly overloaded, and lower them after one spent wholly feasible."""
    overloaded = False
    for agent in range(len(data.room)):
        overloaded |= walk.load[agent] > data.room[agent]
    memory.clock[OVERLOADED] += overloaded
    if memory.clock[NOW] % _PERIOD:
        return
    count, memory.clock[OVERLOADED] = memory.clock[OVERLOADED], 0
    factor = (1.8 + 0.4 * uniform(walk.random)) ** (1.0 if count == _PERIOD else -1.0 if count == 0 else 0.0)
    for agent in range(len(data.room)):
        full = memory.full_weight[agent]
        walk.weight[agent] = min(max(walk.weight[agent] * factor, 1e-4 * full), 5 * full)


@kernel
def tabu_steps(data: Data, walk: Walk, memory: Memory, steps: int) -> None:
    recount(data, walk)
    for _ in range(steps):
        task, target, other = _best_move(data, walk, memory)
        memory.clock[NOW] += 1
        if task >= 0:
            tenure = memory.least_tenure + below(walk.random, memory.most_tenure - memory.least_tenure + 1)
            memory.until[walk.agent[task], task] = memory.clock[NOW] + tenure
            if other >= 0:
                memory.until[target, other] = memory.clock[NOW] + tenure
                swap(data, walk, task, other)
            else:
                shift(data, walk, task, target)
        memory.clock[IDLE] = 0 if record(data, walk) else memory.clock[IDLE] + 1
        if memory.adaptive:
            _relax(data, walk, memory)
