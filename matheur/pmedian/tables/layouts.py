"""Tells a table of places from one of pairs and from a matrix, and reads the first."""

from typing import Any

import numpy as np

from matheur.core.errors import InputError, require
from matheur.files.cells import grids
from matheur.files.tables import Choices, Match, Table, find_table
from matheur.files.tables.columns import COORDINATES, coordinates
from matheur.files.tables.report import Report
from matheur.files.tables.search import no_header
from matheur.pmedian.instance import Instance
from matheur.pmedian.tables.matrix import from_pairs, from_wide, wide_table, with_labelled_index
from matheur.pmedian.tables.roles import PAIR, PAIRS, PLACES, ROLES

P_MISSING = "the number of sites to open is missing: give -p N, or p=N in Python"
NO_ROUNDING = "the input gives its own distances, so a distance rule does not apply"
_AXES = [("x", "y"), ("lat", "lon")]
_NEEDS = [*_AXES, PAIR]
_MATRIX_ADVICE = (
    "; a matrix needs its customers down the side, under 'customer' or an empty cell, or --column customer=HEADER"
)


def read_instance(source: Any, p: int | None, distance: str | None, choices: Choices) -> Instance:
    sheets, report = grids(with_labelled_index(source)), Report()
    # A user who names the customers' column means no table of places.
    needs = [PAIR] if "customer" in choices.columns else _NEEDS
    found = find_table(sheets, needs, (*COORDINATES, *PAIRS[: len(PAIR)]), choices)
    table = wide_table(sheets, choices) if found is None else found
    if table is None:
        raise no_header(source, sheets, _NEEDS, ROLES, choices, _MATRIX_ADVICE)
    require(len(table), "the table has no rows under its header")
    if p is None:
        raise InputError(P_MISSING)
    if found is not None and not _is_pairs(table):
        return report.attached_to(_from_places(table, p, distance or "exact", report))
    require(distance in (None, "exact"), NO_ROUNDING)
    if found is None:
        return report.attached_to(from_wide(table, p, report))
    return report.attached_to(from_pairs(table.with_roles(PAIRS, PAIR), p, report))


def _with_axes(table: Table) -> Table:
    return table.with_roles(PLACES, [role.name for role in COORDINATES])


def _is_pairs(table: Table) -> bool:
    """Beside coordinates, loosely named columns make pairs only if no column names each row apart."""
    pairs, places = table.with_roles(PAIRS, PAIR), _with_axes(table)
    if not any(all(axis in places for axis in axes) for axes in _AXES):
        return True
    if not all(role in pairs for role in PAIR):
        return False
    if all(pairs.matches[role] <= Match.SPELLING for role in PAIR):
        return True
    return all(len(set(cells)) < len(table) for cells in (pairs.raw("customer"), places.raw("name")))


def _from_places(table: Table, p: int, distance: str, report: Report) -> Instance:
    table = _with_axes(table)
    table.refuse_totals("name")
    points, geographic = coordinates(table)
    report.add(table)
    return Instance.from_points(
        points,
        p,
        geographic=geographic,
        distance=distance,
        demands=table.numbers("demand", negative=False) if "demand" in table else None,
        must_open=np.flatnonzero(table.flags("must_open")),
        forbidden=np.flatnonzero(table.flags("forbidden")),
        customer_labels=table.texts("name", distinct=True) if "name" in table else None,
    )
