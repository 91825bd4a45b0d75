"""Reads time windows, from a column for each end or from one column of ranges, as minutes."""

import datetime
import math
import re
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.files.cells import cell_text
from matheur.files.tables import times
from matheur.files.tables.table import Table

DAY = 1440
_SERIAL_DAYS = (36526, 73050)  # the years 2000 to 2099, as a spreadsheet counts
_LONGEST_PLAN = 366  # days
_CLOCK_HEADER = re.compile(r"h\.mm|24 ?-?h|(opening|business|receiving|delivery)[ _]hours$", re.IGNORECASE)
_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 31)  # a spreadsheet's 24:00 reaches pandas as the next midnight


class Windows(NamedTuple):
    minutes: Array  # a row (opens, closes) for each row of the table
    clock: bool  # whether they were given as times of day
    notes: list[str]
    origin: datetime.datetime | None  # the moment from which minutes count, if there are dates


class _End(NamedTuple):
    row: int
    side: int  # 0 where the window opens, 1 where it closes
    role: str
    cell: Any


def read_windows(
    table: Table,
    roles: Sequence[str] = ("opens", "closes", "window"),
    origin: datetime.datetime | None = None,
    *,
    clock: bool = False,
) -> Windows:
    """An empty cell sets no limit. With dates, minutes count from `origin`, or the midnight that begins the first.

    `clock` says that other times, beside these, are clock times.
    """
    minutes, ends = np.tile([0.0, math.inf], (len(table), 1)), _with_colons(table, _ends(table, roles))
    dated = [end for end in ends if times.is_dated(end.cell)]
    undated = [end for end in ends if not times.is_dated(end.cell)]
    has_clock = any(times.clock_minutes(end.cell) is not None for end in undated)
    readers = {role: table.minutes_reader(role) for role in {end.role for end in undated}}
    for row, side, role, cell in undated:
        try:
            minutes[row, side] = value = readers[role](cell)
        except (ValueError, OverflowError) as error:
            raise table.error(row, str(error), role) from None
        if not math.isfinite(value):
            raise table.error(row, f"{cell} is not finite", role)
    bare = _bare(table, undated)
    for row, _, role, cell in bare if has_clock or dated or clock else ():
        raise table.error(
            row, f"other windows are clock times, so write {cell_text(cell)!r} as one, such as 8:30", role
        )
    _refuse_unformatted(table, bare)
    notes, origin = _add_dated(table, dated, undated, minutes, origin) if dated else ([], origin)
    return Windows(minutes, has_clock or bool(dated), notes, origin)


def refuse_day_fractions(table: Table, *roles: str) -> None:
    """For durations beside clock times, where 0.0104 is more likely a quarter of an hour than under a second."""
    for role in roles:
        if table.numbers(role, default=0, clock=True).max() < 1:
            _refuse_unformatted(table, _bare(table, _ends(table, [role])))


def _bare(table: Table, ends: list[_End]) -> list[_End]:
    """Those that are numbers, of which nothing says how they count."""
    roles = {role for role in {end.role for end in ends} if not table.unit(role, "time")}
    return [end for end in ends if end.role in roles and times.clock_minutes(end.cell) is None]


def _refuse_unformatted(table: Table, bare: list[_End]) -> None:
    """Without its format, a spreadsheet's 18:00 is 0.75 or 1800, and with a date it is 46000.75."""
    ends = [end for end in bare if table.number(end.cell) > 0 and "hhmm" not in table.title(end.role).lower()]
    values = np.array([table.number(end.cell) for end in ends])
    dates, fractions = (_SERIAL_DAYS[0] <= values) & (values <= _SERIAL_DAYS[1]), values % 1 > 0
    # Seconds after midnight can be as large, but they are whole and lie far apart.
    dates &= fractions.any() or not dates.any() or np.ptp(values[dates]) <= _LONGEST_PLAN
    are_hhmm = len(ends) == len(bare) and all(times.with_colon(cell_text(end.cell)) for end in ends)
    past_a_day = are_hhmm and values.min(initial=math.inf) <= DAY < values.max(initial=0)
    for suspects, noun, unit in (
        (dates, "date", "days"),
        (fractions & (values < 2), "time", "days"),
        (np.full(len(ends), past_a_day), "time", "hhmm"),
    ):
        if suspects.any() and 2 * (suspects | (values == 1)).sum() >= len(values):
            row, _, role, cell = ends[suspects.argmax()]
            advice = f"format or write it as a {noun}, or add its unit to the header, as ({unit}) or (min)"
            raise table.error(row, f"{cell_text(cell)} may be minutes or a spreadsheet's {noun}; {advice}", role)


