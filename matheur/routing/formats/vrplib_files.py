"""Reads VRPLIB files, in PyVRP's dialect too, and TSPLIB's tours."""

import re
from collections.abc import Callable
from itertools import groupby
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.files.text import PathLike
from matheur.files.tokens import Tokens
from matheur.files.tsplib import LAYOUTS, att_matrix, explicit_matrix, geo_matrix, in_degrees
from matheur.routing.formats.plain_files import numbered_rows
from matheur.routing.formats.vrplib_sections import OF_STOPS, OF_VEHICLES, VrplibSection, keys_of, sections_of
from matheur.routing.tables.sources import Fields
from matheur.routing.vehicle import Vehicle

_ROUNDINGS = {"EUC_2D": None, "FLOOR_2D": "floor", "CEIL_2D": "ceil", "ATT": None, "GEO": None}
_MATRICES = {"ATT": att_matrix, "GEO": geo_matrix}
# How the sets of each TYPE are published.
_USUAL_ROUNDINGS = {"HFVRP|MDVRPTW|SDVRPTW": "thousandth", "PCVRPTW|MTVRPTWR?": "tenth", "VRPB|A?TSP": "round"}
_PLAIN = ("CAPACITY", "VEHICLES_MAX_DURATION")  # keys that need no list of vehicles


def vrplib_fields(path: PathLike, text: str, has_rule: bool) -> Fields:
    """With `has_rule`, the user's distance rule takes the place of the file's."""
    keys = keys_of(path, text)
    size, kind = keys.get("DIMENSION"), keys.get("TYPE", "")
    if not size:
        raise InputError(f"{path}: DIMENSION, the number of stops with the depot, is missing or 0")
    limits.within(f"{path}: customers", size - 1, limits.STOPS + limits.DEPOTS)
    sections = dict(sections_of(path, text))
    _check_parts(path, keys, sections)
    tokens = {name: section.tokens() for name, section in sections.items() if name in OF_STOPS}
    base = next((_base(each, size) for each in tokens.values()), 1)
    depots = _depots(sections["DEPOT"].tokens(), size, base) if "DEPOT" in sections else np.zeros(1, dtype=np.int64)
    order = np.append(depots, np.delete(np.arange(size), depots))
    tables = {name: _rows(each, size, OF_STOPS[name], base, name)[order] for name, each in tokens.items()}
    demands = tables.get("DEMAND", tables.get("LINEHAUL", np.zeros_like(tables.get("BACKHAUL", np.zeros((size, 1))))))
    for_customers = np.arange(size) >= len(depots)

    def column(name: str) -> Array:
        return tables[name][:, 0] if name in tables else keys.get(name, 0) * for_customers

    fields = {
        "demands": demands[:, 0] if demands.shape[1] == 1 else demands,
        "pickups": tables.get("BACKHAUL"),
        "backhauls": bool(re.search("VRPB", kind)),
        "capacity": keys.get("CAPACITY"),
        "vehicles": keys.get("VEHICLES", 1 if "TSP" in kind else None),
        "max_duration": keys.get("DISTANCE", keys.get("VEHICLES_MAX_DURATION")),
        "depots": range(len(depots)),
        "service": column("SERVICE_TIME"),
        "releases": column("RELEASE_TIME"),
        "prizes": column("PRIZE"),
        "windows": tables.get("TIME_WINDOW"),
        "points": tables.get("NODE_COORD", tables.get("DISPLAY_DATA")),
    }
    if fleet := _fleet(path, keys, sections, np.argsort(order), base, len(depots)):
        fields |= {"fleet": fleet, "vehicles": None}
    fields |= _roads(path, keys, sections, order)
    if keys["EDGE_WEIGHT_TYPE"] == "GEO":
        fields |= {"points": in_degrees(tables["NODE_COORD"]), "geographic": True}
    if keys["EDGE_WEIGHT_TYPE"] in _MATRICES and not has_rule:
        fields |= {"distances": _MATRICES[keys["EDGE_WEIGHT_TYPE"]](fields["points"]), "distance": "exact"}
    return fields


