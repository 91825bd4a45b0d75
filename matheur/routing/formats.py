"""Reads VRPLIB, Solomon and OR-Library files, or passes a table to `tables`; reads and writes .sol files."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.core.options import check_range
from matheur.files.cells import is_table, source_name
from matheur.files.tables import Choices
from matheur.files.text import PathLike, encoded, naming, read_text
from matheur.files.tokens import Tokens
from matheur.files.tsplib import LAYOUTS, explicit_matrix
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution
from matheur.routing.tables.roles import ROLES
from matheur.routing.tables.stops import read_instance

Fields = dict[str, Any]  # keywords of Instance
_KEYS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "SERVICE_TIME"}
_KEYS |= {"VEHICLES_MAX_DURATION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_WIDTHS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "DEMAND": 1, "SERVICE_TIME": 1, "TIME_WINDOW": 2}
_LACKING = {
    "BACKHAUL|VRPB|LINEHAUL": "backhauls",
    "PICKUP|PDP|SPD": "pickups",
    "^MD|DEPOT": "several depots",
    "RELEASE": "release times",
    "PRIZE|^PC": "optional customers with prizes",
    "RELOAD|^MT": "several trips for a vehicle",
    "^HF|^HVRP|CAPACITY|COST|ALLOWED|^SDVRPTW": "vehicles that differ",
    "^OVRP": "open routes",
    "GROUP|^GVRP": "groups of customers",
}
_HEADING = re.compile(r"^[ \t]*(?:([A-Z]\w*)_SECTION\b[ \t]*:?|EOF[ \t]*$)", re.MULTILINE | re.IGNORECASE)


def read(
    source: Any,
    *,
    distance: str | None = None,
    capacity: float | None = None,
    vehicles: int | None = None,
    max_duration: float | None = None,
    speed: float | None = None,
    finish_in_window: bool = False,
    fewest_vehicles: bool = False,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    encoding: str | None = None,
) -> Instance:
    """A VRPLIB, Solomon or OR-Library file, a CSV or .xlsx table, or a DataFrame. The keywords overrule the file.

    `speed` is in distance per hour, and makes all times minutes.
    `columns` gives the header for a role, `ignore` the headers to leave out, and `encoding` a text file's code page.
    """
    source, choices = encoded(source, encoding), Choices.of(columns, ignore, ROLES)
    fleet = {"capacity": capacity, "vehicles": vehicles, "max_duration": max_duration, "speed": speed}
    given: Fields = {name: value for name, value in {"distance": distance, **fleet}.items() if value is not None}
    if speed is not None:
        check_range("speed", speed, 1e-6)
    given |= {"finish_in_window": finish_in_window, "fewest_vehicles": fewest_vehicles}
    with naming(source_name(source)):
        if is_table(source):
            return read_instance(source, given, choices)
        choices.refuse_for_other_files()
        if speed is not None:
            given["speed"] = speed / 60
        return Instance(**_read_fields(source) | given)


def _read_fields(path: PathLike) -> Fields:
    text = re.sub(r"(?m)^[ \t]*#.*$", "", read_text(path).replace("\u00a0", " "))
    if _HEADING.search(text):
        return _vrplib(path, text)
    if header := re.search(r"(?im)^[ \t]*CUST\s+NO.*$", text):
        return _solomon(path, text, header.end())
    if re.match(r"\s*\d", text):
        return _or_library(Tokens(path, text))
    raise InputError(f"{path}: this is not a VRPLIB, Solomon or OR-Library routing file, nor a .csv or .xlsx table")


def _or_library(tokens: Tokens) -> Fields:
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


def _solomon(path: PathLike, text: str, start: int) -> Fields:
    from vrplib.parse import parse_solomon

    # vrplib reads whatever is not a whole number as -1, so the customers' rows are taken from the checked tokens.
    tokens = Tokens(path, text[start:], text.count("\n", 0, start) + 1)
    rows = _numbered(tokens, -(-tokens.left // 7) or 1, 6, 0, "the customers")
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
        "distance": _usual_rule(rows[:, :2], "tenth"),
    }


def _numbered(tokens: Tokens, size: int, width: int, base: int, what: str) -> Array:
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


def _usual_rule(points: Array, rule: str) -> str:
    return rule if np.array_equal(points, np.round(points)) else "exact"


def _lacking(place: str, name: str) -> InputError:
    feature = next((words for pattern, words in _LACKING.items() if re.search(pattern, name)), None)
    return InputError(f"{place}: {name} is not supported" + (f": matheur does not plan {feature}" if feature else ""))


def _specifications(path: PathLike, text: str) -> Fields:
    from vrplib.parse import parse_vrplib

    found: Fields = {}
    for number, line in enumerate(text.split("\n"), 1):
        place = f"{path}, line {number}"
        require(":" in line or not line.strip(), f"{place}: expected KEY : VALUE, not {line.strip()[:40]!r}")
        if not line.strip() or line.split(":")[0].strip().upper() in ("NAME", "COMMENT"):
            continue
        try:
            ((key, value),) = parse_vrplib(line.upper(), compute_edge_weights=False).items()
        except (RuntimeError, ValueError, TypeError, IndexError):
            raise InputError(f"{place}: expected KEY : VALUE, not {line.strip()[:40]!r}") from None
        key = key.upper()
        if key not in _KEYS:
            raise _lacking(place, key)
        if key == "TYPE" and not re.fullmatch(r"[ACD]{0,3}VRP(TW)?", str(value)):
            raise _lacking(place, str(value))
        require(found.setdefault(key, value) == value, f"{place}: {key} is given twice")
        if not key.endswith(("TYPE", "FORMAT")):
            whole = key in ("DIMENSION", "VEHICLES")
            right = isinstance(value, int if whole else int | float) and 0 <= value < 1e300
            require(right, f"{place}: {key} must be a {'whole ' * whole}number of at least 0, not {value!r}")
    return found


def _sections(path: PathLike, text: str) -> Iterator[tuple[str, Tokens]]:
    """vrplib drops the stops' numbers unread and names no lines, so the sections are read as tokens."""
    headings, seen = list(_HEADING.finditer(text)), set()
    for heading, end in zip(headings, [*(heading.start() for heading in headings[1:]), len(text)], strict=True):
        name, line = (heading[1] or "").upper(), text.count("\n", 0, heading.start()) + 1
        if not name:
            require(not text[heading.end() :].strip(), f"{path}, line {line}: more text follows EOF")
            return
        if name not in (*_WIDTHS, "DEPOT", "EDGE_WEIGHT"):
            raise _lacking(f"{path}, line {line}", f"{name}_SECTION")
        require(name not in seen, f"{path}, line {line}: {name}_SECTION is given twice")
        seen.add(name)
        yield name, Tokens(path, text[heading.end() : end], line)


