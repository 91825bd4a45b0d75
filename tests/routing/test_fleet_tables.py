"""Tables of vehicles and roads, beside the stops or in one workbook with them."""

import io
import math

import pandas as pd
import pytest

from matheur import InputError, routing
from matheur.cli import main
from matheur.routing import Vehicle
from tests.sheets import workbook

STOPS = "name,x,y,demand / D,0,0,0 / a,3,4,2 / b,6,8,3"
NAMES = "name / D / a / b"
WIDE = ",b,D,a / a,4,3,0 / D,,0,1 / b,0,5,inf"
ROADS = [[0, 1, math.inf], [3, 0, 4], [5, math.inf, 0]]


@pytest.fixture
def files(tmp_path):
    def write(**tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text.replace(" / ", "\n") + "\n")
        return {name: tmp_path / f"{name}.csv" for name in tables}

    return write


@pytest.fixture
def read(files):
    def read(stops=STOPS, **flags):
        paths = files(stops=stops, **{key: flags.pop(key) for key in ("fleet", "matrix", "times") if key in flags})
        return routing.read(paths.pop("stops"), **paths, **flags)

    return read


def rows(text):
    return [[cell or None for cell in line.split(",")] for line in text.split(" / ")]


@pytest.mark.parametrize(
    ("header", "cells", "settings"),
    [
        (
            "count,fixed_cost,distance_cost,time_cost",
            "3,80,0.5,2",
            {"count": 3, "fixed_cost": 80, "distance_cost": 0.5, "time_cost": 2},
        ),
        ("Available,Cost per km,Cost per hour", "any,2,30", {"count": None, "distance_cost": 2, "time_cost": 0.5}),
        ("start,end", "D,open", {"end": None}),
        ("depot,end depot", "D,", {}),
        ("Start,End", "8:00,16:30", {"shift": (480, 990)}),
        (
            "Shift,Max duration (h),Range",
            "08:00-12:00,3,150",
            {"shift": (480, 720), "max_duration": 180, "max_distance": 150},
        ),
        ("shift", "7:30", {"max_duration": 450}),
        ("allowed", "b; a", {"allowed": [2, 1]}),
        ("reloads,reload time", "yes,0:20", {"reloads": True, "reload_time": 20}),
        ("reload at,max reloads", "D,2", {"reloads": [0], "max_reloads": 2}),
        ("reloads", "1", {"reloads": True, "max_reloads": 1}),
        ("can reload", "1", {"reloads": True}),
        ("Depot,Start,End", "D,8:00,9:00", {"shift": (480, 540)}),
        ("Working hours", "9", {"max_duration": 540}),
        ("trips", "3", {"reloads": True, "max_reloads": 2}),
    ],
)
def test_each_rule_of_a_vehicle_has_a_column(read, header, cells, settings):
    instance = read(fleet=f"Vehicle,Capacity,{header} / van,5,{cells}", speed=60)
    assert instance.vehicle_types == (Vehicle(capacity=5, name="van", **settings),)


@pytest.mark.parametrize(
    ("loads", "capacities", "cells"),
    [
        ("weight,volume", "weight,volume", "900,12"),
        ("Volume (l),Weight (kg)", "Capacity (t),Capacity (m3)", "0.012,0.9"),
        ("demand_weight,demand_volume", "capacity_weight,capacity_volume", "900,12"),
        ("demand,volume", "capacity,volume capacity", "900,12"),
        ("weight,volume", "capacity,max volume", "900,12"),
        ("demand 1,demand 2", "capacity 1,capacity 2", "900,12"),
        ("weight,volume", "Payload (kg),Load space (m3)", "900,12"),
        ("kg,pallets", "payload kg,pallets", "900,12"),
    ],
)
def test_loads_meet_their_capacities_by_name_and_unit(read, loads, capacities, cells):
    instance = read(f"name,x,y,{loads} / D,0,0,, / a,1,1,450,3", fleet=f"type,{capacities} / van,{cells}")
    assert sorted(zip(instance.demands[1], instance.vehicle_types[0].capacity, strict=True)) == [(3, 12), (450, 900)]


