"""One agent's knapsack, when each task pays a reward to the agent that takes it.

With the agent's capacity priced, an item's margin is its profit less the price of its use, and the knapsack is worth at
most the priced capacity plus all positive margins. Going against a margin loses at least its size, so dynamic
programming is needed only for items whose margin is within a small reach. Use is rounded down to a grid, which keeps
every value an upper bound whatever the data.
"""

from typing import NamedTuple

import numpy as np

from matheur.assignment.data import Data
from matheur.core.arrays import Array
from matheur.core.kernels import inline, part

TABLE_CELLS = 2_000_000  # 16 MB for each lane; a knapsack that needs more is bounded by its LP


class Knapsacks(NamedTuple):
    price: Array  # of each agent's capacity
    unit: Array  # of each agent's grid
    reach: Array  # for each agent, the size of margin within which items are left to the table
    items: Array  # those items
    sizes: Array  # and their use on the grid
    table: Array  # rows of the best profit within each capacity, laid end to end
    rest: Array  # one more such row


def new_knapsacks(price: Array, unit: Array, reach: float, tasks: int) -> Knapsacks:
    items, sizes = np.zeros((2, tasks), dtype=np.int64)
    reaches = np.full(len(price), reach)
    return Knapsacks(price, unit, reaches, items, sizes, np.empty(TABLE_CELLS), np.empty(TABLE_CELLS // 8))


@inline
def margin_of(data: Data, sacks: Knapsacks, reward: Array, agent: int, task: int) -> float:
    return reward[task] - data.cost[agent, task] - sacks.price[agent] * data.use[agent, task]


@part
def list_items(data: Data, sacks: Knapsacks, reward: Array, agent: int, reach: float) -> tuple[int, int, float]:
    """List the items within reach. Returns their count, the width of a row, and the profit at which nothing is lost."""
    count = total = 0
    room, gains = data.room[agent], 0.0
    for task in range(len(reward)):
        margin = margin_of(data, sacks, reward, agent, task)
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
def fill_table(data: Data, sacks: Knapsacks, reward: Array, agent: int, count: int, width: int) -> float:
    """Row k of the table is for the first k items. Returns the best profit."""
    for load in range(width):
        sacks.table[load] = 0.0
    for item in range(count):
        task, row = sacks.items[item], sacks.table[item * width :]
        _add_item(row[:width], row[width : 2 * width], sacks.sizes[item], reward[task] - data.cost[agent, task])
    return sacks.table[(count + 1) * width - 1]


@inline
def fits_table(sacks: Knapsacks, count: int, width: int) -> bool:
    return (count + 1) * width <= len(sacks.table) and width <= len(sacks.rest)


@part
def pack(data: Data, sacks: Knapsacks, reward: Array, agent: int, taken: Array) -> tuple[float, int]:
    """An upper bound on the agent's knapsack, and the work done. Adds its items to `taken`."""
    reach, loss, work, count, width = sacks.reach[agent], 0.0, len(reward), 0, 0
    for attempt in range(60):
        count, width, ideal = list_items(data, sacks, reward, agent, reach)
        if not fits_table(sacks, count, width):
            sacks.reach[agent], width = reach / 4, 0
            break
        found = np.inf if width <= 0 else ideal - fill_table(data, sacks, reward, agent, count, width)
        work += len(reward) + count * max(width, 0) // 4
        loss = max(loss, min(found, reach))
        if found <= reach or attempt == 59:
            sacks.reach[agent] = max(1.2 * found, 0.8 * reach, 1e-12) if found <= reach else reach
            break
        reach = min(found * 1.001, 3 * reach)
    value = sacks.price[agent] * data.room[agent] - loss
    for task in range(len(reward)):
        margin = margin_of(data, sacks, reward, agent, task)
        value += max(0.0, margin)
        taken[task] += margin >= (reach if width > 0 else 0.0)
    load = width - 1
    for item in range(count - 1 if width > 0 else -1, -1, -1):
        if sacks.table[(item + 1) * width + load] > sacks.table[item * width + load]:
            taken[sacks.items[item]] += 1
            load -= sacks.sizes[item]
    return value, work
