"""Parses numbers as people write them."""

import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{re.escape(group)} ']\d{{3}})+(?:{re.escape(mark)}\d*)?")
    for mark, group in (".,", ",.")
}
_PLAIN = {
    mark: re.compile(rf"[+-]?(?:\d+(?:{re.escape(mark)}\d*)?|{re.escape(mark)}\d+)(?:[eE][+-]?\d+)?") for mark in ".,"
}
_FULL_WIDTH = {chr(ord(sign) + 0xFEE0): sign for sign in "0123456789.,:+-~"}  # as East Asian keyboards type them
TIDY = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'", **_FULL_WIDTH})


def readings(text: str) -> dict[str, float]:
    """What `text` means under each decimal mark that it fits."""
    text = text.translate(TIDY).strip()
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark in ".,"
        if _PLAIN[mark].fullmatch(text) or _GROUPED[mark].fullmatch(text)
    }


def decimal_mark(cells: Iterable[Any]) -> str:
    """The mark that these cells show beyond doubt, or an empty string if they show none or both."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in marks)):
            fits = readings(cell)
            marks.update(fits if len(fits) == 1 else ())
    return marks.pop() if len(marks) == 1 else ""


def number(cell: Any, mark: str) -> float:
    """Raises ValueError with the cause. `mark` settles what the cell alone leaves open."""
    if isinstance(cell, Real) and not isinstance(cell, bool | np.timedelta64):
        return float(cell)
    text = str(cell)
    if (text.isdigit() or (mark == "." and text.removeprefix("-").replace(".", "", 1).isdigit())) and text.isascii():
        return float(text)
    fits = readings(text)
    if not fits:
        raise ValueError(f"{text[:40]!r} is not a number")
    if mark in fits:
        return fits[mark]
    if len(set(fits.values())) > 1:
        low, high = sorted(fits.values())
        raise ValueError(f"{text!r} may mean {low:g} or {high:g}; drop the thousands separator or add a decimal 0")
    return next(iter(fits.values()))
