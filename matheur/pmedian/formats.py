"""Reads an instance from an OR-Library graph or a TSPLIB file, or passes a table to `tables`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require, unknown_name
from matheur.files.cells import is_table, source_name
from matheur.files.tables import Choices
from matheur.files.text import PathLike, encoded, naming, read_text
from matheur.files.tokens import Tokens
from matheur.files.tsplib import LAYOUTS, explicit_matrix
from matheur.pmedian.instance import DISTANCES, Instance
from matheur.pmedian.tables.layouts import NO_ROUNDING, P_MISSING, read_instance
from matheur.pmedian.tables.roles import ROLES

_MOST_NODES = int(limits.MATRIX_CELLS**0.5)
_KEYWORD = re.compile(r"^[ \t]*([A-Za-z][A-Za-z_]+)[ \t]*(?::(.*))?$", re.MULTILINE)


def read(
    source: Any,
    p: int | None = None,
    distance: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an OR-Library graph, a TSPLIB file, a CSV file, a workbook or a DataFrame.

    Only an OR-Library file holds a `p` of its own. `distance` rounds the distances between points: "exact" (the
    default), "round" or "floor".
    `columns` gives the header for a role, `ignore` the headers to leave out, and `encoding` a text file's code page.
    """
    source, choices = encoded(source, encoding), Choices.of(columns, ignore, ROLES)
    if distance is not None and distance not in DISTANCES:
        raise unknown_name("distance rule", distance, DISTANCES)
    with naming(source_name(source)):
        text = "" if is_table(source) else read_text(source)
        is_tsplib = re.search(r"^\s*(DIMENSION\s*:|NODE_COORD_SECTION|EDGE_WEIGHT_)", text[:100_000], re.I | re.M)
        if is_table(source) or (not is_tsplib and re.match(r"\s*[^\d\s+-][^\n]*[,;\t]", text)):
            return read_instance(source, p, distance, choices)
        choices.refuse_for_other_files()
        if is_tsplib:
            return _Tsplib(source, text).instance(p, distance)
        require(distance in (None, "exact"), NO_ROUNDING)
        return _graph(Tokens(source, text), p)


def _graph(tokens: Tokens, p: int | None) -> Instance:
    from scipy.sparse import csgraph, csr_array

    nodes = tokens.whole("the number of nodes", limit=_MOST_NODES)
    edges = tokens.whole("the number of edges", least=0)
    own_p = tokens.whole("p")
    if p is None and own_p > nodes:
        raise tokens.error(f"p is {own_p}, but there are only {nodes} nodes", 2)
    rows = tokens.take(3 * edges, "the edges", negative=False).reshape(-1, 3)
    tokens.finish()
    ends = rows[:, :2]
    for edge, end in np.argwhere((ends != np.round(ends)) | (ends < 1) | (ends > nodes))[:1]:
        raise tokens.error(f"{ends[edge, end]:g} is not a node from 1 to {nodes}", 3 + 3 * edge + end)
    low, high = np.sort(ends.astype(np.int32) - 1, axis=1).T
    # An edge may be listed again, and then its last cost counts.
    last = edges - 1 - np.unique((low.astype(np.int64) * nodes + high)[::-1], return_index=True)[1]
    graph = csr_array((rows[last, 2], (low[last], high[last])), shape=(nodes, nodes))
    return Instance(csgraph.dijkstra(graph, directed=False), own_p if p is None else p)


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

    def instance(self, p: int | None, distance: str | None) -> Instance:
        kind = self._part("EDGE_WEIGHT_TYPE")[1].upper()
        size = self._tokens("DIMENSION").whole("DIMENSION", limit=_MOST_NODES if kind == "EXPLICIT" else limits.POINTS)
        if kind in ("CEIL_2D", "ATT") and distance is None:
            raise self._unsupported("EDGE_WEIGHT_TYPE", "give --distance to use straight lines between the points")
        if kind not in ("EUC_2D", "CEIL_2D", "ATT", "GEO", "EXPLICIT"):
            raise self._unsupported("EDGE_WEIGHT_TYPE", "use EUC_2D, GEO or EXPLICIT")
        data = self._matrix(size) if kind == "EXPLICIT" else self._by_node("NODE_COORD_SECTION", size, 2)
        demands = self._by_node("DEMAND_SECTION", size, 1)[:, 0] if "DEMAND_SECTION" in self.parts else None
        if p is None:
            raise InputError(P_MISSING)
        if kind == "EXPLICIT":
            require(distance in (None, "exact"), NO_ROUNDING)
            return Instance(data, p, demands=demands)
        if kind == "GEO":  # degrees, with minutes after the point
            data = np.trunc(data) + (data - np.trunc(data)) * 100 / 60
        return Instance.from_points(data, p, geographic=kind == "GEO", distance=distance or "exact", demands=demands)

    def _by_node(self, key: str, size: int, width: int) -> Array:
        tokens = self._tokens(key)
        rows = tokens.take(size * (width + 1), f"the {size:,} rows of {key}").reshape(size, -1)
        tokens.finish()
        nodes, order = rows[:, 0], np.argsort(rows[:, 0], kind="stable")
        wrong = (nodes != np.round(nodes)) | (nodes < 0) | (nodes > size)
        wrong[order[1:]] |= np.diff(nodes[order]) == 0
        for row in np.flatnonzero(wrong)[:1]:
            raise tokens.error(f"{nodes[row]:g} is not a new node number from 1 to {size}", row * (width + 1))
        return rows[order, 1:]

    def _matrix(self, size: int) -> Array:
        layout, tokens = self._part("EDGE_WEIGHT_FORMAT")[1].upper(), self._tokens("EDGE_WEIGHT_SECTION")
        if layout not in LAYOUTS:
            raise self._unsupported("EDGE_WEIGHT_FORMAT", f"use one of {', '.join(LAYOUTS)}")
        return explicit_matrix(tokens, size, layout, negative=True)
