"""The two Lagrangian relaxations: of the capacities, and of the rule that each task has one agent.

The second leaves a knapsack for each agent. With the agent's capacity priced, an item's margin is its profit less the
price of its use, and the knapsack is worth at most the priced capacity plus all positive margins. Going against a
margin loses at least its size, so dynamic programming is needed only for items whose margin is within a small reach.
Use is rounded down to a grid, which keeps every value an upper bound whatever the data.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, kernel, part
from matheur.gap.instance import Data
from matheur.gap.kernels.walk import copy


class Knapsacks(NamedTuple):
    price: Array  # of each agent's capacity
    unit: Array  # of each agent's grid
    reach: Array  # for each agent, the size of margin within which items are left to the table
    items: Array  # those items
    sizes: Array  # and their use on the grid
    table: Array  # rows of the best profit within each capacity, laid end to end
    rest: Array  # one more such row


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


@inline
def _margin(data: Data, sacks: Knapsacks, reward: Array, agent: int, task: int) -> float:
    return reward[task] - data.cost[agent, task] - sacks.price[agent] * data.use[agent, task]


@part
def _split(data: Data, sacks: Knapsacks, reward: Array, agent: int, reach: float) -> tuple[int, int, float]:
    """List the items within reach. Returns their count, the width of a row, and the profit at which nothing is lost."""
    count = total = 0
    room, gains = data.room[agent], 0.0
    for task in range(len(reward)):
        margin = _margin(data, sacks, reward, agent, task)
        if margin >= reach:
            room -= data.use[agent, task]
        elif margin > -reach:
            sacks.items[count] = task
            sacks.sizes[count] = int(data.use[agent, task] / sacks.unit[agent] + 1e-8)
            total += sacks.sizes[count]
            gains += max(0.0, margin)
            count += 1
    width = int(min(np.floor(room / sacks.unit[agent] + 1e-8 * (count + 1)), total)) + 1
    return count, width, sacks.price[agent] * room + gains


@part
def _add_item(before: Array, after: Array, size: int, profit: float) -> None:
    size = min(size, len(before))
    for load in range(size):
        after[load] = before[load]
    without, target = before[size:], after[size:]
    for load in range(len(target)):
        target[load] = max(without[load], before[load] + profit)


@part
def _fill(data: Data, sacks: Knapsacks, reward: Array, agent: int, count: int, width: int) -> float:
    """Row k of the table is for the first k items. Returns the best profit."""
    for load in range(width):
        sacks.table[load] = 0.0
    for item in range(count):
        task, row = sacks.items[item], sacks.table[item * width :]
        _add_item(row[:width], row[width : 2 * width], sacks.sizes[item], reward[task] - data.cost[agent, task])
    return sacks.table[(count + 1) * width - 1]


@inline
def _fits(sacks: Knapsacks, count: int, width: int) -> bool:
    return (count + 1) * width <= len(sacks.table) and width <= len(sacks.rest)


@part
def _pack(data: Data, sacks: Knapsacks, reward: Array, agent: int, taken: Array) -> tuple[float, int]:
    """An upper bound on the agent's knapsack, and the work done. Adds its items to `taken`."""
    reach, loss, work, count, width = sacks.reach[agent], 0.0, len(reward), 0, 0
    for attempt in range(60):
        count, width, ideal = _split(data, sacks, reward, agent, reach)
        if not _fits(sacks, count, width):
            sacks.reach[agent], width = reach / 4, 0
            break
        found = np.inf if width <= 0 else ideal - _fill(data, sacks, reward, agent, count, width)
        work += len(reward) + count * max(width, 0) // 4
        loss = max(loss, min(found, reach))
        if found <= reach or attempt == 59:
            sacks.reach[agent] = max(1.2 * found, 0.8 * reach, 1e-12) if found <= reach else reach
            break
        reach = min(found * 1.001, 3 * reach)
    value = sacks.price[agent] * data.room[agent] - loss
    for task in range(len(reward)):
        margin = _margin(data, sacks, reward, agent, task)
        value += max(0.0, margin)
        taken[task] += margin >= (reach if width > 0 else 0.0)
    load = width - 1
    for item in range(count - 1 if width > 0 else -1, -1, -1):
        if sacks.table[(item + 1) * width + load] > sacks.table[item * width + load]:
            taken[sacks.items[item]] += 1
            load -= sacks.sizes[item]
    return value, work


@kernel
def relax_tasks(data: Data, sacks: Knapsacks, reward: Array, taken: Array) -> tuple[float, int]:
    """The bound when each task pays `reward` to every agent that takes it, and the work done."""
    bound, work = 0.0, 0
    for task in range(len(reward)):
        taken[task] = 0.0
        bound += reward[task]
    for agent in range(len(data.room)):
        value, effort = _pack(data, sacks, reward, agent, taken)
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
    count, width, ideal = _split(data, sacks, reward, agent, reach)
    for _ in range(60):
        if _fits(sacks, count, width):
            break
        reach /= 2
        count, width, ideal = _split(data, sacks, reward, agent, reach)
    solved = width > 0 and _fits(sacks, count, width)
    loss = max(0.0, min(reach, ideal - _fill(data, sacks, reward, agent, count, width))) if solved else 0.0
    for task in range(len(reward)):
        margin = _margin(data, sacks, reward, agent, task)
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
