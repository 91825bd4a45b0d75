"""Reads an MPS or LP file into a Program."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse

from matheur.core import limits
from matheur.core.conditions import Conditions
from matheur.core.errors import InputError
from matheur.core.program import INFINITE, Program
from matheur.files import lp, mps
from matheur.files.text import PathLike, extension, read_text
from matheur.highs.reading import matrix_of, parse, program_of

# After these warnings HiGHS carries on, with a model that is not the one in the file.
_MISREAD = re.compile(r"not defined|duplicate nonzero|duplicate obj|same name|not unique", re.IGNORECASE)
_DROPPED = re.compile(r"matrix.*1e-12", re.IGNORECASE)
_SMALL_NUMBER = re.compile(r"(?<![^\s+\-:<>=])(?:[\d.]*\d\.?[eE]-\d+|0*\.0{11}\d+(?![\deE]))")
_SMALLEST_KEPT = 1e-12
_ENLARGEMENT = 2.0**80  # takes 1e-12 to 1e12; what stays too small, below 1e-36, changes no row within finite bounds
_RESTORED = str.maketrans(mps.SPACE + lp.BRACKETS, " []", mps.SHIELD)


def read_program(path: PathLike) -> tuple[Program, Conditions | None, list[str]]:
    """The program in an MPS or LP file, what else it asks, and notes on how it was read."""
    kind = extension(path)
    if kind not in (".mps", ".lp"):
        raise InputError(f"{path}: a model file must end in .mps, .lp, .mps.gz, .lp.gz or .py")
    text = read_text(path, limits.MODEL_BYTES)
    with _naming_with_line(path):
        maximize, uppers = False, dict[int, float]()
        if kind == ".mps":
            plain, maximize, extras = mps.prepared(text)
        else:
            plain, uppers, extras = lp.prepared(text)
        parsed = parse(plain, kind)
        notes = _judge(parsed, text)
        if kind == ".mps":
            _refuse_stray_bounds(parsed, plain, text)
    comments = " ".join(re.findall(r"^\*.*", text[:5000].lower(), re.MULTILINE))
    if kind == ".mps" and not maximize and "maximi" in comments and "minimi" not in comments:
        notes.append("a comment speaks of maximising, but the file minimises; --maximize turns it round")
    if kind == ".mps" and mps.has_negated_costs(text):
        parsed |= {"cost": 0.0 - parsed["cost"], "offset": 0.0 - parsed["offset"]}
        notes.append("PuLP 4 negates the costs of a maximising model as it writes MPS; they were turned back")
    parsed["row_upper"][list(uppers)] = [upper if upper < INFINITE else np.inf for upper in uppers.values()]
    with _naming_with_line(path):
        matrix = matrix_of(parsed)
        if any(map(_DROPPED.search, parsed["complaints"])):
            matrix = _with_tiny_entries(matrix, plain, kind)
        return *extras.joined_to(_program(parsed, matrix, maximize or parsed["maximize"]).checked()), notes


@contextmanager
def _naming_with_line(path: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}{', ' if str(error).startswith('line ') else ': '}{error}") from None


def _with_tiny_entries(matrix: sparse.csr_array, plain: str, kind: str) -> sparse.csr_array:
    """HiGHS's reader drops entries up to 1e-12, so they are read once more, enlarged."""

    def enlarged(number: re.Match[str]) -> str:
        return repr(float(number[0]) * _ENLARGEMENT) if float(number[0]) <= _SMALLEST_KEPT else number[0]

    again = parse(_SMALL_NUMBER.sub(enlarged, plain), kind)
    if again["failed"] or (both := matrix_of(again)).shape != matrix.shape:
        raise InputError("its coefficients of 1e-12 and less cannot be read; rescale the model")
    return sparse.csr_array(matrix + (both - both.multiply(matrix != 0)) / _ENLARGEMENT)


def _judge(parsed: dict[str, Any], text: str) -> list[str]:
    """Raise what HiGHS could not read, and return its harmless warnings."""
    remarks = [re.sub(r"^\w+:\s*", "", line).translate(_RESTORED) for line in parsed["complaints"]]
    errors = [remark for remark, line in zip(remarks, parsed["complaints"], strict=True) if line.startswith("ERROR")]
    faults = [*filter(_MISREAD.search, remarks), *errors]
    if not faults and not parsed["failed"]:
        harmless = [remark for remark in remarks if remark and not _DROPPED.search(remark)]
        return [f"reading the file: {remark.splitlines()[0]}" for remark in harmless[:3]]
    fault = faults[0] if faults else "HiGHS cannot read the file"
    placed, named = re.search(r"the file:(\d+)", fault), re.findall(r'"([^"]+)"', fault)
    cause = fault.splitlines()[0].removesuffix(": ignored")
    raise InputError(f"line {placed[1]}: {cause}" if placed else _line_of(named, text) + cause)


def _line_of(names: list[str], text: str) -> str:
    """The first line that holds all these names."""
    for number, line in enumerate(text.split("\n") if names else (), 1):
        if names[0] in line and set(names) <= set(line.split()):
            return f"line {number}: "
    return ""


def _refuse_stray_bounds(parsed: dict[str, Any], plain: str, text: str) -> None:
    """HiGHS makes a new last variable of a misspelt name in BOUNDS."""
    if parsed["names"] and parsed["by_column"] and parsed["indptr"][-1] == parsed["indptr"][-2]:
        name = parsed["names"][-1]
        if not re.search(rf"\n[ \t]*{re.escape(name)}[ \t]", plain.partition("\nBOUNDS\n")[0]):
            raise InputError(f"{_line_of([name], text)}BOUNDS names {name!r}, which is not in COLUMNS")


def _program(parsed: dict[str, Any], matrix: sparse.csr_array, maximize: bool) -> Program:
    names, row_names = (
        [name if name.isascii() else name.translate(_RESTORED) for name in parsed[key]]
        for key in ("names", "row_names")
    )
    return program_of(
        parsed | {"maximize": maximize},
        matrix,
        names if len(names) == matrix.shape[1] else None,
        [name or f"r{row}" for row, name in enumerate(row_names)] if len(row_names) == matrix.shape[0] else None,
    )
