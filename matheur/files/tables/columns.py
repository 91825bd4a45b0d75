"""Reads the kinds of column that several problems' tables have: labels, pairs, values by label, and coordinates."""

from collections.abc import Collection, Sequence

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError, listing, require
from matheur.core.geometry import MOST_DEGREES
from matheur.core.labels import label_key, loose_key
from matheur.files.tables.contents import Kind
from matheur.files.tables.roles import Match, Role
from matheur.files.tables.table import Column, Table

_AXIS = "coord coordinate position pos location gps customer site stop"
COORDINATES = (
    Role("x", Kind.NUMBERS, "", "xcoord, xcoordinate, easting", _AXIS),
    Role("y", Kind.NUMBERS, "", "ycoord, ycoordinate, northing", _AXIS),
    Role("lat", Kind.NUMBERS, "latitude", "", _AXIS, "breite|latitud|szerokosc|широта|[纬緯]度"),
    Role("lon", Kind.NUMBERS, "longitude, lng, long", "", _AXIS, "^lange|longitud|dlugosc|долгота|[经経]度"),
)
AXES = [("x", "y"), ("lat", "lon")]


def distinct_labels(table: Table, column: Column) -> list[str]:
    """A column's labels, each once and in order. One that stands in several forms keeps its first."""
    texts, forms = table.texts(column), dict[str, list[str]]()
    for text in dict.fromkeys(texts):
        forms.setdefault(label_key(text), []).append(text)
    labels = [each[0] for each in forms.values()]
    table.notes += [f"{table.name}: {listing(each)} are read as one label" for each in forms.values() if each[1:]]
    if near := near_twins(labels):
        raise table.error(texts.index(near[0]), near[1], column)
    return labels


def near_twins(labels: Sequence[str]) -> tuple[str, str] | None:
    """The first label that is nearly an earlier one, and the complaint about it."""
    spellings = dict[str, str]()
    for label in labels:
        if label_key(first := spellings.setdefault(loose_key(label), label)) != label_key(label):
            advice = "spell them alike, or make them differ in more than case or a final point"
            return label, f"{label!r} is nearly {first!r}; {advice}"
    return None


def distinct_pairs(
    table: Table, first: str, first_labels: Sequence[str], second: str, second_labels: Sequence[str]
) -> tuple[Array, Array]:
    """Each row's positions among the labels of two columns. No two rows may name the same pair."""
    ones, others = table.positions(first, first_labels), table.positions(second, second_labels)
    unrepeated = np.unique(ones * len(second_labels) + others, return_index=True)[1]
    for row in np.setdiff1d(np.arange(len(table)), unrepeated)[:1]:
        labels = {first: first_labels[ones[row]], second: second_labels[others[row]]}
        cause = f"{first} {labels[first]!r} has a second row for {labels[second]!r}"
        for column in (column for column in labels if table.texts(column)[row] != labels[column]):
            cause += f"; if {table.texts(column)[row]!r} is not {labels[column]!r}, make them differ in more than form"
        raise table.error(row, cause)
    return ones, others


def value_of_each(
    table: Table,
    column: str,
    owner: str,
    labels: Sequence[str],
    given: Array | None = None,
    unneeded: Collection[str] = (),
) -> Array:
    """For each label of the column `owner`, the amount that `column` gives on one of its rows, or alike on several.

    `given` is the column as the caller has read it, with NaN for an empty cell. An `unneeded` label may have none: 0.
    """
    owners = table.positions(owner, labels)
    given = table.numbers(column, default=np.nan, negative=False) if given is None else given
    rows = np.flatnonzero(~np.isnan(given))
    stated, first = np.unique(owners[rows], return_index=True)
    values = np.full(len(labels), np.nan)
    values[stated] = given[rows[first]]
    for row in rows[given[rows] != values[owners[rows]]][:1]:
        before = f"{owner} {labels[owners[row]]!r} has a {column} of {values[owners[row]]:g} further up"
        raise table.error(row, f"{before}, but {given[row]:g} here", column)
    values[np.isnan(values) & np.isin(labels, list(unneeded))] = 0.0
    for row in np.flatnonzero(np.isnan(values[owners]))[:1]:
        raise table.error(row, f"no row gives the {column} of {owner} {labels[owners[row]]!r}", column)
    return values


def has_points(table: Table) -> bool:
    return any(all(axis in table for axis in axes) for axes in AXES)


def coordinates(table: Table) -> tuple[Array, bool]:
    """Each row's point, and whether the points are latitudes and longitudes."""
    pairs = [axes for axes in reversed(AXES) if all(axis in table for axis in axes)]
    pairs.sort(key=lambda axes: max(table.matches[axis] for axis in axes) > Match.SPELLING)
    require(pairs, f"{table.name}: the columns x and y, or lat and lon, are missing")
    if len(pairs) > 1 and max(table.matches[axis] for axis in pairs[1]) <= Match.SPELLING:
        raise InputError(f"{table.name}: give x and y or lat and lon, not both; --ignore HEADER leaves a column out")
    axes, geographic = pairs[0], pairs[0][0] == "lat"
    table.drop_roles(*(role.name for role in COORDINATES if role.name not in axes))
    points = np.column_stack([table.numbers(axis) * table.factor(axis, axes[0]) for axis in axes])
    for row, axis in np.argwhere(np.abs(points) > MOST_DEGREES)[: int(geographic)]:
        raise table.error(row, f"{points[row, axis]:g} is beyond ±{MOST_DEGREES[axis]:g} degrees", axes[axis])
    return points, geographic