def test_a_load_without_a_capacity_is_refused(read):
    stops, fleet = "name,x,y,weight,volume / D,0,0,, / a,1,1,450,3", "type,max volume / van,12"
    with pytest.raises(InputError, match=r"'weight' holds numbers.*--ignore weight"):
        read(stops, fleet=fleet)
    instance = read(stops, fleet=fleet, ignore=["weight"])
    assert (instance.demands[1], instance.vehicle_types[0].capacity) == (3, 12)


def test_each_rule_of_a_stop_has_a_column(read):
    stops = "name,x,y,demand,pickup,prize,release,allowed vehicles / a,1,0,2,,9,8:30,van / Hub,0,0 / b,2,0,,3,,,"
    instance = read(stops, fleet="name,capacity,start,speed / van,5,Hub,30 / truck,9,Hub,30")
    assert (instance.labels, instance.speed, instance.backhauls) == (("Hub", "a", "b"), 0.5, False)
    assert [instance.pickups[2], instance.prizes[1], instance.releases[1]] == [3, 9, 510]
    assert [each.allowed for each in instance.vehicle_types] == [(1, 2), (2,)]


def test_a_column_of_backhauls_puts_them_last(read):
    instance = read("name,x,y,demand,backhaul / D,0,0,, / near,1,0,,1 / far,2,0,1, / farther,3,0,,1", capacity=2)
    assert routing.solve(instance).solution.routes == [[2, 3, 1]]


@pytest.mark.parametrize(
    "stops",
    [
        "name,x,y,delivery,pickup / D,0,0,0,0 / a,1,0,8,0 / b,0,2,0,7",
        "name,x,y,quantity,type / D,0,0,0,depot / a,1,0,8,Delivery / b,0,2,7,Pick-up",
        "name,x,y,quantity,job / D,0,0,0, / a,1,0,8,drop off / b,0,2,7,collection",
    ],
)
def test_deliveries_and_pickups_are_told_apart(read, stops):
    instance = read(stops, capacity=10)
    assert (instance.demands.tolist(), instance.pickups.tolist()) == ([0, 8, 0], [0, 0, 7])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Pickup", "yes"),
        ("Pickup", "1"),
        ("Pickup", "8:00"),
        ("Collect", "25.50"),
        ("Reward", "120"),
        ("Released", "no"),
        ("Release", "4500012"),
        ("Release date", "2024-03-01 / b,2,0,1,2024-03-02"),
    ],
)
def test_a_column_that_only_sounds_like_a_rule_is_asked_about(read, header, cell):
    stops = f"name,x,y,demand,{header} / D,0,0,0, / a,1,0,8,{cell}"
    with pytest.raises(InputError, match=f"the column '{header}' holds"):
        read(stops, capacity=10)
    assert not read(stops, capacity=10, ignore=[header]).fleet_rules


@pytest.mark.parametrize(
    "sheet",
    [
        {"Times": "Driver,From,To,Hours / Kim,8:00,16:00,8"},
        {"Trucks": "Truck,Home / AB-1,Leeds"},
        {"Vehicles": "Plate,Payload / AB-1,1200"},
    ],
)
def test_a_sheet_that_only_sounds_like_a_fleet_or_roads_is_asked_about(tmp_path, sheet):
    sheets = {"Stops": "name,x,y,demand,capacity / D,0,0,0,10 / a,1,0,8,"} | sheet
    path = workbook(tmp_path, **{title: rows(text) for title, text in sheets.items()})
    with pytest.raises(InputError, match=f"--ignore {next(iter(sheet))}"):
        routing.read(path)
    instance = routing.read(path, ignore=list(sheet))
    assert (instance.vehicle_types, instance.travel_times) == ((Vehicle(None, 10),), None)


