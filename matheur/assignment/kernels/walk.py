"""An assignment on the move, which may overload agents at a price, and the steps that all local searches share."""

from typing import NamedTuple

import numpy as np

from matheur.assignment.data import Data
from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part

COST, BEST_COST, BEST_EXCESS, LOW_VALUE, NOISE = range(5)


class AssignmentState(NamedTuple):
    agent: Array  # of each task
    load: Array
    weight: Array  # the price of a unit of each agent's overload
    best: Array  # the least overloaded assignment seen, and among those the cheapest
    low: Array  # the assignment of least penalised cost since LOW_VALUE was last reset
    tally: Array  # indexed by the names above; differences in cost below NOISE are rounding
    random: Array


@inline
def excess(data: Data, walk: AssignmentState, agent: int, change: float) -> float:
    """The agent's overload if its load changed by this much."""
    return max(0.0, walk.load[agent] + change - data.room[agent])


@inline
def penalty_change(data: Data, walk: AssignmentState, agent: int, change: float) -> float:
    return walk.weight[agent] * (excess(data, walk, agent, change) - excess(data, walk, agent, 0.0))


@inline
def shift_change(data: Data, walk: AssignmentState, task: int, target: int) -> float:
    """The change in penalised cost if the task went to another agent."""
    source = walk.agent[task]
    penalty = penalty_change(data, walk, source, -data.use[source, task])
    penalty += penalty_change(data, walk, target, data.use[target, task])
    return data.cost[target, task] - data.cost[source, task] + penalty


@inline
def shift(data: Data, walk: AssignmentState, task: int, target: int) -> None:
    source = walk.agent[task]
    walk.load[source] -= data.use[source, task]
    walk.load[target] += data.use[target, task]
    walk.tally[COST] += data.cost[target, task] - data.cost[source, task]
    walk.agent[task] = target


@part
def copy(source: Array, target: Array) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@part
def record(data: Data, walk: AssignmentState) -> bool:
    """Keep the present assignment where it beats `low` or `best`. Returns whether it is the new best."""
    cost, noise = walk.tally[COST], walk.tally[NOISE]
    total, value = 0.0, cost
    for agent in range(len(data.room)):
        over = excess(data, walk, agent, 0.0)
        total += over
        value += walk.weight[agent] * over
    if value < walk.tally[LOW_VALUE] - noise:
        walk.tally[LOW_VALUE] = value
        copy(walk.agent, walk.low)
    least = walk.tally[BEST_EXCESS]
    if total < least * (1 - 1e-9) or (total <= least and cost < walk.tally[BEST_COST] - noise):
        walk.tally[BEST_EXCESS], walk.tally[BEST_COST] = total, cost
        copy(walk.agent, walk.best)
        return True
    return False


@part
def recount(data: Data, walk: AssignmentState) -> None:
    """Sum the loads and the cost afresh, which also sheds the rounding of many small updates."""
    for agent in range(len(data.room)):
        walk.load[agent] = 0.0
    walk.tally[COST] = 0.0
    for task in range(len(walk.agent)):
        walk.load[walk.agent[task]] += data.use[walk.agent[task], task]
        walk.tally[COST] += data.cost[walk.agent[task], task]


@kernel
def place(data: Data, walk: AssignmentState, vector: Array) -> None:
    copy(vector, walk.agent)
    recount(data, walk)
    record(data, walk)


@kernel
def trace_path(data: Data, walk: AssignmentState, guide: Array, tasks: Array, values: Array) -> None:
    """Shift `tasks` to the guide's agents, best first. They end in the order taken, with the running change beside."""
    window, change = max(16, 4_000_000 // max(1, len(tasks))), 0.0
    for step in range(len(tasks)):
        least, pick = np.inf, step
        for other in range(step, min(len(tasks), step + window)):
            delta = shift_change(data, walk, tasks[other], guide[tasks[other]])
            if delta < least:
                least, pick = delta, other
        tasks[step], tasks[pick] = tasks[pick], tasks[step]
        shift(data, walk, tasks[step], guide[tasks[step]])
        record(data, walk)
        change += least
        values[step] = change
