"""Reads an instance from a TSPLIB file, and passes other files to `library` or `tables`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.options import check_range
from matheur.engine.flags import with_table_keywords
from matheur.files.cells import is_readable, is_table, source_name
from matheur.files.inputs import remembering_files
from matheur.files.tables import Choices
from matheur.files.text import PathLike, encoded, naming, read_text
from matheur.files.tokens import Tokens, chosen_index
from matheur.files.tsplib import LAYOUTS, explicit_matrix, in_degrees
from matheur.pmedian.instance import DISTANCES, Instance
from matheur.pmedian.library import MOST_NODES, read_library, rows_by_node
from matheur.pmedian.request import Request
from matheur.pmedian.tables.layouts import read_instance
from matheur.pmedian.tables.roles import ROLES

_KEYWORD = re.compile(r"^[ \t]*([A-Za-z][A-Za-z_]+)[ \t]*(?::(.*))?$", re.MULTILINE)


@with_table_keywords
@remembering_files
def read(
    source: Any,
    p: int | None = None,
    distance: str | None = None,
    *,
    capacity: float | None = None,
    split: bool = False,
    sites: Any = None,
    max_distance: float | None = None,
    index: int | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    hidden_rows: str | None = None,
    keep: Iterable[str] | None = None,
    encoding: str | None = None,
) -> Instance:
    """Return the `Instance` in `source`: an OR-Library or TSPLIB file, a CSV file, a workbook or a DataFrame.

    A table lists places with their coordinates, or pairs of customer and site, or is a matrix of distances.

    p, capacity: how many sites to open, and the capacity of every site. They replace the file's own.
    distance: how distances between points are rounded: "exact", "round" or "floor".
    split, max_distance: as for `Instance`.
    sites: a table of the sites, with their capacities and fixed costs.
    index: which instance of a file that holds several, from 0.
    """
    source, choices = encoded(source, encoding), Choices.of(columns, ignore, ROLES, hidden_rows, keep)
    if distance is not None and distance not in DISTANCES:
        raise unknown_name("distance rule", distance, DISTANCES)
    for name, value in (("capacity", capacity), ("max_distance", max_distance), ("index", index)):
        if value is not None:
            check_range(name, value, 0, whole=name == "index")
    request = Request(p, distance, capacity, split, max_distance)
    with naming(source_name(source), *([source_name(sites)] if is_readable(sites) else [])):
        text = "" if is_table(source) else read_text(source)
        is_tsplib = re.search(r"^\s*(DIMENSION\s*:|NODE_COORD_SECTION|EDGE_WEIGHT_)", text[:100_000], re.I | re.M)
        if is_table(source) or (not is_tsplib and re.match(r"\s*[^\d\s+-][^\n]*[,;\t]", text)):
            chosen_index(index, 1)
            return read_instance(source, None if sites is None else encoded(sites, encoding), request, choices)
        choices.refuse_for_other_files()
        require(sites is None, "--sites goes with a table of customers, and this file is none")
        if not is_tsplib:
            return read_library(source, text, request, index)
        chosen_index(index, 1)
        return _Tsplib(source, text).instance(request)


class _Tsplib:
    def __init__(self, path: PathLike, text: str) -> None:
        self.path, self.text = path, text
        self.parts: dict[str, tuple[int, str]] = {}  # the line and the text of each keyword's value or section
        matches = [m for m in _KEYWORD.finditer(text) if m[2] is not None or m[1].upper().endswith(("SECTION", "EOF"))]
        line, seen = 1, 0
        for match, end in zip(matches, [*(m.start() for m in matches[1:]), len(text)], strict=False):
            line, seen, key = line + text.count("\n", seen, match.start()), match.start(), match[1].upper()
            if key in self.parts and key not in ("COMMENT", "EOF"):
                raise InputError(f"{path}, line {line}: {key} is given twice")
            section = key.endswith("SECTION")
            self.parts[key] = line, (match[2] or "") + text[match.end() : end] if section else (match[2] or "").strip()

    def _part(self, key: str) -> tuple[int, str]:
        require(key in self.parts, f"{key} is missing")
        return self.parts[key]

    def _tokens(self, key: str) -> Tokens:
        line, text = self._part(key)
        return Tokens(self.path, text, line)

    def _unsupported(self, key: str, advice: str) -> InputError:
        line, value = self.parts[key]
        return InputError(f"{self.path}, line {line}: {key} {value[:40]!r} is not supported; {advice}")

    def instance(self, request: Request) -> Instance:
        kind = self._part("EDGE_WEIGHT_TYPE")[1].upper()
        size = self._tokens("DIMENSION").whole("DIMENSION", limit=MOST_NODES if kind == "EXPLICIT" else limits.POINTS)
        if kind in ("CEIL_2D", "ATT") and request.distance is None:
            raise self._unsupported("EDGE_WEIGHT_TYPE", "give --distance to use straight lines between the points")
        if kind not in ("EUC_2D", "CEIL_2D", "ATT", "GEO", "EXPLICIT"):
            raise self._unsupported("EDGE_WEIGHT_TYPE", "use EUC_2D, GEO or EXPLICIT")
        data = self._matrix(size) if kind == "EXPLICIT" else self._by_node("NODE_COORD_SECTION", size, 2)
        demands = self._by_node("DEMAND_SECTION", size, 1)[:, 0] if "DEMAND_SECTION" in self.parts else None
        rules = request.rules(demands=demands)
        if kind == "EXPLICIT":
            request.refuse_rounding()
            return Instance(data, **rules)
        points = in_degrees(data) if kind == "GEO" else data
        return Instance.from_points(points, geographic=kind == "GEO", distance=request.distance or "exact", **rules)

    def _by_node(self, key: str, size: int, width: int) -> Array:
        tokens = self._tokens(key)
        rows = rows_by_node(tokens, size, width, f"the {size:,} rows of {key}")
        tokens.finish()
        return rows

    def _matrix(self, size: int) -> Array:
        layout, tokens = self._part("EDGE_WEIGHT_FORMAT")[1].upper(), self._tokens("EDGE_WEIGHT_SECTION")
        if layout not in LAYOUTS:
            raise self._unsupported("EDGE_WEIGHT_FORMAT", f"use one of {', '.join(LAYOUTS)}")
        return explicit_matrix(tokens, size, layout, negative=True)
