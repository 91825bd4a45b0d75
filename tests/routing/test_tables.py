import datetime
import math

import numpy as np
import pandas as pd
import pytest

from matheur import InputError, routing
from tests.sheets import csv_file, workbook

STOPS = "depot,0,0,0 / c,10,0,5 / d,11,0,5"
OPEN = [0, math.inf]


@pytest.fixture
def read(tmp_path):
    return lambda text, **flags: routing.read(csv_file(tmp_path, text), **flags)


def solved(instance):
    return routing.solve(instance, iterations=3, workers=1)


@pytest.mark.parametrize(
    "header",
    ["Demand (kg)", "weight", "Demands", "demand_kg", "Total Weight [t]", "orderQuantity", "Pallets", "DEMAND in kg"],
)
def test_a_demand_by_any_usual_header_fills_the_vehicle(read, header):
    result = solved(read(f"Name,X,Y,{header} / {STOPS}", capacity=5))
    assert result.objective == 42
    assert result.details["columns"] == {"name": "Name", "x": "X", "y": "Y", "demand": header}
    assert f"demand is {header!r}; none is left out" in str(result)


def test_a_capacity_with_no_demands_is_refused_until_their_column_is_named(read):
    text = f"name,x,y,Menge / {STOPS}"
    with pytest.raises(InputError, match=r"(?s)a capacity, but no column gives demand.*--column demand=Menge"):
        read(text, capacity=5)
    assert solved(read(text, capacity=5, columns={"demand": "menge"})).objective == 42


def test_finishing_in_a_window_needs_a_window(read):
    with pytest.raises(InputError, match="no window closes"):
        read("name,x,y / depot,0,0 / c,1,0", finish_in_window=True)


def test_a_weight_with_no_capacity_is_refused_until_it_is_ignored(read):
    text = f"name,x,y,weight / {STOPS}"
    with pytest.raises(InputError, match=r"no capacity.*--capacity; give --ignore weight"):
        read(text)
    result = solved(read(text, ignore=["weight"]))
    assert result.objective == 22 and result.details["left_out"] == ["weight"]


@pytest.mark.parametrize(("headers", "other"), [("volume,demand", "volume"), ("Weight,Volume", "Volume")])
def test_a_second_load_needs_a_choice(read, headers, other):
    text = f"name,x,y,{headers} / depot,0,0,, / c,1,0,3,2"
    with pytest.raises(InputError, match=f"gives demand; give --column demand={other} or --ignore {other}"):
        read(text, capacity=5)
    loads = [
        read(text, capacity=5, **flags).demands[1] for flags in ({"columns": {"demand": other}}, {"ignore": other})
    ]
    assert loads == ([3, 2] if other == "volume" else [2, 3])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"columns": {"demnd": "w"}}, "unknown role 'demnd'; did you mean 'demand'"),
        ({"columns": {"demand": "v"}}, "no column 'v'; the columns are 'name', 'x', 'y', 'w'"),
        ({"ignore": ["v"]}, "no column 'v'"),
        ({"columns": {"demand": "w"}, "ignore": "w"}, "more than one role, or ignored"),
        ({"columns": ["w"]}, "must map roles to headers"),
    ],
)
def test_a_choice_that_names_nothing_is_refused(read, flags, cause):
    with pytest.raises(InputError, match=cause):
        read(f"name,x,y,w / {STOPS}", **flags)


