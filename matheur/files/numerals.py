"""Parses numbers and clock times as people write them."""

import datetime
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{re.escape(group)} ']\d{{3}})+(?:{re.escape(mark)}\d*)?")
    for mark, group in (".,", ",.")
}
_PLAIN = {
    mark: re.compile(rf"[+-]?(?:\d+(?:{re.escape(mark)}\d*)?|{re.escape(mark)}\d+)(?:[eE][+-]?\d+)?") for mark in ".,"
}
_CLOCK = re.compile(r"(\d{1,3})(?:[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_TIDY = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})


def readings(text: str) -> dict[str, float]:
    """What `text` means under each decimal mark that it fits."""
    text = text.translate(_TIDY).strip()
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
    if isinstance(cell, Real) and not isinstance(cell, bool):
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


def clock_minutes(cell: Any) -> float | None:
    """Minutes after midnight, or None if the cell is not a clock time or a duration."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, datetime.time):
        return cell.hour * 60 + cell.minute + cell.second / 60
    match = _CLOCK.fullmatch(cell.translate(_TIDY).strip()) if isinstance(cell, str) else None
    if not match or not (match[2] or match[4]) or (match[4] and not 1 <= int(match[1]) <= 12):
        return None
    hours = int(match[1]) % 12 + 12 * (match[4].lower() == "p") if match[4] else int(match[1])
    return hours * 60 + int(match[2] or 0) + float(match[3] or 0) / 60