@pytest.mark.parametrize(
    ("stops", "fleet", "doubt"),
    [
        ("name,x,y,needs / D,0,0, / a,1,1,van", "name,count / van,1 / truck,1", "allowed_vehicles=needs"),
        ("name,x,y / D,0,0 / a,1,1", "name,count,not at / van,1,a", "--ignore 'not at'"),
        ("name,x,y,due / D,0,0,18:00", "name,shift length,speed / van,8,50", "hours or minutes"),
    ],
)
def test_a_rule_that_may_have_been_missed_is_asked_about(read, stops, fleet, doubt):
    with pytest.raises(InputError, match=doubt):
        read(stops, fleet=fleet)


@pytest.mark.parametrize("cells", [("no", "yes"), ("No", ""), ("", "x"), ("nein", "ja"), ("FALSE", "TRUE"), (0, 1)])
def test_a_vehicle_that_is_not_available_does_not_drive(read, cells):
    fleet = "name,capacity,fixed cost,Available / van,5,1,{} / truck,9,100,{}".format(*cells)
    assert routing.solve(read(fleet=fleet)).objective == 100 + 20


def test_a_stop_may_name_a_vehicle_that_is_not_available(read):
    stops = "name,x,y,allowed vehicles / D,0,0, / a,1,0,van;truck"
    assert [each.name for each in read(stops, fleet="name,Available / van,no / truck,yes").vehicle_types] == ["truck"]
    with pytest.raises(InputError, match="no vehicle is available"):
        read(stops, fleet="name,Available / van,no / truck,no")


def test_a_given_capacity_fills_blank_ones_and_says_its_unit(read):
    instance = read(STOPS.replace("demand", "demand (t)"), fleet="name,capacity (kg) / van, / truck,9", capacity=5000)
    assert [each.capacity for each in instance.vehicle_types] == [5000, 5000]
    assert "read as 5,000 tonnes, in the unit of 'demand (t)'" in str(routing.solve(instance))


def test_depots_may_have_a_sheet_of_their_own(tmp_path):
    depots, customers = "Depot,y,x,closes,Phone / N,0,0,50,123 / S,0,100,,456", "name,x,y / a,3,4 / b,94,8"
    instance = routing.read(workbook(tmp_path, Depots=rows(depots), Customers=rows(customers)))
    assert (instance.labels, instance.depots.tolist(), instance.windows[0, 1]) == (("N", "S", "a", "b"), [0, 1], 50)
    assert routing.solve(instance).objective == 2 * 5 + 2 * 10
    assert routing.read(workbook(tmp_path, Depots=rows("name / b"), Customers=rows(customers))).labels == ("b", "a")


@pytest.mark.parametrize(
    ("depots", "cause"),
    [
        ("name,x,y / a,0,0", "row 2, column 'name': 'a' is also in"),
        ("name,x,y / N,0,0 / S,0,far", "row 3, column 'y'"),
        ("name,opens / N,0", "x and y, or lat and lon, are missing"),
        ("x,y / 0,0", "'name' is missing"),
        ("name,lat,lon / N,0,0", "kind of coordinates"),
        ("name,x,y,capacity / N,0,0,9", "--ignore capacity"),
    ],
)
def test_a_fault_among_the_depots_is_named_with_their_sheet(tmp_path, depots, cause):
    with pytest.raises(InputError, match=f"sheet 'Depots'.*{cause}"):
        routing.read(workbook(tmp_path, Depots=rows(depots), Customers=rows("name,x,y / a,3,4")))


def test_a_sheet_of_depots_that_cannot_be_read_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match="may give depots; give --ignore Depots"):
        routing.read(workbook(tmp_path, Depots=rows("Standort / Nord"), Customers=rows("name,x,y / a,3,4")))


