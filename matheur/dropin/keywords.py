"""Turns the options of a script that was written for another solver into those of `matheur.solve`."""

import contextlib
import difflib
import inspect
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from matheur.api import solve
from matheur.core.display.messages import as_solver_log
from matheur.core.errors import unknown_name
from matheur.core.options import LibraryGap, check_range
from matheur.core.result import Result
from matheur.engine.progress import log_text
from matheur.files.saving import save_somewhere
from matheur.files.text import check_writable, write_atomically
from matheur.frontends.model import Values

_OWN = set(inspect.signature(solve).parameters) - {"model"}
# In lower case, with nothing but letters.
_FOREIGN = {
    "time_limit": "timelimit seconds sec tmlim maxtime limitstime timelim maxseconds",
    "relative_gap": "gaprel mipgap miprelgap relgap ratiogap ratio fracgap limitsgap",
    "absolute_gap": "gapabs mipabsgap mipgapabs absgap absmipgap allowablegap allow limitsabsgap",
    "workers": "threads",
    "seed": "seed randomseed randomcbcseed",
    "nodes": "nodelimit maxnodes mipmaxnodes limitsnodes miplimitsnodes",
    "log": "logpath logfile",
    "progress": "disp",
}
_ALIASES = {alias: name for name, aliases in _FOREIGN.items() for alias in aliases.split()}
_WHOLE = ("workers", "seed", "nodes", "iterations", "pool_size")
_REAL = ("time_limit", "gap", "relative_gap", "absolute_gap", "target", "stall")
_MISSPELLING = 0.88  # the likeness to a known name from which an option counts as a slip, not as another solver's


class Keywords:
    """Later options take the place of earlier ones."""

    def __init__(self, *layers: Mapping[str, Any] | None) -> None:
        self._options: dict[str, Any] = {}
        self._idle: list[str] = []
        for layer in layers:
            self.take((layer or {}).items())

    def take(self, options: Iterable[tuple[str, Any]]) -> None:
        for given, value in options:
            if value is None and given != "time_limit":  # under our own name, None lifts the limit
                continue
            plain = re.sub("[^a-z]", "", str(given).lower()).removeprefix("miptolerances")  # as CPLEX's begin
            name = given if given in _OWN else _ALIASES.get(plain)
            if name and _is_namesake(name, value):
                self._idle.append(given)
            elif name and _means_default(given, name, _as_number(name, value)):
                self._options.pop(name, None)
            elif name:
                self._options[name] = _as_number(name, value)
            else:
                _refuse_misspelling(given, plain)
                self._idle += [str(given)] if value is not False else []

    def solve(self, model: Any, shows: bool, **settings: Any) -> Result[Values]:
        """Solve with these options over `settings`. With `shows`, progress and the result are printed."""
        options = {"progress": shows, **settings, **self._options}
        notes = [f"these options mean nothing here: {', '.join(dict.fromkeys(self._idle))}"] if self._idle else []
        if isinstance(options.get("workers"), int) and options["workers"] <= 0:  # "as many as there are"
            del options["workers"]
        if (nodes := options.pop("nodes", None)) is not None:
            check_range("the node limit", nodes, 0, whole=True)
            options.setdefault("iterations", max(1, nodes))
            notes.append("the node limit counts iterations here: sub-MIPs, and slices of compiled search")
        gaps = [options.pop(name, 0.0) for name in ("relative_gap", "absolute_gap")]
        for gap in gaps:
            check_range("a gap", gap, 0)
        if gaps[0] >= 1:  # other solvers take it too, but it is seldom meant
            notes.append(f"a relative gap of {gaps[0]:g} is {gaps[0]:.0%}; for {gaps[0]:g}%, give {gaps[0] / 100:g}")
        if log := options.pop("log", None):
            check_writable(log)
        with as_solver_log() if shows else contextlib.nullcontext():
            result = solve(model, library_gap=LibraryGap(*gaps) if any(gaps) else None, **options)  # type: ignore[call-arg]
        result = replace(result, notes=(*result.notes, *notes))
        if shows:
            print(result)
        note = save_somewhere(lambda path: write_atomically(path, log_text(result)), log) if log else ""
        return replace(result, notes=(*result.notes, note)) if note else result


def _as_number(name: str, value: Any) -> Any:
    """Solvers that are run as programs take numbers as text. What is no number is left for `solve` to refuse."""
    if name in (*_WHOLE, *_REAL) and isinstance(value, str):
        with contextlib.suppress(ValueError):
            value = float(value)
    is_whole = isinstance(value, float | np.integer) and float(value).is_integer()
    return int(value) if name in _WHOLE and is_whole else value


def _is_namesake(name: str, value: Any) -> bool:
    """Whether this is another solver's option of the same name: Gurobi's `method`, or its or CBC's `heuristics`."""
    if name == "method":
        return isinstance(_as_number("seed", value), int)
    return name == "heuristics" and isinstance(value, Real | str)


def _means_default(given: str, name: str, value: Any) -> bool:
    """Other solvers take -1, or an endless node limit, for "none given"."""
    is_foreign = name in ("nodes", "seed", "time_limit") and given != "time_limit" and isinstance(value, Real)
    return is_foreign and (value == -1 or (name == "nodes" and value == math.inf))


def _refuse_misspelling(given: str, plain: str) -> None:
    known = {**_ALIASES, **{name.replace("_", ""): name for name in _OWN}}
    if plain not in known and difflib.get_close_matches(plain, known, cutoff=_MISSPELLING):
        raise unknown_name("option", given, sorted(_OWN | {"threads", "mipgap", "gapRel", "gapAbs", "logfile"}))


def gap_to_objective(result: Result[Values]) -> float | None:
    """|objective - bound| over |objective|, as HiGHS measures it."""
    if result.objective is None:
        return None
    distance = math.inf if result.bound is None else abs(result.objective - result.bound)
    return distance / abs(result.objective) if result.objective else math.inf if distance else 0.0


def ending_text(result: Result[Values]) -> str:
    return "; ".join([f"{result.status}, stopped by {result.stopped_by}", *result.notes])