@pytest.mark.parametrize(
    ("headers", "cells", "window"),
    [
        ("Earliest arrival,Latest arrival", "8:00,8:10", [480, 490]),
        ("From,To", "08:00,24:00", [480, 1440]),
        ("Time window (start),Time window (end)", "8:00,8:10", [480, 490]),
        ("Window", "08:00-08:10", [480, 490]),
        ("Delivery slot", "8:00 – 8:10", [480, 490]),
        ("Opening hours", "1-3 pm", [780, 900]),
        ("Time", "9 to 5pm", [540, 1020]),
        ("Time window", '"[30, 45]"', [30, 45]),
        ("Opens (h),Closes (h)", "8,8.5", [480, 510]),
        ("opens_sec,Due (hours after midnight)", "60,2", [1, 120]),
        ("Opens (hhmm),Closes (hhmm)", "0830,1700", [510, 1020]),
        ("opens,closes", "2026-05-04 22:00,2026-05-05T01:30:00", [1320, 1530]),
        ("opens,closes", "04/05/2026 8:00,04/05/2026 24:00", [480, 1440]),
        ("opens,closes", "12/05/2026 8:00,13/05/2026 9:00 am", [480, 1980]),
        ("opens,closes", "2026-05-04T08:00+02:00,2026-05-04T08:00Z", [480, 600]),
        ("ready,due date", "4 May 2026,5 May 2026", [0, 2880]),
        ("window", "2026-05-04 08:00 - 09:00", [480, 540]),
        ("window", "2026-05-04 8:00-10:00", [480, 600]),
        ("window", "15 Mar 2026 8:00 - 10:00", [480, 600]),
        ("window", "Mon 4 May 2026 1-3 pm", [780, 900]),
        ("opens,closes", "2026-05-04 8h30,2026-05-04 0915", [510, 555]),
        ("opens,closes", "2026-05-04 08:00:00-05:00,2026-05-04 15:00:00.000+00:00", [480, 600]),
        ("opens,closes", ",2026-05-04 24:00", [0, 1440]),
        ("Earliest date,Latest date", "1-Mar-26,2-Mar-26", [0, 2880]),
        ("Opening hours", "8.30-12.30", [510, 750]),
        ("Opening hours", "8-12", [480, 720]),
        ("Window", "0830-1230", [510, 750]),
        ("Opens (24 h),Closes (24 h)", "830,1700", [510, 1020]),
        ("Opens (hh.mm),Closes (hh.mm)", "8.30,17.00", [510, 1020]),
        ("tw_early,tw_late", "８:００,９:００", [480, 540]),
    ],
)
def test_a_window_as_planners_write_it(read, headers, cells, window):
    assert read(f"name,x,y,{headers} / depot,0,0 / c,1,0,{cells}", speed=60).windows.tolist() == [OPEN, window]


@pytest.mark.parametrize(
    ("headers", "cells", "cause"),
    [
        ("opens,closes", "04/05/2026 8:00,04/06/2026 9:00", "may mean 2026-05-04 or 2026-04-05"),
        ("opens,closes", "13/05/2026 8:00,05/14/2026 9:00", "another order"),
        ("window", '8:00-9:00 / d,2,0,"8:00-9:00, 14:00-15:00"', "line 4, column 'window'.*not one window"),
        ("opens,closes", "2026-05-04 8:00,2026-05-06 8:00 / d,2,0,8:00,9:00", "line 4.*needs a date"),
    ],
)
def test_a_window_with_two_meanings_is_refused(read, headers, cells, cause):
    with pytest.raises(InputError, match=cause):
        read(f"name,x,y,{headers} / depot,0,0 / c,1,0,{cells}", speed=60)


def test_windows_keep_the_plan_from_being_late(read):
    result = solved(
        read("name,x,y,Time window / depot,0,0,8:00-18:00 / c,10,0,08:00-08:10 / d,0,10,08:00-08:10", speed=60)
    )
    assert result.objective == 40


def test_addresses_under_from_and_to_are_no_windows(read):
    assert read("name,x,y,From,To / depot,0,0,, / c,1,0,Leeds,York").windows.tolist() == [OPEN, OPEN]


def test_stated_units_are_honoured(read):
    header = "name,x (m),y (km),Demand (kg),Service (s),Capacity (t),Shift length (h),Speed (km/h)"
    instance = read(f"{header} / depot,0,0,,,0.007,8,30 / c,1000,2,7,90")
    assert (instance.capacity, instance.service[1], instance.max_duration, instance.speed) == (7, 1.5, 480, 500)
    assert instance.points[1].tolist() == [1000, 2000]
    assert read("name,lat,lon,speed_mph / depot,0,0,60").speed == pytest.approx(1.609344)
    with pytest.raises(InputError, match=r"'Capacity \(m3\)' cannot be compared with 'Demand \(kg\)'"):
        read("name,x,y,Demand (kg),Capacity (m3) / depot,0,0,,5 / c,1,0,2")
    assert read("name,x,y,Demand (1000 kg),Capacity (t) / depot,0,0,,5 / c,1,0,2").capacity == 5
    with pytest.raises(InputError, match="need a speed"):
        read("name,x,y,Closes (h) / depot,0,0, / c,1,0,2")