def test_a_given_capacity_takes_the_unit_of_a_number_format(tmp_path):
    path = workbook(tmp_path, formats={"D3": '0 "t"'}, Stops=[rows(STOPS)[0], ["D", 0, 0], ["a", 1, 0, 2]])
    assert "read as 5,000 tonnes" in str(routing.solve(routing.read(path, capacity=5000)))


def test_a_vehicles_number_is_its_name_and_no_count(read):
    assert read(fleet="Truck number,Capacity / 101,10").vehicle_types == (Vehicle(1, 10, name="101"),)


def test_a_type_may_stand_on_several_rows(read):
    stops = "name,x,y,vehicle type / N,0,0, / S,0,9, / a,1,1,Van"
    instance = read(stops, fleet="type,depot,count / Van,N,2 / Van,S,1 / Truck,S,1")
    assert [(each.name, each.allowed) for each in instance.vehicle_types] == [
        ("Van #1", (2,)),
        ("Van #2", (2,)),
        ("Truck", ()),
    ]


def test_vehicles_on_the_depots_rows_are_their_own(read):
    instance = read("name,x,y,depot,vehicles / N,0,9,yes,2 / a,1,1,no, / S,0,0,yes,1")
    assert [(each.name, each.count, each.start) for each in instance.vehicle_types] == [("N", 2, 0), ("S", 1, 1)]


@pytest.mark.parametrize(
    "matrix",
    [
        WIDE,
        "From/To,D,A,b,elsewhere / D,0,1,-,7 / a,3,,4,7 / B,5,n/a,0,7",
        "from,to,distance / D,a,1 / a,D,3 / a,b,4 / b,D,5 / b,a,inf",
        "Origin,Destination,cost / D,a,1 / D,b, / a,D,3 / a,b,4 / b,D,5",
    ],
)
def test_a_matrix_is_matched_by_name_and_needs_no_coordinates(read, matrix):
    instance = read(NAMES, matrix=matrix)
    assert instance.distances.tolist() == ROADS
    assert routing.solve(instance).solution.routes == [[1, 2]]


def test_half_a_chart_is_mirrored_but_a_one_way_ring_is_not(read):
    assert read(NAMES, matrix=",D,a,b / D,0,1,2 / a,,0,3 / b,,,0").distances[2].tolist() == [2, 3, 0]
    assert read(NAMES, matrix=",D,a,b / D,0,1,2 / a,0,0,3 / b,0,0,0").distances[2].tolist() == [2, 3, 0]
    assert read(NAMES, matrix="from,to,km / D,a,1 / a,b,1 / b,D,1").distances[0].tolist() == [0, 1, math.inf]


def test_a_misspelt_stop_does_not_quietly_lose_its_roads(read):
    with pytest.raises(InputError, match="no stops are left out: 'aa'"):
        read(NAMES, matrix="from,to,km / D,aa,1 / a,b,1 / b,D,1")


def test_units_of_roads_reach_the_times_and_the_fleet(read):
    roads = "from,to,distance (m),time (s) / D,a,1500,90 / a,D,500,30"
    instance = read("name / D / a", matrix=roads, fleet="name,cost per km,max km / van,2,3")
    assert instance.travel_times.tolist() == [[0, 1.5], [0.5, 0]]
    assert (routing.solve(instance).objective, instance.vehicle_types[0].max_distance) == (4, 3000)
    assert read("name / D / a", matrix="from,to,distance (m) / D,a,1500", speed=90).drives(0, 1) == 1
    assert read("name / D / a", times="Times in seconds / ,D,a / D,0,90 / a,90,0").drives(0, 1) == 1.5
    assert read("name / D / H", times="hours,D,H / D,0,0.5 / H,0:45,0").travel_times.tolist() == [[0, 30], [45, 0]]


def test_a_table_of_times_overrules_those_beside_the_distances(read):
    instance = read("name / D / a", matrix="from,to,km,minutes / D,a,1,2", times="from,to,minutes / D,a,7")
    assert (instance.distances[0, 1], instance.travel_times[0, 1]) == (1, 7)


