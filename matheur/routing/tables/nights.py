"""Settles on which day a time of day falls, where a shift or a depot's hours run past midnight."""

import math
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.files.tables import Table
from matheur.files.tables.windows import DAY

_AFTERNOON = 13 * 60  # 9:00-5:00 is a day on the 12-hour clock, and no night
_LONGEST_NIGHT = 13 * 60  # 18:00-08:00 may as well be a day with its ends swapped


def overnight(minutes: Array) -> Array:
    """Clock times in which 22:00-06:00 closes at 30:00."""
    opens, closes = minutes.T
    is_night = (opens % DAY >= _AFTERNOON) & (closes + DAY - opens <= _LONGEST_NIGHT)
    return np.column_stack([opens, closes + DAY * ((closes < opens) & (is_night | (closes == 0)))])


def windows_by_night(table: Table, fields: dict[str, Any], shifts: Array) -> Array:
    """The stops' windows, with those of the small hours on the day after. All are clock times, as they were typed."""
    windows = fields["windows"]
    hours = shifts if (overnight(shifts) != shifts).any() else windows[fields["depots"]]
    start, end = hours[:, 0].min(), overnight(hours)[:, 1].max(where=hours[:, 1] < hours[:, 0], initial=0)
    if end <= DAY:
        return overnight(windows) if end or fields["origin"] else windows
    windows, advice = overnight(windows), "give dates, or write all times after midnight as 25:00 and so on"
    if (overnight(shifts)[:, 1] <= start).any():
        raise table.error(0, f"a shift ends before the depot opens for the night; {advice}")
    if fields["origin"]:
        for row in np.flatnonzero(windows[:, 1] <= start).tolist():
            raise table.error(row, "the window closes before the night of its day begins; give the shifts dates")
        return windows
    openings = map(any, zip(*(table.texts(role, optional=True) for role in ("opens", "window")), strict=True))
    for row, ((opens, closes), has_opening) in enumerate(zip(windows.tolist(), openings, strict=True)):
        if opens == 0 and closes in (DAY - 1, DAY, math.inf):
            windows[row, 1] = math.inf
        elif closes <= start and opens + DAY <= end:
            windows[row] += (DAY * has_opening, DAY)
        elif has_opening and opens + DAY < end:
            raise table.error(row, f"the window may be meant for the day before the night, or for its end; {advice}")
        if 0 < fields["releases"][row] < end - DAY:
            raise table.error(row, f"this may be meant before the night, or at its end; {advice}", "release")
    return windows