@pytest.mark.parametrize(
    ("text", "depot"),
    [
        ("name,x,y,type / a,1,0,customer / b,0,0,Depot", "b"),
        ("name,x,y,Stop type / a,1,0,shop / b,0,0,warehouse", "b"),
        ("name,x,y,type / a,1,0,shop / b,0,0,Distribution center", "b"),
        ("name,x,y,type / a,1,0,C / b,0,0,D / c,2,0,C", "b"),
        ("name,x,y / a,0,0 / Depot Street,1,0", "a"),
        ("name,x,y / a,1,0 / Depot North,0,0", "Depot North"),
        ("name,x,y,depot / Depot North,1,0, / Depot South,0,0,yes", "Depot South"),
        ("name,x,y,demand,capacity / a,1,0,2,5 / Main depot,0,0,", "Main depot"),
        ("name,x,y,demand,capacity / Yard,1,0,0,5 / Home Depot,0,0,3", "Yard"),
    ],
)
def test_the_depot_is_found(read, text, depot):
    assert read(text).labels[0] == depot


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y / Depot North,0,0 / Depot South,5,0 / c,1,1",
        "name,x,y,demand,capacity / North depot,0,0,0,5 / South depot,5,0,0 / c,1,1,1",
        "name,x,y,type / a,0,0,depot / b,5,0,depot / c,1,1,customer",
    ],
)
def test_a_second_depot_is_not_visited_as_a_customer(read, text):
    assert read(text).depots.tolist() == [0, 1]
    assert solved(read(text)).solution.routes == [[2]]


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y / a,0,0 / Bus depot,1,0",
        "name,x,y / a,0,0 / Warehouse,1,0",
        "name,x,y,art / a,0,0,shop / b,1,0,depot",
        "name,x,y,type / a,0,0,yard / b,1,0,Home Depot",
        "name,x,y,type / a,0,0,yard / b,1,0,base",
        "name,x,y,type / a,1,0,shop / b,0,0,warehouse / c,2,0,warehouse",
    ],
)
def test_a_customer_that_may_be_a_depot_is_asked_about(read, text):
    with pytest.raises(InputError, match=r"may be a depot or a customer; give --depot .* or --depot a"):
        read(text)
    instance = read(text, depots=["a"], ignore=["art"] * ("art" in text))
    assert (instance.labels[0], len(instance.depots)) == ("a", 1)


@pytest.mark.parametrize(
    ("headers", "cells", "doubt"),
    [
        ("From,To", "10115,80331", "holds numbers"),
        ("Trucks", "1 / d,2,0,1", "'Trucks' holds numbers"),
        ("Time window", "mornings from 8", "holds text, but window takes ranges"),
        ("opens,Window", "5,8-9", "'Window' holds ranges"),
        ("service,Unloading time", "5,9", "'Unloading time' holds numbers, but 'service' gives service"),
    ],
)
def test_a_column_that_may_mean_something_else_is_asked_about(read, headers, cells, doubt):
    with pytest.raises(InputError, match=doubt):
        read(f"name,x,y,{headers} / depot,0,0 / c,1,0,{cells}")


def test_a_slip_in_a_chosen_header_is_named(read):
    with pytest.raises(InputError, match="there is no column 'Mnege'"):
        read(f"name,x,y,Menge / {STOPS}", capacity=5, columns={"demand": "Mnege"})


def test_an_id_serves_as_a_name_and_units_may_stand_under_the_header(read):
    instance = read("id,x,y,demand,service / ,km,km,kg,h / 7,0,0,, / 8,1,0,2,0.5", capacity=5, speed=60)
    assert (instance.labels, instance.service[1]) == (("7", "8"), 30)


