"""Reads Solomon's files and OR-Library's, which are rows of numbers."""

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.files.text import PathLike
from matheur.files.tokens import Tokens
from matheur.routing.tables.sources import Fields


def or_library_fields(tokens: Tokens) -> Fields:
    customers = tokens.whole("the number of customers", 0, limits.STOPS)
    capacity, duration, service = tokens.take(3, "the capacity, route time and drop time", negative=False)
    depot = tokens.take(2, "the depot's coordinates")
    rows = tokens.take(3 * customers, "the customers").reshape(-1, 3)
    tokens.finish()
    return {
        "demands": np.append(0, rows[:, 2]),
        "capacity": capacity,
        "points": np.vstack([depot, rows[:, :2]]),
        "service": service,
        "max_duration": None if duration == 999999 else duration,  # the format's mark for no limit
    }


def solomon_fields(path: PathLike, text: str, start: int) -> Fields:
    from vrplib.parse import parse_solomon

    # vrplib reads whatever is not a whole number as -1, so the customers' rows are taken from the checked tokens.
    tokens = Tokens(path, text[start:], text.count("\n", 0, start) + 1)
    rows = numbered_rows(tokens, -(-tokens.left // 7) or 1, 6, 0, "the customers")
    try:
        header = parse_solomon(text[:start].upper() + "\n0 0 0 0 0 0 0" * 2, compute_edge_weights=False)
    except (RuntimeError, ValueError):
        layout = "a name, VEHICLE, NUMBER CAPACITY, two whole numbers, CUSTOMER and the column titles"
        raise InputError(f"{path}, line 1: a Solomon file opens with six lines: {layout}") from None
    return {
        "demands": rows[:, 2],
        "capacity": header["capacity"],
        "vehicles": header["vehicles"],
        "points": rows[:, :2],
        "windows": rows[:, 3:5],
        "service": rows[:, 5],
        "distance": "tenth" if np.array_equal(rows[:, :2], np.round(rows[:, :2])) else "exact",
    }


def numbered_rows(tokens: Tokens, size: int, width: int, base: int, what: str) -> Array:
    """Rows that each open with their stop's number, in the order of those numbers."""
    rows = tokens.take(size * (width + 1), what).reshape(size, -1)
    tokens.finish()
    stops = rows[:, 0] - base
    wrong = np.ones(size, dtype=bool)
    wrong[np.unique(stops, return_index=True)[1]] = False
    for row in np.flatnonzero(wrong | ~np.isin(stops, np.arange(size))):
        cause = f"each row of {what} needs its own number from {base} to {size + base - 1}, and {width} more value(s)"
        raise tokens.error(f"{cause}; found the number {rows[row, 0]:g}", int(row) * (width + 1))
    return rows[np.argsort(stops), 1:]
