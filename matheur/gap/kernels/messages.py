"""Belief propagation with reinforcement, between tasks that want one agent and agents that hold a knapsack.

Assignments are weighted by exp(-cost / temperature). Each agent sums over all the ways to fill its knapsack, by a
forward and a backward pass over its load, and tells each task how much it gains by having it. Beliefs are fed back
as a growing bias until every task is sure. So choices are made that leave many cheap, exactly fitting completions.
"""

import math
from typing import NamedTuple

import numba

from matheur.core.arrays import Array
from matheur.core.kernels import kernel, part
from matheur.core.kernels.random import shuffle

WIDTH = 1600  # the most loads that an agent tells apart, round its likeliest load
PAD = 128  # no pair takes more grid units than this
_DAMPING = 0.5
_LOUDEST = 25.0  # the largest message, as a logarithm


class FactorGraph(NamedTuple):
    """Pairs are numbered by agent. Use and room are in each agent's grid units."""

    agent_starts: Array
    task_starts: Array
    task_pairs: Array  # the pairs again, by task
    task: Array
    use: Array
    room: Array
    waste: Array  # the weight of one unit of each agent's room left unused
    field: Array  # minus each pair's relative cost over the temperature


class Beliefs(NamedTuple):
    bias: Array  # the field with its reinforcement
    message: Array  # from the agent
    belief: Array  # exp(bias + message)
    choice: Array  # each task's likeliest pair
    order: Array  # of the agents
    chance: Array  # for the pairs of one agent: that the less likely of in and out holds
    step: Array  # and how that changes the load
    forward: Array
    backward: Array
    random: Array


@part
def _mix(target: Array, stay: Array, flip: Array, chance: float) -> None:
    for load in range(len(target)):
        target[load] = (1 - chance) * stay[load] + chance * flip[load]


@numba.njit(fastmath=True, error_model="numpy", _nrt=False)  # sums vectorise only where they may be reordered
def _mix_and_weigh(target: Array, stay: Array, flip: Array, chance: float, weights: Array) -> tuple[float, float]:
    staying = flipping = 0.0
    for load in range(len(target)):
        staying += weights[load] * stay[load]
        flipping += weights[load] * flip[load]
        target[load] = (1 - chance) * stay[load] + chance * flip[load]
    return staying, flipping


@part
def _listen(graph: FactorGraph, beliefs: Beliefs, agent: int) -> tuple[int, float]:
    """Take in what the agent's tasks want. Returns the room left by the likeliest load, and the load's variance."""
    first = graph.agent_starts[agent]
    slack, variance = graph.room[agent], 0.0
    for pair in range(first, graph.agent_starts[agent + 1]):
        task, elsewhere = graph.task[pair], 1e-200
        for place in range(graph.task_starts[task], graph.task_starts[task + 1]):
            if graph.task_pairs[place] != pair:
                elsewhere += beliefs.belief[graph.task_pairs[place]]
        here, size = math.exp(beliefs.bias[pair]), min(PAD, math.ceil(graph.use[pair] - 0.5))
        if here > elsewhere:
            slack -= graph.use[pair]  # unrounded, so that the grid's errors vanish as the tasks grow sure
        chance = max(1e-12, min(here, elsewhere) / (here + elsewhere))
        beliefs.chance[pair - first], beliefs.step[pair - first] = chance, -size if here > elsewhere else size
        variance += chance * (1 - chance) * size * size
    return math.floor(slack + 1e-9), variance


@part
def _weigh_loads(row: Array, full: int, waste: float) -> None:
    """Unused room loses its price. Overload is all but ruled out, yet graded, so that it still points the way back."""
    weight = 1.0
    for load in range(full, -1, -1):
        row[load] = weight
        weight = max(weight * waste, 1e-40)
    weight = max(1e-6 * waste, 1e-30)
    for load in range(full + 1, len(row)):
        row[load] = weight
        weight = max(weight * 0.3, 1e-60)


