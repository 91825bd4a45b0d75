"""Times that a spreadsheet counts in days, and plans that run past midnight."""

import math

import pandas as pd
import pytest

from matheur import InputError, routing
from matheur.routing.tables.schedule import solution_rows
from tests.sheets import csv_file, workbook


@pytest.fixture
def read(tmp_path):
    def read(rows, shifts=None, headers="opens,closes"):
        fleet = shifts and pd.DataFrame({"vehicle": [f"van {shift}" for shift in shifts], "shift": shifts})
        return routing.read(csv_file(tmp_path, f"name,x,y,{headers} / {rows}"), speed=60, fleet=fleet)

    return read


def arrivals(instance):
    return [row[3] for row in solution_rows(routing.solve(instance, method="exact").solution)[1:]]


@pytest.mark.parametrize(
    ("opens", "closes", "meaning"),
    [
        (46000.375, 46000.4167, "date"),
        (46000, 46001, "date"),
        (0.375, 0.4167, "time"),
        (0.9, 1.1, "time"),
    ],
)
@pytest.mark.parametrize("depot", [(None, None), (0, 1), (0, 99999)])
def test_days_without_their_format_are_refused(tmp_path, opens, closes, meaning, depot):
    rows = [["name", "x", "y", "opens", "closes"], ["depot", 0, 0, *depot], ["c", 1, 0, opens, closes]]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    frame.to_csv(tmp_path / "t.csv", sep=";", decimal=",", index=False)
    for source in (workbook(tmp_path, stops=rows), frame, tmp_path / "t.csv"):
        with pytest.raises(InputError, match=f"column 'opens': .* may be minutes or a spreadsheet's {meaning}"):
            routing.read(source, speed=60)


@pytest.mark.parametrize(
    ("headers", "cells", "window"),
    [
        ("opens (days),closes (days)", "0.375,0.5", [540, 720]),
        ("opens (min),closes (min)", "0.375,0.5", [0.375, 0.5]),
        ("opens,closes", "39600,43200", [39600, 43200]),
        ("From (hhmm),To (hhmm)", "800,1800", [480, 1080]),
        ("From (min),To (min)", "800,1800", [800, 1800]),
        ("From,To", "480,1500", [480, 1500]),
        ("opens,closes", "0.5,20 / d,2,0,3,40", [0.5, 20]),
    ],
)
def test_numbers_that_are_no_days_or_state_their_unit_are_read(read, headers, cells, window):
    assert read(f"depot,0,0 / c,1,0,{cells}", headers=headers).windows[1].tolist() == window


def test_clock_times_without_their_colon_are_not_taken_for_minutes(read):
    with pytest.raises(InputError, match=r"line 2, column 'From': 800 may be minutes or .*\(hhmm\) or \(min\)"):
        read("depot,0,0,800,1800 / c,1,0,900,1130", headers="From,To")


def test_a_service_time_in_fractions_of_a_day_is_refused(read):
    with pytest.raises(InputError, match=r"'service': 0\.0104 may be minutes or a spreadsheet's time"):
        read("depot,0,0 / c,1,0,8:00,0.0104", headers="opens,service")


def test_a_time_after_midnight_has_its_date_if_the_input_had_dates(read):
    dated = read("depot,0,0,2026-12-31 23:30, / c,60,0,2027-01-01 00:30,2027-01-01 00:30")
    assert arrivals(dated) == ["2026-12-31 23:30", "2027-01-01 00:30", "2027-01-01 01:30"]
    assert arrivals(read("depot,0,0,23:30, / c,60,0,24:30,24:30")) == ["23:30", "24:30", "25:30"]
    assert arrivals(read("depot,0,0,2026-12-31 8:00, / c,60,0,,2026-12-31 9:00")) == ["08:00", "09:00", "10:00"]


@pytest.mark.parametrize("shift", ["22:00-06:00", "10 pm to 6 am", "2200-0600"])
@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("22:30,23:00", [1350, 1380]),
        ("23:00,01:00", [1380, 1500]),
        ("01:00,03:00", [1500, 1620]),
        ("25:00,27:00", [1500, 1620]),
        (",03:00", [0, 1620]),
        ("00:00,23:59", [0, math.inf]),
    ],
)
def test_a_night_shift_ends_on_the_next_day_and_takes_the_small_hours_along(read, shift, typed, meant):
    instance = read(f"depot,0,0,00:00,24:00 / c,10,0,{typed}", [shift])
    assert instance.vehicle_types[0].shift == (1320, 1800)
    assert instance.windows.tolist() == [[0, math.inf], meant]


def test_a_depot_that_opens_for_the_night(read):
    assert arrivals(read("depot,0,0,22:00,06:00 / c,10,0,01:00,01:00"))[1] == "25:00"


def test_a_dated_window_may_run_into_the_next_day(read):
    instance = read("depot,0,0 / c,1,0,2026-05-04 22:00-06:00 / d,2,0,2026-05-05 23:00-01:00", headers="window")
    assert instance.windows[1:].tolist() == [[22 * 60, 30 * 60], [47 * 60, 49 * 60]]


def test_a_dated_shift_may_begin_on_the_day_before_the_first_window(read):
    instance = read("depot,0,0 / c,60,0,2026-05-05 00:30,2026-05-05 00:30", ["2026-05-04 22:00 - 2026-05-05 06:00"])
    assert arrivals(instance)[1:] == ["2026-05-05 00:30", "2026-05-05 01:30"]


def test_a_day_shift_beside_a_night_shift(read):
    instance = read("depot,0,0 / c,1,0,08:00,09:00 / d,2,0,02:00,03:00", ["06:00-14:00", "22:00-06:00"])
    assert instance.windows[1:].tolist() == [[480, 540], [1560, 1620]]


@pytest.mark.parametrize(
    ("rows", "shifts", "cause"),
    [
        ("depot,0,0 / c,1,0,05:00,08:00", ["06:00-14:00", "22:00-06:00"], "line 3: the window may be meant"),
        ("depot,0,0 / c,1,0,2026-05-05 01:00,2026-05-05 02:00", ["22:00-06:00"], "give the shifts dates"),
        ("depot,0,0,22:00,06:00 / c,1,0", ["01:00-05:00"], "a shift ends before the depot opens"),
        ("depot,0,0 / c,1,0,10:00,11:00", ["9:00-5:00"], "a start and a later end"),
        ("depot,0,0 / c,1,0,20:00,08:00", ["8:00-20:00"], "closes before it opens"),
    ],
)
def test_a_time_whose_day_is_unclear_is_refused(read, rows, shifts, cause):
    with pytest.raises(InputError, match=cause):
        read(rows, shifts)
