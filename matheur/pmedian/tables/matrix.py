"""Reads the costs from customers to sites, as a row for each pair or as a wide matrix."""

import re
from collections.abc import Mapping, Sequence
from itertools import filterfalse
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from matheur.core.errors import InputError, listing
from matheur.core.labels import LabelIndex, label_key
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import Choices, Kind, Match, Role, Table
from matheur.files.tables.columns import AXES, COORDINATES, value_of_each
from matheur.files.tables.matrices import (
    LabelledMatrix,
    between_places,
    entry_columns,
    long_matrix,
    matrix_table,
    side_column,
    wide_matrix,
)
from matheur.files.tables.report import Report, choosing, ignoring
from matheur.files.tables.search import only_table
from matheur.files.tables.totals import ignore_total_columns, without_totals
from matheur.files.tables.units import is_unit
from matheur.pmedian.tables.amounts import (
    KEYWORDS,
    Fields,
    amounts_in,
    in_unit_of_loads,
    of_customers,
    stated_in,
    with_amounts,
)
from matheur.pmedian.tables.roles import (
    CAPACITY,
    COST,
    CUSTOMER,
    DEMAND,
    FIXED_COST,
    LOAD,
    NAME,
    PAIR,
    RULES,
    SITE,
)
from matheur.pmedian.tables.sites import places_among, site_fields

_SITE_LABEL = re.compile(r"[sfw][ _-]?\d+|(site|depot|facility|warehouse)[\d _-].*", re.IGNORECASE)
_CUSTOMER_LABEL = re.compile(r"c[ _-]?\d+|(customer|client)[\d _-].*", re.IGNORECASE)
_MAY_BE_AN_AMOUNT = re.compile(
    r"[ck]apa[cz]it|\bcosts?\b|kosten$|^(cap|seats|beds|places|limit|max|fee|price)$", re.IGNORECASE
)
_OUTSIZED = 10  # times the largest other entry; hardly any place lies so far from all the rest
_COLUMNS_OF_PLACES = 3  # two coordinates and a demand, under headers that we do not know
_NOT_A_PLACE = Role("capacity", Kind.NUMBERS, "supply, fixed cost, opening cost, demand", "", "site total")


class Costs(NamedTuple):
    """A matrix, and what its table says besides. `amounts` holds, under an Instance's keywords, a value by label."""

    table: Table
    matrix: LabelledMatrix
    amounts: Mapping[str, Mapping[str, float]]
    marked: Mapping[str, list[str]]  # the sites that must be open, and those that are forbidden
    capacity_title: str


def from_pairs(table: Table, report: Report) -> Costs:
    table = without_totals(table, "customer", "site")
    matrix, amounts = long_matrix(table, *PAIR), {}
    sites = np.array(matrix.top)[table.positions("site", matrix.top)]
    marked = {rule.name: sites[table.flags(rule.name)].tolist() for rule in RULES}
    for role in (role for role in (DEMAND, LOAD, CAPACITY, FIXED_COST) if role.name in table):
        owner, labels = ("customer", matrix.side) if role in (DEMAND, LOAD) else ("site", matrix.top)
        values = value_of_each(
            table, role.name, owner, labels, stated_in(table, role.name, role), _unneeded(role, marked)
        )
        amounts[KEYWORDS[role.name]] = dict(zip(labels, values, strict=True))
    # Customers and sites that go by those words are two kinds of thing, even where they share names.
    if "customer" not in table.title("customer").lower():
        matrix = between_places(matrix, report.remarks)
    report.add(table)
    return Costs(table, matrix, amounts, marked, table.measure("capacity"))


def _unneeded(role: Role, marked: Mapping[str, list[str]]) -> list[str]:
    """The sites for which this amount decides nothing."""
    return marked["forbidden"] * (role in (CAPACITY, FIXED_COST)) + marked["must_open"] * (role is FIXED_COST)


def wide_table(sheets: Sequence[Grid], choices: Choices) -> Table | None:
    def matrix_in(grid: Grid) -> Table | None:
        table = matrix_table(grid, choices)
        return table if table is not None and _is_matrix(with_amounts(table, [DEMAND, LOAD])) else None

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
    return not _SITE_LABEL.fullmatch(corner) and _are_sites(table, side, top)


