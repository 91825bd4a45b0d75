"""The steady-state genetic algorithm of Chu and Beasley (1997)."""

from typing import NamedTuple

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.kernels.walk import COST, AssignmentState, copy, excess, record, recount, shift
from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.core.kernels.random import below

NEW, DUPLICATES = range(2)


class Population(NamedTuple):
    members: Array  # members x tasks
    cost: Array
    overload: Array
    by_cost: Array  # tasks x agents: each task's agents, cheapest first


@inline
def _tournament(population: Population, random: Array) -> int:
    one, other = below(random, len(population.cost)), below(random, len(population.cost))
    return one if population.cost[one] <= population.cost[other] else other


@part
def _conceive(data: Data, walk: AssignmentState, population: Population) -> None:
    """One-point crossover, and then two tasks trade agents."""
    child, tasks = walk.agent, len(walk.agent)
    mother, father = _tournament(population, walk.random), _tournament(population, walk.random)
    cut = below(walk.random, tasks)
    for task in range(tasks):
        child[task] = population.members[mother if task < cut else father, task]
    one, other = below(walk.random, tasks), below(walk.random, tasks)
    if data.cost[child[one], other] + data.cost[child[other], one] < np.inf:
        child[one], child[other] = child[other], child[one]
    recount(data, walk)


@part
def _repair(data: Data, walk: AssignmentState) -> None:
    """From each overloaded agent, one random task goes to the next agent that has room."""
    agents, tasks = data.cost.shape
    for source in range(agents):
        if walk.load[source] <= data.room[source]:
            continue
        task = below(walk.random, tasks)
        while walk.agent[task] != source:
            task = below(walk.random, tasks)
        for offset in range(1, agents):
            target = source + offset - agents * (source + offset >= agents)
            if excess(data, walk, target, data.use[target, task]) == 0 and data.cost[target, task] < np.inf:
                shift(data, walk, task, target)
                break


@part
def _improve(data: Data, walk: AssignmentState, by_cost: Array) -> None:
    """Each task goes to the cheapest agent that has room."""
    for task in range(len(walk.agent)):
        own = data.cost[walk.agent[task], task]
        for rank in range(len(data.room)):
            target = by_cost[task, rank]
            if data.cost[target, task] >= own:
                break
            if excess(data, walk, target, data.use[target, task]) == 0:
                shift(data, walk, task, target)
                break


@part
def _admit(data: Data, walk: AssignmentState, population: Population) -> bool:
    """The child replaces the most overloaded member, or else the dearest. False if it is there already."""
    overload, worst = 0.0, 0
    for agent in range(len(data.room)):
        overload += excess(data, walk, agent, 0.0)
    for member in range(len(population.cost)):
        if abs(population.cost[member] - walk.tally[COST]) <= 1e-12 * abs(walk.tally[COST]):
            task = 0
            while task < len(walk.agent) and population.members[member, task] == walk.agent[task]:
                task += 1
            if task == len(walk.agent):
                return False
        more = population.overload[member] - population.overload[worst]
        if more > 0 or (more == 0 and population.cost[member] > population.cost[worst]):
            worst = member
    copy(walk.agent, population.members[worst])
    population.cost[worst], population.overload[worst] = walk.tally[COST], overload
    return True


@kernel
def breed(data: Data, walk: AssignmentState, population: Population, children: int, idle: Array) -> None:
    """`idle` holds how many new children, and how many duplicates, have come since the last new best."""
    for _ in range(children):
        _conceive(data, walk, population)
        _repair(data, walk)
        _improve(data, walk, population.by_cost)
        idle[NEW if _admit(data, walk, population) else DUPLICATES] += 1
        if record(data, walk):
            idle[NEW] = idle[DUPLICATES] = 0
