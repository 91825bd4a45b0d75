"""Parses one cell as a clock time, a duration, a date or a range of times.

pandas' parsers would misread what planners type: "1,5 h" as 15 hours, and the end of "8:00-10:00" as a time zone.
"""

import datetime
import re
from typing import Any

import numpy as np

from matheur.files.numerals import TIDY, readings
from matheur.files.tables.units import is_unit, size_of

_CLOCK = re.compile(r"(\d{1,3})(?:[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_DAYS_AND_CLOCK = re.compile(r"(\d{1,4}) days?,? (\d\d?:[\d:.]+)")  # as Python and pandas write a duration
_AMOUNT_AND_UNIT = re.compile(r"([\d.,]+)\s*([a-z]+)\.?", re.IGNORECASE)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = re.compile(
    r"(?<![\d.,/-])(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d))(?![\d/-]|[.,]\d)"
    rf"|(?<![\d:])\d\d?(?:st|nd|rd|th)?[ .-]{{0,2}}{_MONTH}[ ,.-]{{0,2}}(?:\d{{4}}|\d\d)(?![\d:])"
    rf"|\b{_MONTH}[ .-]{{1,2}}\d\d?(?:st|nd|rd|th)?[ ,-]{{1,2}}\d{{4}}",
    re.IGNORECASE,
)
_BESIDE_A_DATE = re.compile(r"\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|at|on)\b|^\s*T|,", re.IGNORECASE)
# "8:00-10:00" is a range. An offset behind UTC needs the seconds or the T that programs write.
_ZONE = re.compile(
    r"(?:(?<=:\d\d) ?(?:Z|UTC|GMT)|(?:(?<=:\d\d) ?\+|(?<=:\d\d:\d\d)-|(?<=T\d\d:\d\d)-)\d\d(?::?\d\d)?)$"
)
_WITHOUT_COLON = re.compile(r"([01]?\d|2[0-4])\.?([0-5]\d)")
_BETWEEN = re.compile(r"\s+(?:to|until|-)\s+|\s*[–—~]\s*|\.\.", re.IGNORECASE)
_LONGEST = 80  # characters; anything longer is a remark


def clock_minutes(cell: Any) -> float | None:
    """Minutes after midnight, or None if the cell is not a clock time or a duration."""
    if isinstance(cell, datetime.timedelta | np.timedelta64):
        return float(np.timedelta64(cell) / np.timedelta64(1, "m"))
    if isinstance(cell, datetime.time):
        return cell.hour * 60 + cell.minute + cell.second / 60
    if not isinstance(cell, str):
        return None
    text = cell.translate(TIDY).strip()
    if (days := _DAYS_AND_CLOCK.fullmatch(text)) and (rest := clock_minutes(days[2])) is not None:
        return 1440 * int(days[1]) + rest
    if (stated := _AMOUNT_AND_UNIT.fullmatch(text)) and is_unit(stated[2]):
        amounts, size = set(readings(stated[1]).values()), size_of(stated[2], "time")
        return amounts.pop() * size if size and len(amounts) == 1 else None
    match = _CLOCK.fullmatch(text)
    if not match or not (match[2] or match[4]) or (match[4] and not 1 <= int(match[1]) <= 12):
        return None
    hours = int(match[1]) % 12 + 12 * (match[4].lower() == "p") if match[4] else int(match[1])
    return hours * 60 + int(match[2] or 0) + float(match[3] or 0) / 60


def is_dated(cell: Any) -> bool:
    if isinstance(cell, str):
        return len(cell) <= _LONGEST and bool(_DATE.search(cell))
    return isinstance(cell, datetime.date)


def with_colon(text: str) -> str | None:
    """Turns 8.30 or 0830 into 8:30. None for what cannot be a time of day written so."""
    match = _WITHOUT_COLON.fullmatch(text)
    return f"{match[1]}:{match[2]}" if match else None


def time_beside_date(text: str) -> str:
    return _BESIDE_A_DATE.sub(" ", _DATE.sub(" ", text.translate(TIDY), count=1)).strip()


def dates(cell: Any) -> dict[str, datetime.datetime]:
    """What a dated cell means if the "day" or the "month" comes first. An order that it cannot have is left out."""
    from dateutil import parser

    if isinstance(cell, datetime.date):
        moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime.combine(cell, datetime.time())
        return {"day": moment, "month": moment}
    text, zone = re.sub(r"(?<=:\d\d:\d\d)\.\d+", "", cell.translate(TIDY).strip()), None
    if offset := _ZONE.search(text):
        text, zone = text[: offset.start()], offset[0]
    date, time = _DATE.search(text), time_beside_date(text)
    minutes = clock_minutes(with_colon(time) or time) if time else 0
    if date is None or minutes is None:
        return {}
    leading = re.match(r"(\d\d?)([-/.])\d\d?\2", date[0])
    found = {}
    for order in ("day",) if leading and leading[2] == "." else ("day", "month"):
        try:
            day = parser.parse(f"{date[0]} 00:00{zone or ''}", dayfirst=bool(leading) and order == "day")
        except (ValueError, OverflowError):
            continue
        if not leading or getattr(day, order) == int(leading[1]):
            found[order] = day + datetime.timedelta(minutes=minutes)
    return found


def range_ends(cell: Any) -> tuple[str, str] | None:
    """The two ends of a cell such as "08:00-10:30", "8 to 10 am" or "[0, 120]", or None if it is no range."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    text = cell.translate(TIDY).strip()
    if text[:1] in ("[", "(") and text[-1] in ("]", ")"):
        text = text[1:-1].replace(",", " to ")
    ends, date = _BETWEEN.split(text), _DATE.search(text)
    if len(ends) == 1 and not _ZONE.search(text):
        dash = text.find("-", date.end() if date else 0)
        ends = [text[:dash], text[dash + 1 :]] if dash >= 0 else ends
    ends = [end.strip() for end in ends]
    if len(ends) != 2 or not all(readings(end) or is_dated(end) or clock_minutes(end) is not None for end in ends):
        return None
    first, last = ends
    if date and is_dated(first) and not is_dated(last):
        both = range_ends(f"{time_beside_date(first)} to {last}")
        return both and (f"{date[0]} {both[0]}", f"{date[0]} {both[1]}")
    if half := re.search(r"[ap]\.?m\.?$", last, re.IGNORECASE):  # in "1-3 pm" it holds for both, in "9-5 pm" not
        for start in (f"{first} {half[0]}", f"{first} am"):
            if (minutes := clock_minutes(start)) is not None and minutes <= (clock_minutes(last) or 0):
                return start, last
    return first, last