def _are_sites(table: Table, side: int, top: Sequence[str]) -> bool:
    down = {label_key(cell_text(cell)) for cell in table.raw(side)}
    return down.issuperset(map(label_key, top)) or all(map(_SITE_LABEL.fullmatch, top))


def with_labelled_index(source: Any) -> Any:
    """A DataFrame that is all matrix has its customers in its index, even where that only counts the rows."""
    if not hasattr(source, "itertuples") or source.index.dtype.kind not in "iu" or source.index.name is not None:
        return source
    is_all_matrix = all(isinstance(label, Integral) or _SITE_LABEL.fullmatch(str(label)) for label in source.columns)
    return source.rename_axis("from") if is_all_matrix and len(source.columns) else source


def from_wide(table: Table, report: Report, has_sites: bool) -> Costs:
    """Columns may give demands and loads, and rows the sites' capacities, fixed costs and rules."""
    is_chosen = "customer" in table.choices.columns
    table = with_amounts(table, [DEMAND, LOAD, CUSTOMER] if is_chosen else [DEMAND, LOAD])
    side = table.places["customer"] if is_chosen else side_column(table)
    places = entry_columns(table, side)
    for title in (table.title(place) for place in places if _amount_named(table.title(place))):
        advice = "the sites stand along the top, so give it as a row, or in a table of sites"
        raise InputError(f"{table.name}: the column {title!r} would pass for a site; {advice}")
    labels, marked = table.texts(side, optional=True), {rule.name: list[str]() for rule in RULES}
    customers, rows_of_amounts = [], dict[Role, int]()
    for row, label in enumerate(labels):
        if (role := _amount_named(label)) and role not in rows_of_amounts:
            rows_of_amounts[role] = row
        elif role or _NOT_A_PLACE.match(label):
            raise table.error(row, f"{label!r} would pass for a customer; remove the row, or rename it", side)
        elif rule := next((rule for rule in RULES if rule.match(label)), None):
            marks = table.subset([row])
            marked[rule.name] += [table.headers[place] for place in places if marks.flags(place)[0]]
        else:
            customers.append(row)
    whole, table = table, without_totals(table.subset(customers), side)
    places, amounts = ignore_total_columns(table, places), {}
    for role, row in rows_of_amounts.items():
        unneeded, cells = _unneeded(role, marked), whole.subset([row])
        amounts[KEYWORDS[role.name]] = {
            table.headers[place]: amounts_in(cells, place, role, np.array([table.headers[place] in unneeded]))[0]
            for place in places
        }
        report.remarks.append(f"the row {labels[row]!r} gives {role.name}")
    matrix = wide_matrix(table, side, places)
    _doubt_amounts(table, matrix, report)
    amounts |= {name: dict(zip(matrix.side, values, strict=True)) for name, values in of_customers(table).items()}
    _refuse_sites_down_the_side(table, side, matrix)
    if _are_places(table.title(side), matrix):
        matrix = between_places(matrix, report.remarks)
    report.columns["customer"] = table.title(side)
    report.add(table, {"sites": places}, used=[side])
    if not (is_chosen or has_sites or amounts.keys() - {"demands"}) and _may_be_coordinates(table, side, matrix):
        name = {} if NAME.match(table.title(side)) else {"name": table.title(side)}
        axes = [Choices(name | dict(zip(each, matrix.top, strict=False))) for each in AXES]
        cause = f"{table.name}: {listing(matrix.top)} may be coordinates or a matrix's sites"
        report.doubt(cause, *axes, choosing("customer", table.title(side)))
    capacity_title = labels[rows_of_amounts[CAPACITY]] if CAPACITY in rows_of_amounts else ""
    return Costs(table, matrix, amounts, marked, capacity_title)


def _amount_named(label: str) -> Role | None:
    return next((role for role in (CAPACITY, FIXED_COST) if role.match(label)), None)


def _may_be_coordinates(table: Table, side: int, matrix: LabelledMatrix) -> bool:
    is_narrow_and_full = 2 <= len(matrix.top) <= _COLUMNS_OF_PLACES and not np.isnan(matrix.values).any()
    is_hinted = any(axis.is_hinted(label) for axis in COORDINATES for label in matrix.top)
    return is_narrow_and_full and bool(table.headers[side] or is_hinted) and not _are_sites(table, side, matrix.top)


