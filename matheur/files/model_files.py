"""Reads an MPS or LP file into a Program."""

import re
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.files import lp, mps
from matheur.files.text import PathLike, extension, naming, read_text
from matheur.highs.reading import matrix_of, parse

# After these warnings HiGHS carries on, with a model that is not the one in the file.
_MISREAD = re.compile(r"not defined|duplicate nonzero|duplicate obj|same name|not unique", re.IGNORECASE)
_RESTORED = str.maketrans(mps.SPACE + lp.BRACKETS, " []", mps.SHIELD)


def read_program(path: PathLike) -> tuple[Program, list[str]]:
    """The program in an MPS or LP file, and notes on how it was read."""
    kind = extension(path)
    if kind not in (".mps", ".lp"):
        raise InputError(f"{path}: a model file must end in .mps, .lp, .mps.gz, .lp.gz or .py")
    text = read_text(path, limits.MODEL_BYTES)
    try:
        plain, maximize = mps.prepared(text) if kind == ".mps" else (lp.prepared(text), False)
        parsed = parse(plain, kind)
        notes = _judge(parsed, text)
        if kind == ".mps":
            _refuse_stray_bounds(parsed, plain, text)
    except InputError as error:
        raise InputError(f"{path}{', ' if str(error).startswith('line ') else ': '}{error}") from None
    comments = " ".join(re.findall(r"^\*.*", text[:5000].lower(), re.MULTILINE))
    if kind == ".mps" and not maximize and "maximi" in comments and "minimi" not in comments:
        notes.append("a comment speaks of maximising, but the file minimises; --maximize turns it round")
    with naming(path):
        return _program(parsed, maximize or parsed["maximize"]).checked(), notes


def _judge(parsed: dict[str, Any], text: str) -> list[str]:
    """Raise what HiGHS could not read, and return its harmless warnings."""
    remarks = [re.sub(r"^\w+:\s*", "", line).translate(_RESTORED) for line in parsed["complaints"]]
    errors = [remark for remark, line in zip(remarks, parsed["complaints"], strict=True) if line.startswith("ERROR")]
    faults = [*filter(_MISREAD.search, remarks), *errors]
    if not faults and not parsed["failed"]:
        return [f"reading the file: {remark.splitlines()[0]}" for remark in remarks[:3] if remark]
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


def _program(parsed: dict[str, Any], maximize: bool) -> Program:
    matrix = matrix_of(parsed)
    names, row_names = (
        [name if name.isascii() else name.translate(_RESTORED) for name in parsed[key]]
        for key in ("names", "row_names")
    )
    kinds = parsed["kinds"]
    return Program(
        parsed["cost"],
        matrix,
        parsed["row_lower"],
        parsed["row_upper"],
        parsed["lower"],
        parsed["upper"],
        np.isin(kinds, (1, 3)),
        parsed["offset"],
        maximize,
        kinds >= 2 if (kinds >= 2).any() else None,
        names if len(names) == matrix.shape[1] else None,
        [name or f"r{row}" for row, name in enumerate(row_names)] if len(row_names) == matrix.shape[0] else None,
    )