def _check_parts(path: PathLike, keys: Fields, sections: dict[str, VrplibSection]) -> None:
    has_loads = any(not width and name in sections for name, width in OF_STOPS.items())
    has_capacity, kind = "CAPACITY" in keys or "CAPACITY" in sections, keys.get("TYPE", "")
    require(has_loads or not (has_capacity or re.match("A?CVRP", kind)), f"{path}: DEMAND_SECTION is missing")
    require(has_capacity or not has_loads, f"{path}: CAPACITY is missing")
    require(not {"DEMAND", "LINEHAUL"} <= set(sections), f"{path}: DEMAND_SECTION and LINEHAUL_SECTION are both given")
    has_two_limits = "DISTANCE" in keys and "VEHICLES_MAX_DURATION" in {*keys, *sections}
    require(not has_two_limits, f"{path}: there are two limits on a route's length")
    for name in sorted(keys.keys() & sections.keys()):
        raise InputError(f"{path}, line {sections[name].line}: {name} is given both as a key and as a section")
    needs = {"VRPB|SPD": "BACKHAUL", "PC": "PRIZE", "^SD": "VEHICLES_ALLOWED_CLIENTS", "MT": "VEHICLES_RELOAD_DEPOT"}
    for pattern, name in needs.items():
        is_missing = re.search(pattern, kind) and name not in {*keys, *sections}
        require(not is_missing, f"{path}: TYPE is {kind}, but {name}_SECTION is missing")


