"""The two Lagrangian relaxations: of the capacities, and of the rule that each task has one agent."""

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.kernels.knapsack import Knapsacks, fill_table, fits_table, list_items, margin_of, pack
from matheur.assignment.kernels.walk import copy
from matheur.core.arrays import Array
from matheur.core.kernels import kernel, part


@kernel
def relax_capacities(data: Data, price: Array, least: Array, agents: Array, loads: Array) -> None:
    """Give each task to the agent of least priced cost."""
    for task in range(len(least)):
        least[task] = np.inf
    for agent in range(len(price)):
        cost, use, rate = data.cost[agent], data.use[agent], price[agent]
        for task in range(len(least)):
            value = cost[task] + rate * use[task]
            agents[task] = agent if value < least[task] else agents[task]
            least[task] = min(value, least[task])
        loads[agent] = 0.0
    for task in range(len(least)):
        loads[agents[task]] += data.use[agents[task], task]


@kernel
def relax_tasks(data: Data, sacks: Knapsacks, reward: Array, taken: Array) -> tuple[float, int]:
    """The bound when each task pays `reward` to every agent that takes it, and the work done."""
    bound, work = 0.0, 0
    for task in range(len(reward)):
        taken[task] = 0.0
        bound += reward[task]
    for agent in range(len(data.room)):
        value, effort = pack(data, sacks, reward, agent, taken)
        bound -= value
        work += effort
    return bound, work


@kernel
def ascend(data: Data, sacks: Knapsacks, reward: Array, goal: float, limit: float, rounds: int) -> tuple[float, int]:
    """Deflected subgradient steps towards `goal`, until the bound passes `limit`. `reward` ends as the best found."""
    tasks = len(reward)
    trial, taken, direction = np.empty(tasks), np.empty(tasks), np.zeros(tasks)
    copy(reward, trial)
    best, work, pace = -np.inf, 0, 1.0
    for _ in range(rounds):
        value, effort = relax_tasks(data, sacks, trial, taken)
        work += effort
        if value > best:
            best = value
            copy(trial, reward)
        else:
            pace *= 0.93
        length = 0.0
        for task in range(tasks):
            direction[task] = 0.6 * direction[task] + 1 - taken[task]
            length += direction[task] ** 2
        if best > limit or length < 1e-6:
            break
        for task in range(tasks):
            trial[task] += pace * (goal - best) / max(length, 1.0) * direction[task]
    return best, work


@part
def _best_split(first: Array, second: Array, capacity: int) -> float:
    """The best profit from sharing a capacity between two rows."""
    best = -np.inf
    for load in range(capacity + 1):
        best = max(best, first[load] + second[np.uint64(capacity - load)])
    return best


@kernel
def forced_losses(
    data: Data, sacks: Knapsacks, reward: Array, agent: int, reach: float, inside: Array, outside: Array
) -> None:
    """The least that the agent's knapsack loses against its ideal with each task forced in, and forced out."""
    count, width, ideal = list_items(data, sacks, reward, agent, reach)
    for _ in range(60):
        if fits_table(sacks, count, width):
            break
        reach /= 2
        count, width, ideal = list_items(data, sacks, reward, agent, reach)
    solved = width > 0 and fits_table(sacks, count, width)
    loss = max(0.0, min(reach, ideal - fill_table(data, sacks, reward, agent, count, width))) if solved else 0.0
    for task in range(len(reward)):
        margin = margin_of(data, sacks, reward, agent, task)
        inside[task], outside[task] = max(loss, -margin), max(loss, margin)
    if not solved:
        return
    later = sacks.rest[:width]  # the row for the items after this one
    for load in range(width):
        later[load] = 0.0
    for item in range(count - 1, -1, -1):
        task, size, earlier = sacks.items[item], sacks.sizes[item], sacks.table[item * width :]
        profit = reward[task] - data.cost[agent, task]
        inside[task] = max(inside[task], min(reach, ideal - profit - _best_split(earlier, later, width - 1 - size)))
        outside[task] = max(outside[task], min(reach, ideal - _best_split(earlier, later, width - 1)))
        for load in range(width - 1, size - 1, -1):
            later[np.uint64(load)] = max(later[np.uint64(load)], later[np.uint64(load - size)] + profit)
