"""Finds a generalized assignment inside a Program, whatever its names, order, and row signs or scales."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.engine.problem import Recognised
from matheur.gap.instance import Instance

_SPARSEST = 50  # cells of the agents x tasks matrix for each variable


class _Rows(NamedTuple):
    """The rows cut down to their 0-1 variables, each turned so that its first such coefficient is positive."""

    row: Array  # of each entry
    column: Array
    value: Array
    length: Array  # of each row
    least: Array  # coefficient
    most: Array
    lower: Array
    upper: Array
    mixed: Array  # whether it also has other variables


def recognise(program: Program) -> Recognised[Instance] | None:
    # An integer with no upper bound is 0-1 too, once it stands in a task's row.
    choice = program.integer & (program.lower == 0) & (program.upper >= 0)
    if choice.sum() < 4 or not (program.row_lower > 0).any() | (program.row_upper < 0).any():
        return None
    rows = _turned_rows(program, choice)
    task_of, covering = _tasks(rows, program.size)
    tasks = int(task_of.max()) + 1
    columns = np.flatnonzero(task_of >= 0)
    if tasks < 2 or 2 * len(columns) < len(program.integers):
        return None
    agent_of, agent_rows = _agents(rows, task_of)
    if len(agent_rows) < 2 or 2 * (agent_of >= 0).sum() < len(columns):
        return None
    if np.abs(program.cost[columns]).sum() < np.abs(program.cost).sum() / 2:  # the assignment is not what costs
        return None
    use = np.zeros(program.size)
    own = (agent_of[rows.column] >= 0) & (agent_rows[agent_of[rows.column]] == rows.row)
    use[rows.column[own]] = rows.value[own]
    _add_free_agents(agent_of, task_of, len(agent_rows))
    shape = int(agent_of.max()) + 1, tasks
    if shape[0] * tasks > _SPARSEST * len(columns) + 100_000:
        return None
    pairs = agent_of[columns], task_of[columns]
    costs, needs, capacities = np.full(shape, np.inf), np.zeros(shape), np.zeros(shape[0])
    costs[pairs], needs[pairs] = np.where(program.upper[columns] >= 1, program.cost[columns], np.inf), use[columns]
    # Whatever the Program's checker lets pass must be feasible here too, or bounds would not carry over.
    capacities[: len(agent_rows)] = rows.upper[agent_rows] + TOLERANCE
    try:
        instance = Instance(costs, needs, capacities)
    except InputError:
        return None

    def to_values(vector: Array) -> Array:
        values = np.full(program.size, np.nan)
        values[columns] = vector[pairs[1]] == pairs[0]
        return values

    empty = (np.diff(program.matrix.indptr) == 0) & (program.row_lower <= 0) & (program.row_upper >= 0)
    whole = len(columns) == program.size and tasks + len(agent_rows) + empty.sum() == program.height
    # "At least one agent" has the same optimum as "exactly one" where no pair pays for itself.
    same = whole and (rows.lower[agent_rows] <= 0).all() and not (covering and (program.cost < 0).any())
    return Recognised(instance, to_values, program.offset if same else None)


def _turned_rows(program: Program, choice: Array) -> _Rows:
    kept = choice[program.matrix.indices] & (program.matrix.data != 0)
    row, column, value = program.entry_rows[kept], program.matrix.indices[kept], program.matrix.data[kept]
    length = np.bincount(row, minlength=program.height)
    filled, starts = length > 0, (np.cumsum(length) - length)[length > 0]
    sign, least, most = np.ones(program.height), np.zeros(program.height), np.zeros(program.height)
    if starts.size:
        sign[filled] = np.sign(value[starts])
        value = value * sign[row]
        least[filled], most[filled] = np.minimum.reduceat(value, starts), np.maximum.reduceat(value, starts)
    lower = np.where(sign > 0, program.row_lower, -program.row_upper)
    upper = np.where(sign > 0, program.row_upper, -program.row_lower)
    return _Rows(row, column, value, length, least, most, lower, upper, length < np.diff(program.matrix.indptr))


def _disjoint(rows: _Rows, candidates: Array, merit: Array, size: int) -> tuple[Array, Array]:
    """Candidate rows that share no variable, the better first. Returns each variable's place among them, and them."""
    rank = np.empty(len(merit), dtype=np.int64)
    rank[np.argsort(merit, kind="stable")] = np.arange(len(merit))
    owner, candidates = np.full(size, -1), candidates.copy()
    for _ in range(4):
        live = candidates[rows.row]
        row, column = rows.row[live], rows.column[live]
        top = np.full(size, -1)
        np.maximum.at(top, column, rank[row])
        winners = candidates & (np.bincount(row, top[column] != rank[row], len(merit)) == 0)
        owner[column[winners[row]]] = row[winners[row]]
        candidates &= np.bincount(row, owner[column] >= 0, len(merit)) == 0
    picked = np.unique(owner[owner >= 0])
    return np.where(owner >= 0, np.searchsorted(picked, owner), -1), picked


def _tasks(rows: _Rows, size: int) -> tuple[Array, bool]:
    """Each variable's task, or -1; and whether some task's row asks only for at least one agent."""
    even = (rows.least > 100 * TOLERANCE) & (rows.most - rows.least <= 1e-12 * rows.most) & ~rows.mixed
    candidates = even & (np.abs(rows.lower - rows.most) <= 1e-12 * rows.most) & (rows.upper >= rows.lower)
    exactly_one = rows.upper < 1.5 * rows.most
    # Side rows may look like tasks' rows, but they are seldom equalities of the commonest length.
    frequency = np.bincount(rows.length[candidates], minlength=int(rows.length.max(initial=0)) + 1)[rows.length]
    task_of, picked = _disjoint(rows, candidates, frequency + exactly_one * len(candidates), size)
    return task_of, not exactly_one[picked].all()


def _agents(rows: _Rows, task_of: Array) -> tuple[Array, Array]:
    """Each variable's agent, or -1; and the agents' rows, which limit a positive sum with one term for each task."""
    height, tasks = len(rows.length), int(task_of.max()) + 1
    candidates = (rows.least > 0) & np.isfinite(rows.upper) & (rows.upper >= 0) & (rows.lower < rows.upper)
    candidates &= np.bincount(rows.row, task_of[rows.column] < 0, height) == 0
    live = candidates[rows.row]
    keys = np.sort(rows.row[live] * tasks + task_of[rows.column[live]])
    candidates[keys[1:][keys[1:] == keys[:-1]] // tasks] = False
    # Of two rows over the same variables, the one with unequal terms is the capacity; the other counts tasks.
    return _disjoint(rows, candidates, 2 * rows.length + (rows.most > rows.least), len(task_of))


def _add_free_agents(agent_of: Array, task_of: Array, agents: int) -> None:
    """A variable in no agent's row uses nothing. A task's first goes to one further agent, its second to the next."""
    loose = np.flatnonzero((task_of >= 0) & (agent_of < 0))
    loose = loose[np.argsort(task_of[loose], kind="stable")]
    agent_of[loose] = agents + np.arange(len(loose)) - np.searchsorted(task_of[loose], task_of[loose])
