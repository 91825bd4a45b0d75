"""Reads a workbook that has the costs on one sheet and the use on another, each as a matrix."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from matheur.core.errors import InputError, require
from matheur.core.labels import LabelIndex
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import Choices, Kind, Role, Table, find_table
from matheur.files.tables.columns import distinct_labels, value_of_each
from matheur.files.tables.matrices import (
    LabelledMatrix,
    entry_columns,
    long_matrix,
    matrix_table,
    side_column,
    wide_matrix,
)
from matheur.files.tables.report import Report
from matheur.files.tables.totals import ignore_total_columns, without_totals
from matheur.files.tables.units import unit_factor, units_of
from matheur.files.text import naming
from matheur.gap.instance import Instance
from matheur.gap.tables.roles import AGENT, CAPACITY, COST, PROFIT, TASK, USE


class _Capacities(NamedTuple):
    of_agent: dict[str, float]
    title: str


class _Sheet(NamedTuple):
    table: Table
    matrix: LabelledMatrix
    has_agents_down: bool | None  # None where the sheet does not tell
    capacities: _Capacities | None = None


def _sheet_for(role: Role, sheets: Sequence[Grid], choices: Choices) -> Grid | None:
    """The sheet whose title names the role best."""
    named = sorted((match[0], place) for place, grid in enumerate(sheets) if (match := choices.match(role, grid.sheet)))
    if len(named) > 1 and named[0][0] == named[1][0]:
        both = f"{sheets[named[0][1]].name} and the sheet {sheets[named[1][1]].sheet!r}"
        raise InputError(f"{both} both give {role.name}; choose with --column {role.name}=SHEET")
    return sheets[named[0][1]] if named else None


def read_sheets(sheets: Sequence[Grid], maximize: bool, choices: Choices) -> Instance | None:
    """None if the workbook has no such pair of sheets."""
    prices = [(role, _sheet_for(role, sheets, choices)) for role in ((PROFIT, COST) if maximize else (COST, PROFIT))]
    price, price_grid = next(((role, grid) for role, grid in prices if grid), prices[0])
    use_grid = _sheet_for(USE, sheets, choices)
    if price_grid is None or use_grid is None:
        return None
    report, own = Report(), choices.without(COST.name, PROFIT.name, USE.name)
    priced, used = (_matrix(grid, role, own, report) for grid, role in ((price_grid, price), (use_grid, USE)))
    stated = [sheet.capacities for sheet in (used, priced) if sheet.capacities]
    others = [grid for grid in sheets if grid not in (price_grid, use_grid)]
    capacities = stated[0] if stated else _capacity_sheet(others, own, report, use_grid)
    agents = list(capacities.of_agent)
    for other in (each.of_agent for each in stated[1:]):
        again = dict(zip(LabelIndex(agents).respelt(list(other)), other.values(), strict=True))
        require(again == capacities.of_agent, f"{use_grid.name}: the capacities differ")
    costs, use = (_by_agent(sheet, agents) for sheet in (priced, used))
    use = use.respelt((), costs.top)
    for task in sorted(set(use.top) - set(costs.top))[:1]:
        raise InputError(f"{use_grid.name}: the task {task!r} is not on the sheet {price_grid.sheet!r}")
    costs, use = costs.spread(agents, costs.top), use.spread(agents, costs.top)
    allowed = ~np.isnan(costs.values)
    for agent, task in np.argwhere(allowed & np.isnan(use.values))[:1]:
        pair = f"task {costs.top[task]!r} has a {price.name} with agent {agents[agent]!r}"
        raise InputError(f"{use_grid.name}: {pair}, but no use")
    use_title = used.table.measure(USE.name if USE.name in used.table else side_column(used.table))
    factor = unit_factor(use_grid.name, capacities.title, use_title if units_of(use_title) else use_grid.sheet)
    report.columns |= {price.name: price_grid.sheet, USE.name: use_grid.sheet, CAPACITY.name: capacities.title}
    priced.table.other_sheets = [grid for grid in others if all(grid is not spare for _, spare in prices)]
    with naming(price_grid.name):
        instance = Instance(
            np.nan_to_num(costs.values),
            np.nan_to_num(use.values),
            np.array(list(capacities.of_agent.values())) * factor,
            allowed=allowed,
            maximize=maximize or price is PROFIT,
            agent_labels=agents,
            task_labels=costs.top,
        )
    return report.attached_to(instance)


def _matrix(grid: Grid, role: Role, choices: Choices, report: Report) -> _Sheet:
    value = Role(role.name, Kind.NUMBERS, f"{role.spellings}, value", role.synonyms, role.fillers)
    roles, needed = (TASK, AGENT, value), ("task", "agent", role.name)
    if (table := find_table([grid], [needed], roles, choices)) is not None:
        table = without_totals(table.with_roles([*roles, CAPACITY], needed), "task", "agent")
        report.add(table)
        matrix = long_matrix(table, "agent", "task", role.name, negative=role is not USE)
        return _Sheet(table, matrix, True, _listed(table) if "capacity" in table else None)
    table = matrix_table(grid, choices)
    if table is None:
        raise InputError(f"{grid.name}: there is no matrix, with tasks and agents down its side and along its top")
    return _wide(table.with_roles([CAPACITY]), role, report)


def _wide(table: Table, role: Role, report: Report) -> _Sheet:
    """The capacities may be one more column, beside agents down the side, or one more row."""
    side = side_column(table)
    labels = [cell_text(cell) for cell in table.raw(side)]
    limits = [row for row, label in enumerate(labels) if table.choices.match(CAPACITY, label)]
    require(len(limits) + ("capacity" in table) <= 1, f"{table.name}: the capacities are given twice")
    body = without_totals(table.subset([row for row in range(len(table)) if row not in limits]), side)
    places = ignore_total_columns(body, entry_columns(body, side))
    matrix, capacities = wide_matrix(body, side, places, negative=role is not USE), None
    corner = table.headers[side].replace("\\", "/").partition("/")[0]
    has_agents_down = True if AGENT.match(corner) else False if TASK.match(corner) else None
    if "capacity" in table:
        amounts, has_agents_down = body.numbers("capacity", negative=False), True
        capacities = _Capacities(dict(zip(matrix.side, amounts, strict=True)), body.measure("capacity"))
    elif limits:
        row, has_agents_down = table.subset(limits), False
        of_agent = {table.headers[place]: row.numbers(place, negative=False)[0] for place in places}
        capacities = _Capacities(of_agent, labels[limits[0]])
    report.add(body, used=[side, *places])
    return _Sheet(body, matrix, has_agents_down, capacities)


def _listed(table: Table) -> _Capacities:
    agents = distinct_labels(table, "agent")
    amounts = value_of_each(table, "capacity", "agent", agents)
    return _Capacities(dict(zip(agents, amounts, strict=True)), table.measure("capacity"))


def _capacity_sheet(others: Sequence[Grid], choices: Choices, report: Report, use_grid: Grid) -> _Capacities:
    roles = (Role("agent", Kind.TEXT, AGENT.spellings, f"{AGENT.synonyms}, name, id", AGENT.fillers), CAPACITY)
    table = find_table(others, [("agent", "capacity")], roles, choices)
    if table is None:
        advice = "add a row or a column named 'capacity', or a sheet with the columns agent and capacity"
        raise InputError(f"{use_grid.name}: the agents' capacities are missing; {advice}")
    table = without_totals(table.with_roles(roles, ("agent", "capacity")), "agent")
    report.add(table)
    return _listed(table)


def _by_agent(sheet: _Sheet, agents: list[str]) -> LabelledMatrix:
    """With a row for each agent. A sheet that does not say which way it lies is told by the agents' names."""
    matrix, has_agents_down = sheet.matrix, sheet.has_agents_down
    if has_agents_down is None:
        known = LabelIndex(agents)
        down, along = (len(set(agents) ^ set(known.respelt(labels))) for labels in (matrix.side, matrix.top))
        require(down != along, f"{sheet.table.name}: write 'agent' or 'task' above the labels down the side")
        has_agents_down = down < along
    matrix = (matrix if has_agents_down else matrix.transposed).respelt(agents)
    for agent in sorted(set(matrix.side) - set(agents))[:1]:
        raise InputError(f"{sheet.table.name}: the agent {agent!r} has no capacity")
    return matrix
