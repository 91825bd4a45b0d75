"""Reads what tables say of each customer and each site, as keywords of an Instance."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.files.cells import cell_text
from matheur.files.tables import Kind, Role, Table
from matheur.files.tables.table import Column
from matheur.files.tables.units import scaled, unit_factor, words_of
from matheur.pmedian.tables.roles import CAPACITY, FIXED_COST, LOAD, RULES

Fields = dict[str, Any]
KEYWORDS = {"demand": "demands", "load": "loads", "capacity": "capacities", "fixed_cost": "fixed_costs"}
_NO_LIMIT = frozenset(["inf", "infinite", "infinity", "∞", "unlimited", "no limit"])
_PERIODS = {
    "hour": "hour(ly)?|hr?",
    "day": "day|daily|d",
    "week": "week(ly)?|wk",
    "month": "month(ly)?",
    "year": "year(ly)?|yr|annual|annum",
}


def with_amounts(table: Table, roles: Sequence[Role], needed: Sequence[str] = ()) -> Table:
    """Gives out the roles. A load alone is the demand."""
    table = table.with_roles(roles, needed)
    if table.is_guessed("load"):
        if "demand" not in table:
            table = table.with_roles([role for role in roles if role is not LOAD], needed)
        elif not table.holds("load", Kind.NUMBERS):
            table.release("load")
    release_unit_cost(table)
    return table


def release_unit_cost(table: Table) -> None:
    """A cost for each tonne is no fixed cost, though one for each year is."""
    if table.is_guessed("fixed_cost"):
        words = set(words_of(title := table.title("fixed_cost")))
        if ("/" in title or {"per", "unit"} & words) and not _period_of(title) and "site" not in words:
            table.release("fixed_cost")


def _period_of(title: str) -> str:
    words = re.findall("[a-z]+", title.lower())
    return next((name for name, forms in _PERIODS.items() if any(re.fullmatch(forms, word) for word in words)), "")


def of_customers(table: Table) -> Fields:
    """From a table with a row for each customer."""
    return {KEYWORDS[role]: table.numbers(role, negative=False) for role in ("demand", "load") if role in table}


def of_sites(table: Table, customers: Table) -> Fields:
    """From a table with a row for each site. Cells may be empty where they decide nothing."""
    marks = {rule.name: table.flags(rule.name) for rule in RULES}
    fields: Fields = {name: np.flatnonzero(marked) for name, marked in marks.items() if name in table}
    for role, unneeded in ((CAPACITY, marks["forbidden"]), (FIXED_COST, marks["forbidden"] | marks["must_open"])):
        if role.name in table:
            fields[KEYWORDS[role.name]] = amounts_in(table, role.name, role, unneeded)
    return in_unit_of_loads(fields, table.measure("capacity"), customers)


def amounts_in(table: Table, column: Column, role: Role, unneeded: Array) -> Array:
    """An empty cell could mean no limit, no cost or no site, so it is refused unless its row is `unneeded`."""
    values = stated_in(table, column, role)
    for row in np.flatnonzero(np.isnan(values) & ~unneeded)[:1]:
        word = "'unlimited'" if role is CAPACITY else "0"
        raise table.error(row, f"the cell is empty; give a number or {word}, or mark the site as forbidden", column)
    return np.where(np.isnan(values), 0.0, values)


def stated_in(table: Table, column: Column, role: Role) -> Array:
    """NaN where a cell is empty. A capacity that the user has overruled is not read."""
    if role in table.choices.overruled:
        return np.zeros(len(table))
    values = table.numbers(column, default=np.inf, negative=False, blanks=_NO_LIMIT if role is CAPACITY else ())
    return np.where([bool(cell_text(cell)) for cell in table.cells(column)], values, np.nan)


def in_unit_of_loads(fields: Fields, title: str, customers: Table) -> Fields:
    """With the capacities, which stood under `title`, converted where both headers state a unit."""
    role = "load" if "load" in customers else "demand"
    if "capacities" not in fields or role not in customers:
        return fields
    periods = {_period_of(title), _period_of(customers.title(role))} - {""}
    cause = f"{title!r} and {customers.title(role)!r} are for different periods"
    require(len(periods) < 2, f"{customers.name}: {cause}; give both for the same one")
    factor = unit_factor(customers.name, title, customers.measure(role))
    return fields | {"capacities": scaled(fields["capacities"], factor)}