def _doubt_amounts(table: Table, matrix: LabelledMatrix, report: Report) -> None:
    """A row or column of amounts, under a name that we do not know, would pass for a place."""
    rows = [*filter(_MAY_BE_AN_AMOUNT.search, matrix.side), *_outsized(matrix)]
    table.line_names.update(rows)
    for label in filterfalse(table.choices.keeps, rows):
        advice = "if it gives the sites' capacities or fixed costs, name it 'capacity' or 'fixed cost'"
        report.doubt(f"{table.name}: the row {label!r} may be a customer; {advice}", Choices(keep=[label]))
    for label in [*filter(DEMAND.is_hinted, matrix.top), *_outsized(matrix.transposed)]:
        if label not in matrix.side and not table.choices.keeps(label):
            remedies = *[choosing("demand", label)] * ("demand" not in table), Choices(keep=[label]), ignoring(label)
            report.doubt(f"{table.name}: the column {label!r} may be a site, or give an amount", *remedies)


def _outsized(matrix: LabelledMatrix) -> list[str]:
    """The label of a row whose numbers dwarf all others, unless the top has it too."""
    values = np.nan_to_num(matrix.values)
    label, own, rest = matrix.side[row := values.min(axis=1).argmax()], values[row], np.delete(values, row, axis=0)
    return [label] * bool(len(rest) > 1 and own.min() > _OUTSIZED * rest.max() > 0 and label not in matrix.top)


def _are_places(corner: str, matrix: LabelledMatrix) -> bool:
    """Whether a label on both sides is one place. Customer 1 and site 1 are not."""
    side, top = (set(map(label_key, labels)) for labels in matrix[1:])
    return not all(map(str.isdigit, top)) or ("customer" not in corner.lower() and top == side)


def _refuse_sites_down_the_side(table: Table, side: int, matrix: LabelledMatrix) -> None:
    has_sites_down = SITE.match(re.split(r"[\\/|]", table.headers[side])[0]) or all(
        map(_SITE_LABEL.fullmatch, matrix.side)
    )
    if has_sites_down and all(map(_CUSTOMER_LABEL.fullmatch, matrix.top)):
        raise InputError(
            f"{table.name}: the customers must stand down the side and the sites along the top; transpose it"
        )


def joined(costs: Costs, sites: Table | None, report: Report) -> Fields:
    """The keywords of an Instance. With a table of `sites`, only those that it lists are kept, in its order."""
    values, side, top = costs.matrix
    marks = {name: LabelIndex(top).respelt(sorted(set(marked))) for name, marked in costs.marked.items()}
    if sites is not None:
        kept = places_among(sites, top, f"a site in {costs.table.name}")
        if others := np.delete(top, kept).tolist():
            report.remarks.append(f"left out as sites, since {sites.name} does not list them: {listing(others)}")
        for site in sorted(set(marks["must_open"]).intersection(others))[:1]:
            raise InputError(f"{sites.name}: {site!r} is missing, though {costs.table.name} says that it must be open")
        sites.drop_roles(*(axis.name for axis in COORDINATES))
        values, top = values[:, kept], [top[place] for place in kept]
    fields: Fields = {name: np.flatnonzero(np.isin(top, marked)) for name, marked in marks.items() if marked}
    for role, name in KEYWORDS.items():
        if name in costs.amounts:
            labels = side if role in ("demand", "load") else top
            given, amounts = LabelIndex(costs.amounts[name]), np.array(list(costs.amounts[name].values()))
            for label in (label for label in labels if label not in given):
                raise InputError(f"no row gives the {role} of {label!r}")
            fields[name] = amounts[[given[label] for label in labels]]
    fields = in_unit_of_loads(fields, costs.capacity_title, costs.table)
    more = {} if sites is None else site_fields(sites, costs.table, report)
    for name in sorted(more.keys() & fields.keys())[:1]:
        raise InputError(f"{costs.table.name} and the table of sites both give {name}; keep one")
    fields |= {"costs": np.where(np.isnan(values), np.inf, values), "customer_labels": side}
    return fields | more | {"site_labels": top}
