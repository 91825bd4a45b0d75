"""Searches over shifts and swaps: descent, annealing and tabu search."""

import math
from typing import NamedTuple

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.kernels.walk import (
    BEST_COST,
    BEST_EXCESS,
    COST,
    NOISE,
    AssignmentState,
    excess,
    penalty_change,
    record,
    recount,
    shift,
    shift_change,
)
from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import below, uniform

NOW, IDLE = range(2)
SCAN = 2_000_000  # the most moves that one tabu iteration values
_RISE, _FALL = 30, 10  # iterations over which a weight about doubles, or halves


class PairMemory(NamedTuple):
    until: Array  # agents x tasks: the iteration from which a task may go back to an agent
    clock: Array  # indexed by NOW and IDLE
    full_weight: Array
    saving: Array  # for each task: its cost, plus its agent's present penalty
    beyond: Array  # and its agent's load without it, less the capacity
    least_tenure: int
    most_tenure: int
    first_improving: bool
    adaptive: bool


@inline
def swap(data: Data, walk: AssignmentState, task: int, other: int) -> None:
    source = walk.agent[task]
    shift(data, walk, task, walk.agent[other])
    shift(data, walk, other, source)


@part
def _improve_task(data: Data, walk: AssignmentState, task: int) -> bool:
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
def descend(data: Data, walk: AssignmentState, cursor: Array, visits: int) -> bool:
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
def anneal(
    data: Data, walk: AssignmentState, temperature: float, cooling: float, levels: int, moves: int
) -> tuple[int, int]:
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
def _survey(data: Data, walk: AssignmentState, memory: PairMemory) -> None:
    """Tabulate what each task would leave behind, so that the scan of swaps reads arrays in order."""
    for task in range(len(walk.agent)):
        agent = walk.agent[task]
        memory.saving[task] = data.cost[agent, task] + walk.weight[agent] * excess(data, walk, agent, 0.0)
        memory.beyond[task] = walk.load[agent] - data.use[agent, task] - data.room[agent]


@part
def _is_allowed(data: Data, walk: AssignmentState, memory: PairMemory, task: int, target: int, other: int) -> bool:
    """A move is tabu if each of its tasks goes back, and must then give a new best solution."""
    source, now = walk.agent[task], memory.clock[NOW]
    if memory.until[target, task] <= now or (other >= 0 and memory.until[source, other] <= now):
        return True
    cost = walk.tally[COST] + data.cost[target, task] - data.cost[source, task]
    leaving, arriving = -data.use[source, task], data.use[target, task]
    if other >= 0:
        cost += data.cost[source, other] - data.cost[target, other]
        leaving, arriving = leaving + data.use[source, other], arriving - data.use[target, other]
    if walk.tally[BEST_EXCESS] == 0 and cost >= walk.tally[BEST_COST] - walk.tally[NOISE]:
        return False
    for agent in range(len(data.room)):
        if excess(data, walk, agent, leaving if agent == source else arriving if agent == target else 0.0) > 0:
            return False
    return True


@part
def _best_swap(data: Data, walk: AssignmentState, memory: PairMemory, task: int, least: float) -> tuple[int, float]:
    """The earlier task to trade with for a change below `least`, or -1, and that change."""
    source, pick = walk.agent[task], -1
    cost, use, weight = data.cost[source], data.use[source], walk.weight[source]
    cost_at, use_at, saving, beyond = data.cost[:, task], data.use[:, task], memory.saving[task], memory.beyond[task]
    for other in range(task):
        target = np.uint64(walk.agent[other])  # unsigned, which spares the test for a negative index
        delta = cost_at[target] + cost[other] - saving - memory.saving[other]
        delta += weight * max(0.0, beyond + use[other])
        delta += walk.weight[target] * max(0.0, memory.beyond[other] + use_at[target])
        if delta >= least or walk.agent[other] == source:
            continue
        if _is_allowed(data, walk, memory, task, walk.agent[other], other):
            pick, least = other, delta
    return pick, least


@part
def _best_move(data: Data, walk: AssignmentState, memory: PairMemory) -> tuple[int, int, int]:
    """The task, its new agent, and the task that it trades with or -1."""
    agents, tasks = data.cost.shape
    _survey(data, walk, memory)
    least, move, first = np.inf, (-1, -1, -1), below(walk.random, tasks)
    for row in range(min(tasks, max(1, SCAN // (tasks // 2 + agents)))):
        task = (first + row) % tasks
        for target in range(agents):
            delta = shift_change(data, walk, task, target)
            if delta < least and target != walk.agent[task] and _is_allowed(data, walk, memory, task, target, -1):
                least, move = delta, (task, target, -1)
        other, least = _best_swap(data, walk, memory, task, least)
        if other >= 0:
            move = task, walk.agent[other], other
        if memory.first_improving and least < -walk.tally[NOISE]:
            break
    return move


@part
def _relax(data: Data, walk: AssignmentState, memory: PairMemory) -> None:
    """Raise the weights of overloaded agents; if there is none, lower all weights."""
    overloaded = False
    for agent in range(len(data.room)):
        overloaded |= walk.load[agent] > data.room[agent]
    factor = (1.8 + 0.4 * uniform(walk.random)) ** (1 / _RISE if overloaded else -1 / _FALL)
    for agent in range(len(data.room)):
        if overloaded and walk.load[agent] <= data.room[agent]:
            continue
        full = memory.full_weight[agent]
        walk.weight[agent] = min(max(walk.weight[agent] * factor, 1e-4 * full), 5 * full)


@kernel
def tabu_steps(data: Data, walk: AssignmentState, memory: PairMemory, steps: int) -> None:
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
