"""Reads and writes a model's solution in MIPLIB's text format, and reads HiGHS's, SCIP's and our JSON."""

import contextlib
import json
import math
import re
import unicodedata
from collections.abc import Container, Mapping
from typing import Any

from matheur.core.errors import InputError
from matheur.core.result import FORMAT_VERSION
from matheur.files.text import PathLike

_HEADING = re.compile(r"=obj=\s|objective value\s*:|solution status|# objective value", re.IGNORECASE)


def quoted(name: str) -> str:
    """The name as it stands in a file: as a JSON string, if a reader would take it for anything but itself."""
    is_plain = name.isprintable() and name == unicodedata.normalize("NFC", name).strip()
    return name if is_plain and name[:1] not in '"' and not _HEADING.match(f"{name} ") else json.dumps(name)


def unquoted(word: str) -> str:
    """Undoes `quoted`. Any other quotes are part of the name."""
    if word.startswith('"'):
        with contextlib.suppress(ValueError):
            if quoted(name := json.loads(word)) == word:
                return str(name)
    return word


def solution_text(objective: float, nonzeros: Mapping[str, float]) -> str:
    lines = [f"{quoted(name)} {int(value) if value.is_integer() else value!r}\n" for name, value in nonzeros.items()]
    return "".join([f"=obj= {objective!r}\n", *lines])


def parse_solution(path: PathLike, text: str, names: Container[str]) -> tuple[dict[str, float], float | None]:
    """The values in a file, and the objective that it states, if any."""
    values: dict[str, float] = {}
    lines = [line.strip() for line in text.replace("\u00a0", " ").split("\n")]
    first, last, stated = 0, len(lines), None
    if "Model status" in lines[:3]:  # HiGHS's own format
        first = next((place for place, line in enumerate(lines) if line.startswith("# Columns")), last)
        last = next((place for place, line in enumerate(lines) if line.startswith("# Rows")), last)
        lines[first - 1 : first] = [line.replace("Objective", "=obj=") for line in lines[first - 1 : first]]
        first -= 1
    for number, line in enumerate(lines[first:last], first + 1):
        words = re.sub(r"\s+\(obj:[^)]*\)$", "", line).rsplit(None, 1)
        heading = _HEADING.match(line)
        if (
            not words
            or line.lower().startswith("solution status")
            or (line[0] == "#" and not heading and words[0] not in names)
        ):
            continue
        try:
            value = float(words[-1].replace("\u2212", "-"))
        except ValueError:
            value = math.nan
        if len(words) < 2 or not math.isfinite(value):
            hint = " (use a point for decimals)" if "," in words[-1] else ""
            raise InputError(f"{path}, line {number}: {line[:80]!r} is not a name and a number{hint}")
        if heading:
            stated = value
        elif (name := unquoted(words[0])) not in names:
            raise InputError(f"{path}, line {number}: the model has no variable {name[:80]!r}")
        elif values.setdefault(name, value) != value:
            raise InputError(f"{path}, line {number}: {name!r} already has another value")
    if not values and stated is None:
        raise InputError(f"{path}: the file holds no solution")
    return values, stated


def stored_solution(path: PathLike, text: str) -> dict[str, Any]:
    """The solution in the text of a JSON result or a JSON solution."""
    try:
        document = json.loads(text, parse_constant=str)  # or a NaN would pass for a value left out
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid JSON: {error}") from None
    if isinstance(document, dict) and "format_version" in document:
        if document["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise InputError(f"{path}: format version {document['format_version']!r} needs a newer matheur")
        document = document.get("solution")
    if not isinstance(document, dict):
        raise InputError(f"{path}: the file holds no solution")
    return document