def _vrplib(path: PathLike, text: str) -> Fields:
    given = _specifications(path, _HEADING.split(text, maxsplit=1)[0])
    size = given.get("DIMENSION")
    if not size:
        raise InputError(f"{path}: DIMENSION, the number of stops with the depot, is missing or 0")
    limits.within(f"{path}: customers", size - 1, limits.STOPS)
    sections = dict(_sections(path, text))
    require("DEMAND" in sections, f"{path}: DEMAND_SECTION is missing")
    require("CAPACITY" in given, f"{path}: CAPACITY is missing")
    require(
        not {"DISTANCE", "VEHICLES_MAX_DURATION"} <= set(given), f"{path}: there are two limits on a route's length"
    )
    depot = _depot(sections["DEPOT"], size) if "DEPOT" in sections else 0
    order = np.append(depot, np.delete(np.arange(size), depot))
    tables = {
        name: _numbered(tokens, size, _WIDTHS[name], 1, f"{name}_SECTION")[order]
        for name, tokens in sections.items()
        if name in _WIDTHS
    }
    fields = {
        "demands": tables["DEMAND"][:, 0],
        "capacity": given["CAPACITY"],
        "vehicles": given.get("VEHICLES"),
        "max_duration": given.get("DISTANCE", given.get("VEHICLES_MAX_DURATION")),
        "service": tables["SERVICE_TIME"][:, 0] if "SERVICE_TIME" in tables else given.get("SERVICE_TIME", 0),
        "windows": tables.get("TIME_WINDOW"),
        "points": tables.get("NODE_COORD", tables.get("DISPLAY_DATA")),
    }
    kind = given.get("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        require("EDGE_WEIGHT" in sections, f"{path}: EDGE_WEIGHT_SECTION is missing")
        matrix = _matrix(sections["EDGE_WEIGHT"], size, given.get("EDGE_WEIGHT_FORMAT"))
        return fields | {"distances": matrix[np.ix_(order, order)] if depot else matrix}
    require(
        kind in ("EUC_2D", "FLOOR_2D"), f"{path}: EDGE_WEIGHT_TYPE must be EUC_2D, FLOOR_2D or EXPLICIT, not {kind}"
    )
    require("NODE_COORD" in tables, f"{path}: NODE_COORD_SECTION is missing")
    require("EDGE_WEIGHT" not in sections, f"{path}: an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT")
    if kind == "FLOOR_2D":
        return fields | {"distance": "floor"}
    # The sets that are published unrounded, though marked EUC_2D, write their coordinates with decimal points.
    body = re.split(r"(?i)NODE_COORD_SECTION", text)[-1]
    if "." in _HEADING.split(body, maxsplit=1)[0]:
        return fields
    return fields | {"distance": "tenth" if "TIME_WINDOW" in tables else "round"}


def _depot(tokens: Tokens, size: int) -> int:
    depot = tokens.whole("the depot's number", 1, size)
    if (tokens.values[1:] != -1).any():
        raise tokens.error("DEPOT_SECTION lists more than one stop: matheur does not plan several depots")
    return depot - 1


def _matrix(tokens: Tokens, size: int, layout: Any) -> Array:
    if layout not in LAYOUTS:
        raise tokens.error(f"EDGE_WEIGHT_FORMAT must be one of {', '.join(LAYOUTS)}, not {layout}")
    return explicit_matrix(tokens, size, layout, negative=False)


def sol_routes(path: PathLike, text: str) -> list[Array]:
    """The routes of a .sol file. Its stated cost is not taken on trust."""
    routes = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := re.match(r"\s*route\s*#?\s*\d*\s*:", line, re.IGNORECASE):
            routes.append(Tokens(path, line[match.end() :], number).values)
    require(routes or text.lower().split() == ["cost", "0"], f"{path}: no line has the form 'Route #1: 3 1 2'")
    return routes


def sol_text(solution: Solution) -> str:
    lines = [f"Route #{number}: {' '.join(map(str, route))}" for number, route in enumerate(solution.routes, 1)]
    return "\n".join([*lines, f"Cost {solution.distance:.12g}", ""])