def _base(tokens: Tokens, count: int) -> int:
    """0 if a section's rows are numbered from there, or else 1."""
    numbers = tokens.values[:: max(1, len(tokens.values) // max(1, count))]
    return int(not (0 in numbers and count not in numbers))


def _rows(tokens: Tokens, count: int, width: int, base: int, name: str) -> Array:
    """A `width` of 0 is that of the first row, if all can be so wide."""
    if not width:
        width = tokens.first_line_length - 1 if tokens.left == count * tokens.first_line_length else 1
    return numbered_rows(tokens, count, max(1, width), base, f"{name}_SECTION")


def _depots(tokens: Tokens, size: int, base: int) -> Array:
    depots = [tokens.whole("a depot's number", base, size + base - 1)]
    while (tokens.values[tokens.position :] != -1).any():
        if tokens.values[tokens.position] in depots:
            raise tokens.error(f"DEPOT_SECTION lists {tokens.values[tokens.position]:g} twice")
        depots.append(tokens.whole("a depot's number", base, size + base - 1))
    return np.array(depots) - base


def _fleet(
    path: PathLike, keys: Fields, sections: dict[str, VrplibSection], places: Array, base: int, depots: int
) -> Any:
    """A type for each run of equal vehicles, so that they keep their numbers. Empty if the plain keywords say all."""
    count, is_open = keys.get("VEHICLES"), bool(re.match(r"\w*OVRP", keys.get("TYPE", "")))
    listed = [name for name in OF_VEHICLES if name in sections]
    shared = [name for name in OF_VEHICLES if name in keys and name not in _PLAIN]
    if not (listed or shared or is_open or (depots > 1 and count is not None)):
        return []
    if listed:
        require(count, f"{path}, line {sections[listed[0]].line}: {listed[0]}_SECTION needs VEHICLES, their number")

    def setting(name: str, values: Array, error: Callable[[str], InputError]) -> Any:
        keyword, what = OF_VEHICLES[name], f"{name} gives"
        if keyword in ("start", "reloads", "allowed"):
            for value in values[~np.isin(values, np.arange(len(places)) + base)]:
                raise error(f"{what} {value:g}, which is not the number of a stop")
            stops = places[values.astype(int) - base]
            for value in values[stops >= depots] if keyword != "allowed" else ():
                raise error(f"{what} {value:g}, which is not in DEPOT_SECTION")
            values = stops
        elif (values < 0).any() or (keyword == "max_reloads" and (values % 1).any()):
            raise error(f"{what} a number that is negative{' or not whole' * (keyword == 'max_reloads')}")
        if keyword in ("reloads", "allowed") or (keyword == "capacity" and len(values) > 1):
            return tuple(values.tolist())
        if len(values) != 1:
            raise error(f"{what} {len(values)} values for a vehicle, and not one")
        return int(values[0]) if keyword in ("start", "max_reloads") else float(values[0])

    def in_key(cause: str) -> InputError:
        return InputError(f"{path}: {cause}")

    common = {OF_VEHICLES[name]: setting(name, np.array([keys[name]]), in_key) for name in shared}
    common |= {"end": None} if is_open else {}
    columns = [[setting(name, *row) for row in _vehicle_rows(sections[name], count or 0, name)] for name in listed]
    runs: list[tuple[Any, Any]] = [(len(list(run)), row) for row, run in groupby(zip(*columns, strict=True))] or [
        (count, ())
    ]
    kinds = [(size, common | dict(zip(map(OF_VEHICLES.__getitem__, listed), row, strict=True))) for size, row in runs]
    return [
        Vehicle(size, **(given if given.get("reloads") else given | {"max_reloads": None})) for size, given in kinds
    ]


def _vehicle_rows(section: VrplibSection, count: int, name: str) -> list[tuple[Array, Callable[[str], InputError]]]:
    """Each vehicle's values, and what makes an error on their line. The rows may differ in length."""
    lines, rows = section.lines(), dict[float, Tokens]()
    if len(lines) != count:
        raise InputError(
            f"{section.path}, line {section.line}: {name}_SECTION has {len(lines)} rows for {count} vehicles"
        )
    base = int(all(line.values[0] for line in lines))
    for line in lines:
        number = line.values[0] - base
        if number % 1 or not 0 <= number < count or rows.setdefault(number, line) is not line:
            raise line.error(f"each row of {name}_SECTION needs its own number from {base} to {count + base - 1}")
    return [(rows[number].values[1:], rows[number].error) for number in range(count)]


def _roads(path: PathLike, keys: Fields, sections: dict[str, VrplibSection], order: Array) -> Fields:
    kind, layout = keys.get("EDGE_WEIGHT_TYPE"), keys.get("EDGE_WEIGHT_FORMAT")
    if kind == "EXPLICIT":
        require("EDGE_WEIGHT" in sections, f"{path}: EDGE_WEIGHT_SECTION is missing")
        tokens = sections["EDGE_WEIGHT"].tokens()
        if layout not in LAYOUTS:
            raise tokens.error(f"EDGE_WEIGHT_FORMAT must be one of {', '.join(LAYOUTS)}, not {layout}")
        matrix = explicit_matrix(tokens, len(order), layout, negative=False)
        return {"distances": matrix[np.ix_(order, order)] if (np.diff(order) < 0).any() else matrix}
    if kind not in _ROUNDINGS:
        raise InputError(f"{path}: EDGE_WEIGHT_TYPE must be {', '.join(_ROUNDINGS)} or EXPLICIT, not {kind}")
    require("NODE_COORD" in sections, f"{path}: NODE_COORD_SECTION is missing")
    require("EDGE_WEIGHT" not in sections, f"{path}: an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT")
    usual = (rule for types, rule in _USUAL_ROUNDINGS.items() if re.fullmatch(types, keys.get("TYPE", "")))
    if rule := _ROUNDINGS[kind] or next(usual, None):
        return {"distance": rule}
    # The sets that are published unrounded, though marked EUC_2D, write their coordinates with decimal points.
    if "." in sections["NODE_COORD"].text:
        return {}
    return {"distance": "tenth" if "TIME_WINDOW" in sections else "round"}
