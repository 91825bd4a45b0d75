"""Tells a table of places from one of pairs and from a matrix, and reads the first."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from matheur.core.errors import require
from matheur.core.labels import LabelIndex
from matheur.files.cells import Grid, grids
from matheur.files.tables import Choices, Match, Table, find_table
from matheur.files.tables.columns import AXES, COORDINATES, coordinates, has_points
from matheur.files.tables.report import Report, ignoring
from matheur.files.tables.search import no_header
from matheur.files.tables.totals import without_totals
from matheur.pmedian.instance import Instance
from matheur.pmedian.request import Request
from matheur.pmedian.tables import sites as site_tables
from matheur.pmedian.tables.amounts import Fields, of_customers, of_sites, with_amounts
from matheur.pmedian.tables.matrix import from_pairs, from_wide, joined, wide_table, with_labelled_index
from matheur.pmedian.tables.roles import CAPACITY, OF_A_SITE, PAIR, PAIRS, PLACES, ROLES, SHEETS, SITE_ROLES

_NEEDS = [*AXES, PAIR]
_MATRIX_ADVICE = (
    "; a matrix needs its customers down the side, under 'customer' or an empty cell, or --column customer=HEADER"
)


def read_instance(source: Any, site_source: Any, request: Request, choices: Choices) -> Instance:
    sheets, report = grids(with_labelled_index(source)), Report(SHEETS)
    spare = [role for role in SITE_ROLES if role.name in AXES[0] + AXES[1]]
    choices = replace(choices, overruled=spare if request.capacity is None else [*spare, CAPACITY], part="customers")
    named = site_tables.site_sheets(sheets, choices)
    aside = named if site_source is None else site_tables.sheets_of(site_source, choices)
    others = [sheet for sheet in sheets if sheet not in named and not (named and choices.ignores(sheet.sheet))]
    of_sites_alone = site_tables.chosen_in(aside, choices) - site_tables.chosen_in(others, choices)
    found = _main_table(others, choices.without(*of_sites_alone))
    sites = site_tables.site_table(site_source, aside, choices) if aside else None
    if named and (found is None or (site_source is None and _is_unrelated(*found, sites))):
        # That sheet holds the customers too.
        found, sites = _main_table(sheets, choices), None if site_source is None else sites
    if found is None:
        raise no_header(source, sheets, _NEEDS, ROLES, choices, _MATRIX_ADVICE)
    table, is_wide = found
    table.other_sheets = [sheet for sheet in sheets if sheet.sheet not in ("", table.sheet)]
    require(len(table), "the table has no rows under its header")
    if not is_wide and not _is_pairs(table):
        fields = _from_places(table, sites, report)
        instance = Instance.from_points(distance=request.distance or "exact", **request.rules(**fields))
    else:
        request.refuse_rounding()
        table = table if is_wide else with_amounts(table, PAIRS, PAIR)
        costs = from_wide(table, report, sites is not None) if is_wide else from_pairs(table, report)
        instance = Instance(**request.rules(**joined(costs, sites, report)))
    if request.capacity is not None:
        report.capacity_given(request.capacity)
    return report.attached_to(instance)


def _main_table(sheets: Sequence[Grid], choices: Choices) -> tuple[Table, bool] | None:
    """The table, and whether it is a wide matrix."""
    # A user who names the customers' column means no table of places.
    needs = [PAIR] if "customer" in choices.columns else _NEEDS
    if (table := find_table(sheets, needs, (*COORDINATES, *PAIRS[: len(PAIR)]), choices)) is not None:
        return table, False
    table = wide_table(sheets, choices)
    return None if table is None else (table, True)


def _is_unrelated(table: Table, is_wide: bool, sites: Table | None) -> bool:
    """Whether a matrix beside a sheet of places names none of them, as a summary by year does."""
    if not is_wide or sites is None or not has_points(sites):
        return False
    names = LabelIndex(sites.texts("site", optional=True))
    return not any(header in names for header in table.headers if header)


def _with_axes(table: Table) -> Table:
    return with_amounts(table, PLACES, [role.name for role in COORDINATES])


def _is_pairs(table: Table) -> bool:
    """Beside coordinates, loosely named columns make pairs only if no column names each row apart."""
    pairs, places = table.with_roles(PAIRS, PAIR), _with_axes(table)
    if not has_points(places):
        return True
    if not all(role in pairs for role in PAIR):
        return False
    if all(pairs.matches[role] <= Match.SPELLING for role in PAIR):
        return True
    return all(len(set(cells)) < len(table) for cells in (pairs.raw("customer"), places.raw("name")))


def _from_places(table: Table, sites: Table | None, report: Report) -> Fields:
    """Without a table of sites, every place is one."""
    table = _with_axes(without_totals(_with_axes(table), "name"))
    points, geographic = coordinates(table)
    labels = table.names("name") if "name" in table else None
    fields = {"points": points, "geographic": geographic, "customer_labels": labels, **of_customers(table)}
    if sites is None:
        report.add(table)
        return fields | of_sites(table, table)
    for title in (table.title(role.name) for role in OF_A_SITE if role.name in table):
        report.doubt(f"{table.name}: the column {title!r} belongs in {sites.name}", ignoring(f"customers:{title}"))
    report.add(table)
    fields["sites"] = site_tables.points_of(sites, table, points, geographic)
    return fields | site_tables.site_fields(sites, table, report)
