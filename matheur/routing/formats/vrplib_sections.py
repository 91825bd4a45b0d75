"""Cuts a VRPLIB file into its keys and sections, and refuses by name what it does not know."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from matheur.core.errors import InputError, require
from matheur.files.text import PathLike
from matheur.files.tokens import Tokens

HEADING = re.compile(r"^[ \t]*(?:([A-Z]\w*)_SECTION\b[ \t]*:?|EOF[ \t]*$)", re.MULTILINE | re.IGNORECASE)
# What PyVRP's dialect gives in one key for all vehicles, or in a section with a row for each.
OF_VEHICLES = {
    "CAPACITY": "capacity",
    "VEHICLES_DEPOT": "start",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_RELOADS": "max_reloads",
    "VEHICLES_RELOAD_DEPOT": "reloads",
    "VEHICLES_ALLOWED_CLIENTS": "allowed",
}
# The values in a stop's row; 0 for one in each dimension of a load.
OF_STOPS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "TIME_WINDOW": 2, "SERVICE_TIME": 1, "RELEASE_TIME": 1, "PRIZE": 1}
OF_STOPS |= {"DEMAND": 0, "LINEHAUL": 0, "BACKHAUL": 0}
_KEYS = {"TYPE", "DIMENSION", "VEHICLES", "DISTANCE", "SERVICE_TIME", "RELEASE_TIME"}
_KEYS |= {"EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_KEYS |= OF_VEHICLES.keys() - {"VEHICLES_ALLOWED_CLIENTS"}
_WHOLE = ("DIMENSION", "VEHICLES", "VEHICLES_DEPOT", "VEHICLES_MAX_RELOADS", "VEHICLES_RELOAD_DEPOT")
_TYPES = r"A?TSP(TW)?|SDVRPTW|(A|C|D|O|H|HF|MD|MT|PC){0,4}VRP(B|SPD)?(TW)?R?"
_LACKING = {
    "PICKUP|PDP": "paired pickups and deliveries",
    "GROUP|^GVRP|^GTSP": "groups of alternative stops",
    "^SDVRP$": "split deliveries",
}


class VrplibSection(NamedTuple):
    path: PathLike
    text: str
    line: int

    def tokens(self) -> Tokens:
        return Tokens(self.path, self.text, self.line)

    def lines(self) -> list[Tokens]:
        lines = enumerate(self.text.split("\n"), self.line)
        return [Tokens(self.path, text, number) for number, text in lines if text.strip()]


def _lacking(place: str, name: str) -> InputError:
    feature = next((words for pattern, words in _LACKING.items() if re.search(pattern, name)), None)
    return InputError(f"{place}: {name} is not supported" + (f": matheur does not plan {feature}" if feature else ""))


def keys_of(path: PathLike, text: str) -> dict[str, Any]:
    from vrplib.parse import parse_vrplib

    found: dict[str, Any] = {}
    for number, line in enumerate(HEADING.split(text, maxsplit=1)[0].split("\n"), 1):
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
        if key == "TYPE":
            value = str(value).split("(")[0].strip()  # TSPLIB has "TSP (M. Hofmeister)"
            if not re.fullmatch(_TYPES, value):
                raise _lacking(place, value)
        require(found.setdefault(key, value) == value, f"{place}: {key} is given twice")
        if not key.endswith(("TYPE", "FORMAT")):
            whole = key in _WHOLE
            right = isinstance(value, int if whole else int | float) and 0 <= value < 1e300
            require(right, f"{place}: {key} must be a {'whole ' * whole}number of at least 0, not {value!r}")
    return found


def sections_of(path: PathLike, text: str) -> Iterator[tuple[str, VrplibSection]]:
    """vrplib drops the stops' numbers unread and names no lines, so the sections are read as tokens."""
    headings, seen = list(HEADING.finditer(text)), set()
    for heading, end in zip(headings, [*(heading.start() for heading in headings[1:]), len(text)], strict=True):
        name, line = (heading[1] or "").upper(), text.count("\n", 0, heading.start()) + 1
        if not name:
            require(not text[heading.end() :].strip(), f"{path}, line {line}: more text follows EOF")
            return
        if name not in (*OF_STOPS, *OF_VEHICLES, "DEPOT", "EDGE_WEIGHT"):
            raise _lacking(f"{path}, line {line}", f"{name}_SECTION")
        require(name not in seen, f"{path}, line {line}: {name}_SECTION is given twice")
        seen.add(name)
        yield name, VrplibSection(path, text[heading.end() : end], line)