def _with_colons(table: Table, ends: list[_End]) -> list[_End]:
    """Reads 8.30 and 0830 as 8:30, if all are written so, and a leading zero or the header says that it is a clock."""
    texts = [cell_text(end.cell) if isinstance(end.cell, str) else _as_typed(end.cell) for end in ends]
    titles = [table.title(role) for role in {end.role for end in ends}]
    is_clock = any(map(_CLOCK_HEADER.search, titles)) or any(re.fullmatch(r"0[1-9]\.?\d\d", text) for text in texts)
    if not is_clock or not all(map(times.with_colon, texts)):
        return ends
    return [end._replace(cell=times.with_colon(text)) for end, text in zip(ends, texts, strict=True)]


def _as_typed(cell: Any) -> str:
    """A workbook stores 8.30 as 8.3."""
    return f"{cell:.2f}" if isinstance(cell, Real) and cell <= 24 else cell_text(cell)


def _ends(table: Table, roles: Sequence[str]) -> list[_End]:
    ends = [
        _End(row, side, role, cell)
        for side, role in enumerate(roles[:2])
        for row, cell in enumerate(table.cells(role))
        if cell_text(cell)
    ]
    for row, text in enumerate(table.texts(roles[2], optional=True) if roles[2:] else ()):
        if text and not (both := times.range_ends(text)):
            raise table.error(row, f"{text[:40]!r} is not one window, such as 8:00-10:30", roles[2])
        ends += [_End(row, side, roles[2], cell) for side, cell in enumerate(both)] if text and both else []
    return ends


def _moments(table: Table, dated: list[_End]) -> list[datetime.datetime]:
    """On the wall clock of the first that names a time zone. All cells put the day, or all the month, first."""
    meanings, orders = [times.dates(end.cell) for end in dated], {"day", "month"}
    for end, meaning in zip(dated, meanings, strict=True):
        if not (orders := orders & set(meaning)):
            cause = "puts its day and month in another order than the dates before it" if meaning else "is no date"
            raise table.error(end.row, f"{cell_text(end.cell)!r} {cause}", end.role)
    moments, others = ([meaning[order] for meaning in meanings] for order in (min(orders), max(orders)))
    # The order does not matter where it moves all dates alike.
    if len({one.date() - other.date() for one, other in zip(moments, others, strict=True)}) > 1:
        end, one, other = next(each for each in zip(dated, moments, others, strict=True) if each[1] != each[2])
        cause = f"{cell_text(end.cell)!r} may mean {one:%Y-%m-%d} or {other:%Y-%m-%d}; write it as one of these"
        raise table.error(end.row, cause, end.role)
    zone = next((moment.tzinfo for moment in moments if moment.tzinfo), None)
    return [moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment for moment in moments]


def _add_dated(
    table: Table, dated: list[_End], undated: list[_End], minutes: Array, origin: datetime.datetime | None
) -> tuple[list[str], datetime.datetime | None]:
    moments = _moments(table, dated)
    are_late_hours = bool(undated) and max(moments) < _SPREADSHEET_EPOCH + datetime.timedelta(days=31)
    whole_days = not undated and all(moment.time() == datetime.time() for moment in moments)
    lasts = [end.side and _is_whole_day(end.cell, whole_days) for end in dated]
    moments = [moment + datetime.timedelta(days=extra) for moment, extra in zip(moments, lasts, strict=True)]
    # A window that closes at midnight belongs to the day before.
    days = [(moment - datetime.timedelta(seconds=end.side)).date() for end, moment in zip(dated, moments, strict=True)]
    given, midnight = origin, datetime.datetime.combine(min(days), datetime.time())
    origin = _SPREADSHEET_EPOCH if are_late_hours else given or midnight
    for end, moment in zip(dated, moments, strict=True):
        minutes[end.row, end.side] = (moment - origin).total_seconds() / 60
        if undated and not are_late_hours and minutes[end.row, end.side] > DAY:
            cause = f"the windows cover several days, so {cell_text(undated[0].cell)!r} needs a date"
            raise table.error(undated[0].row, cause, undated[0].role)
    closing = "; a window that closes on a date with no time lasts through that day" * any(lasts)
    first = cell_text(dated[days.index(min(days))].cell)
    if are_late_hours or given:
        return [], given
    return [f"times count from the midnight that begins the day of {first}{closing}"], origin


def _is_whole_day(cell: Any, all_at_midnight: bool) -> bool:
    """A workbook and pandas give a date as its midnight."""
    if isinstance(cell, str):
        return not times.time_beside_date(cell)
    return all_at_midnight or not isinstance(cell, datetime.datetime)