def test_one_workbook_reads_as_its_tables_do(tmp_path, read):
    fleet = "vehicle,count,capacity / van,2,5"
    sheets = {"Fleet": rows(fleet), "Time matrix": rows(WIDE), "Orders": rows(STOPS), "Distances": rows(WIDE)}
    one, other = routing.read(workbook(tmp_path, **sheets)), read(fleet=fleet, matrix=WIDE, times=WIDE)
    assert one.vehicle_types == other.vehicle_types == (Vehicle(2, 5, name="van"),)
    assert one.distances.tolist() == one.travel_times.tolist() == other.travel_times.tolist() == ROADS


def test_a_dataframe_of_roads_may_go_by_numbers():
    instance = routing.read(pd.DataFrame({"id": [0, 1, 2]}), matrix=pd.DataFrame(ROADS))
    assert instance.distances.tolist() == ROADS


def test_dataframes_and_vehicles_serve_as_tables():
    stops = pd.read_csv(io.StringIO(STOPS.replace(" / ", "\n")))
    matrix = pd.DataFrame(ROADS, index=stops.name.tolist(), columns=stops.name.tolist())
    instance = routing.read(stops, matrix=matrix, fleet=[Vehicle(1, 5, start="D", end=None, fixed_cost=10)])
    assert routing.solve(instance).objective == 10 + 1 + 4


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"fleet": "name,capacity,start / van,5,Dd"}, r"fleet.csv, line 2, column 'start'.*'Dd'"),
        ({"fleet": "name,capacity,start / van,5,a"}, "stops.csv, line 3.*depot must have no demand"),
        ({"fleet": "name,capacity,count / van,5,1.5"}, "fleet.csv, line 2.*not a whole number"),
        ({"stops": "name,x,y,due / D,0,0,18:00", "fleet": "name,shift start / van,8"}, "fleet.csv, line 2.*clock"),
        ({"fleet": "name,capacity,allowed / van,5,a;c"}, r"fleet.csv, line 2.*'c'"),
        ({"fleet": "name,capacity,speed / van,5,50 / truck,9,40"}, "fleet.csv, line 3.*alike in speed"),
        ({"fleet": "name,capacity,shift / van,5,8:00-12:00"}, "times need a speed"),
        ({"fleet": "name,capacity,volume capacity / van,5,9"}, "'volume capacity' is a capacity, but no column"),
        ({"fleet": "name,count / van,5"}, "demands but no capacity"),
        ({"fleet": "colour / red"}, "fleet.csv: no header row"),
        ({"matrix": ",D,a / D,0,1 / a,1,0"}, "matrix.csv: .*lacks 'b'"),
        ({"matrix": ",D,a,b / D,0,1,-1 / a,1,0,1 / b,1,1,0"}, "matrix.csv, line 2, column 'b'.*negative"),
        ({"matrix": "from,to,km / D,a,1 / D,b,1 / D,a,2"}, "matrix.csv, line 4.*second row"),
        ({"times": ",p,q / p,0,1 / q,1,0"}, "times.csv: no header row"),
    ],
)
def test_a_fault_is_named_with_its_file(read, tables, cause):
    with pytest.raises(InputError, match=cause):
        read(**tables, **({} if "fleet" in tables else {"capacity": 5}))


def test_the_command_takes_the_tables_and_writes_over_none(files, capsys):
    paths = files(stops=STOPS, fleet="name,capacity,fixed cost / van,5,100", matrix=WIDE, times=WIDE)
    command = ["routing", str(paths.pop("stops")), "--open", "--quiet", *(f"--{k}={v}" for k, v in paths.items())]
    assert main(command) == 0
    assert "1 vehicle, distance 5, cost 105" in capsys.readouterr().out
    assert main([*command, "--solution", str(paths["fleet"])]) == 2
