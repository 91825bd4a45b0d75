"""Reads the costs from customers to sites, as a row for each pair or as a wide matrix."""

import re
import shlex
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from matheur.core.errors import InputError
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import Choices, Kind, Match, Role, Table
from matheur.files.tables.columns import COORDINATES, value_of_each
from matheur.files.tables.matrices import (
    LabelledMatrix,
    between_places,
    entry_columns,
    long_matrix,
    matrix_table,
    side_column,
    wide_matrix,
)
from matheur.files.tables.report import Report, listing
from matheur.files.tables.search import only_table
from matheur.files.tables.units import is_unit
from matheur.pmedian.instance import Instance
from matheur.pmedian.tables.roles import COST, CUSTOMER, DEMAND, PAIR, RULES, SITE

_SITE_LABEL = re.compile(r"[sfw][ _-]?\d+|(site|depot|facility|warehouse)[\d _-].*", re.IGNORECASE)
_CUSTOMER_LABEL = re.compile(r"c[ _-]?\d+|(customer|client)[\d _-].*", re.IGNORECASE)
_COLUMNS_OF_PLACES = 3  # two coordinates and a demand, under headers that we do not know
_NOT_A_PLACE = Role("capacity", Kind.NUMBERS, "supply, fixed cost, opening cost, demand", "", "site total")


def from_pairs(table: Table, p: int, report: Report) -> Instance:
    table.refuse_totals("customer")
    matrix = long_matrix(table, *PAIR)
    demands = value_of_each(table, "demand", "customer", matrix.side) if "demand" in table else np.empty(0)
    of_customer = dict(zip(matrix.side, demands, strict=False))
    sites = np.array(table.texts("site"))
    rules = {rule.name: sites[table.flags(rule.name)].tolist() for rule in RULES}
    # Customers and sites that go by those words are two kinds of thing, even where they share names.
    if "customer" not in table.title("customer").lower():
        matrix, notes = between_places(matrix)
        report.remarks += notes
    report.add(table)
    return _instance(matrix, p, of_customer, rules)


def wide_table(sheets: Sequence[Grid], choices: Choices) -> Table | None:
    def matrix_in(grid: Grid) -> Table | None:
        table = matrix_table(grid, choices)
        return table if table is not None and _is_matrix(table.with_roles([DEMAND])) else None

    return only_table(sheets, matrix_in, choices)


def _is_matrix(table: Table) -> bool:
    """Judges by the corner and the labels, so that a table with unknown headers does not pass for a matrix."""
    side = side_column(table)
    places = [place for place in table.free_places() if place != side]
    corner, top = table.headers[side], [table.headers[place] for place in places]
    if "customer" in table.choices.columns:
        return any(table.choices.match(CUSTOMER, table.title(place)) for place in [side, *places])
    strays = [match[0] for title in top for role in (*COORDINATES, SITE, COST) if (match := role.match(title))]
    if not top or min(strays, default=Match.SYNONYM) < Match.SYNONYM:
        return False
    down = re.split(r"[\\/|]", corner)[0]  # "from / to" names the side first
    if not corner or is_unit(corner) or CUSTOMER.match(down) or COST.match(down):
        return True
    return not _SITE_LABEL.fullmatch(corner) and _are_sites(table, side, places)


def _are_sites(table: Table, side: int, places: Sequence[int]) -> bool:
    top = [table.headers[place] for place in places]
    return set(top) <= set(map(cell_text, table.raw(side))) or all(map(_SITE_LABEL.fullmatch, top))


def with_labelled_index(source: Any) -> Any:
    """A DataFrame that is all matrix has its customers in its index, even where that only counts the rows."""
    if not hasattr(source, "itertuples") or source.index.dtype.kind not in "iu" or source.index.name is not None:
        return source
    is_all_matrix = all(isinstance(label, Integral) or _SITE_LABEL.fullmatch(str(label)) for label in source.columns)
    return source.rename_axis("from") if is_all_matrix and len(source.columns) else source


def from_wide(table: Table, p: int, report: Report) -> Instance:
    """A column may give the demands, and rows named `must_open` and `forbidden` may mark sites."""
    is_chosen = "customer" in table.choices.columns
    table = table.with_roles([DEMAND, CUSTOMER] if is_chosen else [DEMAND])
    side = table.places["customer"] if is_chosen else side_column(table)
    places = entry_columns(table, side)
    labels, rules = table.texts(side, optional=True), {rule.name: list[str]() for rule in RULES}
    customers = []
    for row, label in enumerate(labels):
        if _NOT_A_PLACE.match(label):
            raise table.error(row, f"{label!r} would pass for a customer; remove the row, or rename it", side)
        if rule := next((rule for rule in RULES if rule.match(label)), None):
            marks = table.subset([row])
            rules[rule.name] += [table.headers[place] for place in places if marks.flags(place)[0]]
        else:
            customers.append(row)
    table = table.subset(customers)
    matrix = wide_matrix(table, side, places)
    of_customer = (
        dict(zip(matrix.side, table.numbers("demand", negative=False), strict=True)) if "demand" in table else {}
    )
    _refuse_sites_down_the_side(table, side, matrix)
    if _are_places(table.title(side), matrix):
        matrix, notes = between_places(matrix)
        report.remarks += notes
    report.columns["customer"] = table.title(side)
    report.add(table, {"sites": places}, used=[side])
    if not is_chosen and table.headers[side] and _may_be_coordinates(table, side, places, matrix):
        advice = "name the coordinates with --column x=HEADER and --column y=HEADER, or confirm it with --column"
        confirming = shlex.quote(f"customer={table.title(side)}")
        report.warnings.append(
            f"{table.name}: this is read as a matrix, with the sites {listing(matrix.top)}; {advice} {confirming}"
        )
    return _instance(matrix, p, of_customer, rules)


def _may_be_coordinates(table: Table, side: int, places: Sequence[int], matrix: LabelledMatrix) -> bool:
    is_full = not np.isnan(matrix.values).any()
    return len(places) <= _COLUMNS_OF_PLACES and is_full and not _are_sites(table, side, places)


def _are_places(corner: str, matrix: LabelledMatrix) -> bool:
    """Whether a label on both sides is one place. Customer 1 and site 1 are not."""
    if not all(map(str.isdigit, matrix.top)):
        return True
    return "customer" not in corner.lower() and set(matrix.top) == set(matrix.side)


def _refuse_sites_down_the_side(table: Table, side: int, matrix: LabelledMatrix) -> None:
    has_sites_down = SITE.match(re.split(r"[\\/|]", table.headers[side])[0]) or all(
        map(_SITE_LABEL.fullmatch, matrix.side)
    )
    if has_sites_down and all(map(_CUSTOMER_LABEL.fullmatch, matrix.top)):
        raise InputError(
            f"{table.name}: the customers must stand down the side and the sites along the top; transpose it"
        )


def _instance(matrix: LabelledMatrix, p: int, demands: Mapping[str, float], rules: Mapping[str, list[str]]) -> Instance:
    for customer in sorted(set(matrix.side) - set(demands))[: bool(demands)]:
        raise InputError(f"no row gives the demand of {customer!r}")
    place = {label: site for site, label in enumerate(matrix.top)}
    return Instance(
        np.where(np.isnan(matrix.values), np.inf, matrix.values),
        p,
        demands=[demands[customer] for customer in matrix.side] if demands else None,
        must_open=map(place.__getitem__, rules["must_open"]),
        forbidden=map(place.__getitem__, rules["forbidden"]),
        customer_labels=matrix.side,
        site_labels=matrix.top,
    )