@part
def _answer(graph: FactorGraph, beliefs: Beliefs, agent: int) -> int:
    """Renew the agent's messages. Returns the work done."""
    first = graph.agent_starts[agent]
    count = graph.agent_starts[agent + 1] - first
    slack, variance = _listen(graph, beliefs, agent)
    largest = 1
    for item in range(count):
        largest = max(largest, abs(beliefs.step[item]))
    margin = min(int(2 * math.sqrt(variance)) + largest, WIDTH // 4)
    slack = max(2 * margin - WIDTH, min(slack, WIDTH - 2 * margin))
    likeliest, width = margin - min(0, slack), abs(slack) + 2 * margin
    end, forward, backward = PAD + width, beliefs.forward, beliefs.backward
    for load in range(end + PAD):
        forward[0, load] = backward[0, load] = backward[1, load] = 0.0
    forward[0, PAD + likeliest] = 1.0
    for item in range(count - 1):
        row, step = forward[item], beliefs.step[item]
        _mix(forward[item + 1][PAD:end], row[PAD:end], row[PAD - step : end - step], beliefs.chance[item])
        beyond = forward[item + 1][end : end + largest]
        for load in range(largest):
            beyond[load] = 0.0
    _weigh_loads(backward[count % 2][PAD:end], likeliest + slack, graph.waste[agent])
    for item in range(count - 1, -1, -1):
        row, step, pair = backward[(item + 1) % 2], beliefs.step[item], first + item
        staying, flipping = _mix_and_weigh(
            backward[item % 2][PAD:end],
            row[PAD:end],
            row[PAD + step : end + step],
            beliefs.chance[item],
            forward[item][PAD:end],
        )
        odds = max(-_LOUDEST, min(_LOUDEST, math.log((flipping + 1e-200) / (staying + 1e-200))))
        beliefs.message[pair] = _DAMPING * beliefs.message[pair] + (1 - _DAMPING) * (odds if step > 0 else -odds)
        beliefs.belief[pair] = math.exp(beliefs.bias[pair] + beliefs.message[pair])
    return count * (width + 200)


@part
def _reinforce(graph: FactorGraph, beliefs: Beliefs, task: int, strength: float) -> float:
    """Feed the task's beliefs back into its biases. Returns its doubt about its choice."""
    pairs = graph.task_pairs[graph.task_starts[task] : graph.task_starts[task + 1]]
    top, total = -math.inf, 0.0
    for place in range(len(pairs)):
        pair = pairs[place]
        if beliefs.bias[pair] + beliefs.message[pair] > top:
            top, beliefs.choice[task] = beliefs.bias[pair] + beliefs.message[pair], pair
    for place in range(len(pairs)):
        pair = pairs[place]
        lead = beliefs.bias[pair] + beliefs.message[pair] - top
        beliefs.bias[pair] = max(-100.0, graph.field[pair] + strength * lead)
        beliefs.belief[pair] = math.exp(beliefs.bias[pair] + beliefs.message[pair])
        total += beliefs.belief[pair]
    return 1 - beliefs.belief[beliefs.choice[task]] / total


@part
def _choices_fit(graph: FactorGraph, beliefs: Beliefs) -> bool:
    for agent in range(len(graph.room)):
        slack = graph.room[agent]
        for pair in range(graph.agent_starts[agent], graph.agent_starts[agent + 1]):
            slack -= graph.use[pair] * (beliefs.choice[graph.task[pair]] == pair)
        if slack < -1e-9:
            return False
    return True


@kernel
def propagate(
    graph: FactorGraph, beliefs: Beliefs, strength: float, growth: float, effort: int
) -> tuple[float, bool, int]:
    """Sweep until the work passes `effort`. Returns the reinforcement reached, whether it has ended, and the work."""
    work, tasks = 0, len(beliefs.choice)
    while work < effort:
        shuffle(beliefs.random, beliefs.order, len(beliefs.order))
        for place in range(len(beliefs.order)):
            work += _answer(graph, beliefs, beliefs.order[place])
        doubt = 0.0
        for task in range(tasks):
            doubt += _reinforce(graph, beliefs, task, strength)
        strength += growth
        frozen = strength > 1.5 or (strength > 1 and doubt < 0.002 * tasks)
        if frozen or (doubt < 0.01 * tasks and _choices_fit(graph, beliefs)):
            return strength, True, work
    return strength, False, work