def test_timestamps_and_durations_in_a_dataframe():
    frame = pd.DataFrame({"name": ["depot", "c"], "x": [0, 1], "y": 0, "service": pd.to_timedelta([None, "15min"])})
    frame["opens"] = pd.to_datetime(["2026-05-04 07:00", "2026-05-04 23:00"])
    frame["closes"] = pd.to_datetime([None, "2026-05-05 00:00"])
    instance = routing.read(frame, speed=60)
    assert (instance.windows.tolist(), instance.service[1]) == ([[420, math.inf], [1380, 1440]], 15)


HEADER = ["name", "x", "y", "opens", "closes"]
EIGHT = datetime.time(8)


def test_merged_cells_hold_for_each_of_their_rows(tmp_path):
    rows = [HEADER, ["depot", 0, 0], ["c", 1, 0, EIGHT, "9:00"], ["d", 2, 0], []]
    path = workbook(tmp_path, ["D3:D5", "E3:E5"], stops=rows)
    assert routing.read(path, speed=60).windows.tolist() == [OPEN, [480, 540], [480, 540]]


def test_a_header_of_two_rows(tmp_path):
    rows = [["name", "x", "y", "Time window"], [None, None, None, "From", "To"], ["depot", 0, 0, EIGHT, "9:00"]]
    path = workbook(tmp_path, ["A1:A2", "B1:B2", "C1:C2", "D1:E1"], stops=rows)
    assert routing.read(path, speed=60).windows.tolist() == [[480, 540]]


@pytest.mark.parametrize("form", ["h:mm", "[h]:mm"])
def test_midnight_in_a_workbook_is_the_end_of_the_day(tmp_path, form):
    path = workbook(tmp_path, formats={"E2": form}, stops=[HEADER, ["depot", 0, 0, None, 1.0]])
    assert routing.read(path, speed=60).windows.tolist() == [[0, 1440]]
    both = workbook(tmp_path, formats={"E2": form}, stops=[HEADER, ["depot", 0, 0, EIGHT, 1.0]])
    assert routing.read(pd.read_excel(both), speed=60).windows.tolist() == [[480, 1440]]


def test_a_formula_without_a_value_is_named_unless_its_column_is_left_out(tmp_path):
    rows = [[*HEADER, "remark"], ["depot", 0, 0, 0, "=D2+10", "=A2"], [*[None] * 5, "=A3"]]
    with pytest.raises(InputError, match="row 2, column 'closes': the formula in E2 has no stored value"):
        routing.read(workbook(tmp_path, stops=rows))
    assert routing.read(tmp_path / "t.xlsx", ignore=["closes"]).labels == ("depot",)


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        (
            [["name", "x", "y", "Time window"], [None, None, None, "From", "To"], ["depot", 0, 0, "8:00", "9:00"]],
            "D1:E1",
        ),
        ([[None, None, None, "Window (h)"], ["name", "x", "y", "From", "To"], ["depot", 0, 0, 8, 9]], "D1:E1"),
        ([["name", None, "x", "y", "opens", "closes"], ["depot", None, 0, 0, 480, 540]], "A1:B1"),
        ([HEADER, ["-"] * 5, ["depot", 0, 0, 480, 540]], "F1:G1"),
    ],
)
def test_headers_with_merged_cells_or_dashes_for_units(tmp_path, rows, merged):
    assert routing.read(workbook(tmp_path, [merged], stops=rows), speed=60).windows.tolist() == [[480, 540]]


def test_other_sheets_are_refused_or_ignored(tmp_path):
    stops = [HEADER[:3], ["depot", 0, 0]]
    path = workbook(tmp_path, May=stops, June=stops, Distances=[[None, "Paris"], ["Rome", 1400]])
    with pytest.raises(InputError, match="the sheet 'Distances' is not read"):
        routing.read(path, ignore=["May"])
    assert routing.read(path, ignore=["May", "Distances"]).labels == ("depot",)


def test_pairs_and_numpy_durations_in_a_dataframe():
    service = pd.Series([None, np.timedelta64(900, "s")], dtype=object)
    frame = pd.DataFrame({"name": ["depot", "c"], "x": 0, "y": 0, "Time window": [(0, 90), (5, 9)], "service": service})
    instance = routing.read(frame, speed=60)
    assert (instance.windows.tolist(), instance.service[1]) == ([[0, 90], [5, 9]], 15)
