"""Finds the rows of a generalized assignment: one for each task, and a capacity for each agent."""

from typing import NamedTuple

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.analysis.rows import Rows, numbered
from matheur.core.arrays import Array, ranks_within

_MOST_CELLS_PER_PAIR, _FREE_CELLS = 50, 100_000  # of the dense agents x tasks matrices
_MOST_TIES_PER_TASK = 0.5  # a tour has an equality for each stop beside its task's row, and a schedule far more


class Layout(NamedTuple):
    columns: Array  # of the pairs
    agents: Array  # of each pair
    tasks: Array
    use: Array
    capacities: Array
    explained_rows: Array
    allows_more_agents: bool  # whether some task's row asks only for at least one


def detect(analysis: Analysis) -> Layout | None:
    program, rows = analysis.program, analysis.rows
    # An integer with no upper bound is 0-1 too, once it stands in a task's row.
    may_pair = program.integer & (program.lower == 0) & (program.upper >= 0)
    if may_pair.sum() < 4 or not (program.row_lower > 0).any() | (program.row_upper < 0).any():
        return None
    task_rows, task_of = _tasks(rows, may_pair)
    is_pair, columns = task_of >= 0, np.flatnonzero(task_of >= 0)
    is_what_costs = 2 * np.abs(program.cost[columns]).sum() >= np.abs(program.cost).sum()
    if len(task_rows) < 2 or 2 * len(columns) < len(program.integers) or not is_what_costs:
        return None
    sign, held = rows.direction(may_pair), rows.count(is_pair)
    lower, upper = rows.sides(sign)
    limits = (sign != 0) & np.isfinite(upper) & (upper >= 0) & (lower < upper) & (rows.count(may_pair) == held)
    # Of two rows over the same variables, the one with unequal terms is the capacity; the other counts tasks.
    owner = rows.disjoint(rows.without_repeats(limits, task_of), 2 * held + ~rows.sums.rows, is_pair)
    agent_rows, agent_of = numbered(owner)
    is_own = np.isin(np.arange(program.height), [*task_rows, *agent_rows])
    ties = ~is_own & (held > 0) & ((lower == upper) | (held < rows.lengths))
    if (
        len(agent_rows) < 2
        or 2 * (owner >= 0).sum() < len(columns)
        or ties.sum() > _MOST_TIES_PER_TASK * len(task_rows)
    ):
        return None
    agents, tasks = _with_free_agents(agent_of[columns], task_of[columns]), task_of[columns]
    if (agents.max() + 1) * len(task_rows) > _MOST_CELLS_PER_PAIR * len(columns) + _FREE_CELLS:
        return None
    counted = (owner[rows.columns] == program.entry_rows) * rows.spread(sign)
    use = np.bincount(rows.columns, rows.data * counted, program.size)[columns]
    capacities = np.pad(upper[agent_rows], (0, agents.max() + 1 - len(agent_rows)))
    is_own[agent_rows] = lower[agent_rows] <= 0
    return Layout(columns, agents, tasks, use, capacities, is_own, bool((rows.sums.most[task_rows] >= 1.5).any()))


def _tasks(rows: Rows, may_pair: Array) -> tuple[Array, Array]:
    """Side rows may look like tasks' rows, but they are seldom equalities of the commonest length."""
    candidates = rows.choices & (rows.count(may_pair) == rows.lengths)
    frequency = np.bincount(rows.lengths, candidates)[rows.lengths]
    return numbered(rows.disjoint(candidates, frequency + (rows.sums.most < 1.5) * len(candidates), may_pair))


def _with_free_agents(agents: Array, tasks: Array) -> Array:
    """A pair in no agent's row uses nothing. A task's first goes to one further agent, its second to the next."""
    loose = np.flatnonzero(agents < 0)
    agents[loose] = agents.max() + 1 + ranks_within(tasks[loose])
    return agents
