"""Reads what tables say of each customer and each site, as keywords of an Instance."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.files.cells import cell_text
from matheur.files.tables import Match, Role, Table
from matheur.files.tables.table import Column
from matheur.files.tables.units import unit_factor
from matheur.pmedian.tables.roles import CAPACITY, FIXED_COST, LOAD, RULES

Fields = dict[str, Any]
KEYWORDS = {"demand": "demands", "load": "loads", "capacity": "capacities", "fixed_cost": "fixed_costs"}
_NO_LIMIT = frozenset(["inf", "infinite", "infinity", "∞", "unlimited", "no limit"])
_HINTS = {"load": "^load", "capacity": "[ck]apa[cz]|max|limit", "fixed_cost": r"\b[ck]ost|_cost|price|\bfee"}


def with_amounts(table: Table, roles: Sequence[Role], needed: Sequence[str] = ()) -> Table:
    """Gives out the roles. Most tables have no capacity or fixed cost, so one is missed only on a header's hint."""
    table = table.with_roles(roles, needed)
    if "load" in table and "demand" not in table and table.matches["load"] is not Match.CHOSEN:
        table = table.with_roles([role for role in roles if role is not LOAD], needed)
    titles = [table.title(place) for place in table.free_places()]
    for role in (role for role in roles if role.name in _HINTS):
        is_hinted = any(role.match(title) or re.search(_HINTS[role.name], title, re.IGNORECASE) for title in titles)
        if role.name not in table and not is_hinted:
            table.drop_roles(role.name)
    return table


def of_customers(table: Table) -> Fields:
    """From a table with a row for each customer."""
    return {KEYWORDS[role]: table.numbers(role, negative=False) for role in ("demand", "load") if role in table}


def of_sites(table: Table) -> Fields:
    """From a table with a row for each site. Cells may be empty where they decide nothing."""
    marks = {rule.name: table.flags(rule.name) for rule in RULES}
    fields: Fields = {name: np.flatnonzero(marked) for name, marked in marks.items() if name in table}
    for role, unneeded in ((CAPACITY, marks["forbidden"]), (FIXED_COST, marks["forbidden"] | marks["must_open"])):
        if role.name in table:
            fields[KEYWORDS[role.name]] = amounts_in(table, role.name, role, unneeded)
    return fields


def amounts_in(table: Table, column: Column, role: Role, unneeded: Array) -> Array:
    """An empty cell could mean no limit, no cost or no site, so it is refused unless its row is `unneeded`."""
    is_empty = np.array([not cell_text(cell) for cell in table.cells(column)])
    for row in np.flatnonzero(is_empty & ~unneeded)[:1]:
        word = "'unlimited'" if role is CAPACITY else "0"
        raise table.error(row, f"the cell is empty; give a number or {word}, or mark the site as forbidden", column)
    values = table.numbers(column, default=np.inf, negative=False, blanks=_NO_LIMIT if role is CAPACITY else ())
    return np.where(is_empty, 0.0, values)


def in_unit_of_loads(fields: Fields, title: str, customers: Table) -> Fields:
    """With the capacities, which stood under `title`, converted where both headers state a unit."""
    role = "load" if "load" in customers else "demand"
    if "capacities" not in fields or role not in customers:
        return fields
    factor = unit_factor(customers.name, title, customers.title(role))
    if factor == 1:
        return fields
    return fields | {"capacities": np.array([float(f"{value * factor:.15g}") for value in fields["capacities"]])}
