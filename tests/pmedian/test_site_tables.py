"""Capacities, fixed costs and loads in tables, and tables of sites."""

import json

import numpy as np
import pandas as pd
import pytest

from matheur import InputError, pmedian
from matheur.cli import main
from tests.sheets import csv_file, workbook

CUSTOMERS = "name,x,y,demand / a,0,0,4 / b,1,0,3 / c,9,0,2"
MATRIX = ",S,T,U / a,1,5,9 / b,2,4,9"
PAIRS = "customer,site,cost / a,S,1 / a,T,5 / b,S,2 / b,T,4"


@pytest.fixture
def read(tmp_path):
    def read(text, sites=None, **flags):
        beside = sites and csv_file(tmp_path, sites).rename(tmp_path / "sites.csv")
        return pmedian.read(csv_file(tmp_path, text), sites=beside, **flags)

    return read


def rows(text):
    return [line.split(",") for line in text.split(" / ")]


@pytest.mark.parametrize(
    ("text", "sites"),
    [
        ("name,x,y,Capacity,Opening cost / S,0,0,5,10 / T,1,0,unlimited,20", None),
        (CUSTOMERS, "Depot,X,Y,Max capacity,Cost / S,0,0,5,10 / T,1,0,inf,20"),
        (MATRIX, "site,capacity,rent / S,5,10 / T,no limit,20"),
        (PAIRS, "id,x,y,capacity,fixed cost / S,0,0,5,10 / T,0,0,inf,20"),
        ("customer,site,cost,capacity,fixed_cost / a,S,1,5,10 / a,T,5,unlimited,20", None),
        (CUSTOMERS, "depot id,depot x,depot y,beds,cost per year / S,0,0,5,10 / T,1,0,inf,20"),
        (CUSTOMERS, "site,site_x,site_y,cap,fee / S,0,0,5,10 / T,1,0,inf,20"),
        (",S,T / a,1,5 / Max load,5,inf / Annual rent,10,20", None),
        (",S,T / a,1,5 / Capacity,5,inf / Fixed cost,10,20", None),
    ],
)
def test_each_layout_gives_capacities_and_fixed_costs(read, text, sites):
    instance = read(text, sites)
    assert (instance.p, instance.site_labels) == (None, ("S", "T"))
    assert (instance.capacities.tolist(), instance.fixed_costs.tolist()) == ([5, np.inf], [10, 20])


def test_pairs_give_each_amount_on_any_of_its_rows(read):
    instance = read("customer,site,cost,demand,load,capacity,fixed_cost / a,S,1,2,7,9, / a,T,5,,,8,3 / b,S,2,1,6,,4")
    amounts = instance.demands, instance.loads, instance.capacities, instance.fixed_costs
    assert np.array(amounts).tolist() == [[2, 1], [7, 6], [9, 8], [4, 3]]


def test_a_load_alone_is_the_demand_unless_it_is_chosen(read):
    text = "x,y,load / 0,0,3 / 1,0,4"
    assert read(text, p=1).demands.tolist() == [3, 4]
    chosen = read(text, p=1, columns={"load": "load"}, ignore=[])
    assert (chosen.demands.tolist(), chosen.loads.tolist()) == ([1, 1], [3, 4])


def test_units_are_converted_between_the_tables(read):
    instance = read("x (m),y (m),demand (kg) / 0,0,700", "x (km),y (km),capacity (t) / 3,4,1.1", p=1)
    assert (instance.capacities.tolist(), instance.cost([0])) == ([1100], 700 * 5000)


def test_sites_without_coordinates_are_among_the_places(read):
    instance = read(CUSTOMERS, "site,capacity / c,9 / a,9", p=1)
    assert (instance.site_labels, instance.cost([0]), instance.cost([1])) == (("c", "a"), 60, 21)


def test_a_sheet_of_sites_is_found_and_may_be_ignored(tmp_path):
    path = workbook(tmp_path, Depots=rows("Ort,x,y,Platz / S,5,0,9"), Customers=rows(CUSTOMERS))
    instance = pmedian.read(path, 1, columns={"site": "Ort", "capacity": "Platz"})
    assert (instance.site_labels, instance.capacities.tolist(), instance.customers) == (("S",), [9], 3)
    assert pmedian.read(path, 1, ignore=["Depots"]).sites == 3
    assert pmedian.read(path, 1, ignore=["Customers", "Platz"]).customers == 1
    assert pmedian.read(workbook(tmp_path, Sites=rows(CUSTOMERS)), 1).customers == 3


def test_the_sheets_of_a_workbook_are_told_apart(tmp_path):
    places, depots = rows(CUSTOMERS), rows("name,capacity / a,9")
    assert (
        pmedian.read(workbook(tmp_path, Sites=places, Summary=rows(",2023,2024 / North,1,2 / South,3,4")), 1).sites == 3
    )
    assert pmedian.read(workbook(tmp_path, Schools=places, Depots=depots), 1).capacities.tolist() == [9]
    assert pmedian.read(workbook(tmp_path, Sites=rows("name,x,y / T,0,0"), Roads=rows(MATRIX)), 1).cost([0]) == 9
    for other in ({"Lager": depots}, {"Distances": rows(MATRIX)}):
        with pytest.raises(InputError, match=f"is not read.*--ignore {next(iter(other))}"):
            pmedian.read(workbook(tmp_path, Customers=places, **other), 1)


def test_frames_serve_as_both_tables():
    sites = pd.DataFrame({"x": [0, 5], "y": 0, "fixed_cost": [9, 1]})
    assert pmedian.solve(pmedian.read(pd.DataFrame({"x": [0], "y": [0]}), sites=sites)).objective == 6
    by_index = pd.DataFrame({"capacity": [10, 20]}, index=["T", "S"])
    assert pmedian.read(pd.DataFrame({"S": [1], "T": [2]}, ["a"]), 1, sites=by_index).site_labels == ("T", "S")


@pytest.mark.parametrize(
    ("text", "sites", "cause"),
    [
        ("name,x,y,capacity / a,0,0,5 / b,1,0,", None, "line 3, column 'capacity': the cell is empty"),
        (CUSTOMERS, "x,y,capacity / 0,0,-1", r"^\S*sites.csv, line 2, column 'capacity': -1 is negative"),
        (CUSTOMERS, "site,capacity / z,1", "line 2, column 'site': 'z' is not a place"),
        (CUSTOMERS, "lat,lon / 0,0", "the sites have lat and lon, but the customers x and y"),
        (CUSTOMERS, "site,x,y / S,0,0 / S,1,1", "line 3.*already on line 2"),
        (CUSTOMERS, "site,x,y,capacity / S,0,0,1 / Total,3,4,5", "row of totals"),
        ("x,y,demand (t/day),capacity (t/year) / 0,0,5,365", None, "are for different periods"),
        (CUSTOMERS, "this,that / 1,2", "sites.csv: no header row"),
        (MATRIX, "site,capacity / S,1 / V,1", "'V' is not a site in"),
        (f"{MATRIX} / capacity,1,1,1", "site,capacity / S,1", "both give capacities"),
        (f"{MATRIX} / must_open,,,yes", "site,capacity / S,1", "'U' is missing"),
    ],
)
def test_bad_tables_are_refused(read, text, sites, cause):
    with pytest.raises(InputError, match=cause):
        read(text, sites, p=1)


@pytest.mark.parametrize(
    ("text", "sites", "doubt"),
    [
        ("x,y,demand,Kapazität / 0,0,1,5", None, "--column 'capacity=Kapazität' or --ignore 'Kapazität'"),
        ("x,y,population,CAP / 0,0,1,500", None, "--column capacity=CAP or --ignore CAP"),
        (CUSTOMERS, "x,y,cost per unit / 1,1,3", "--ignore 'cost per unit'"),
        (CUSTOMERS, "site,Ost,Nord,capacity / a,1,1,3", "--ignore Ost --ignore Nord"),
        (f"{MATRIX} / Beds,1,1,1", None, "the row 'Beds' may be a customer.*--keep Beds"),
        ("x,y,capacity / 0,0,5", "x,y / 1,1", "'capacity' belongs in .*sites.csv; give --ignore customers:capacity"),
    ],
)
def test_what_may_be_a_capacity_is_not_left_out(read, text, sites, doubt):
    with pytest.raises(InputError, match=doubt):
        read(text, sites, p=1)


@pytest.mark.parametrize(
    ("text", "sites"),
    [
        ("name,x,y,demand (t),capacity / S,0,0,1, / T,1,1,2,7", None),
        (",S,T,demand (t) / a,1,2,3 / capacity,,7", None),
        ("customer,site,cost,demand (t),capacity / a,S,1,2, / a,T,1,2,7", None),
        ("x,y,demand (t) / 0,0,1", "site,x,y,capacity (kg) / S,0,0, / T,1,1,7"),
    ],
)
def test_a_given_capacity_fills_blank_ones_and_says_its_unit(read, text, sites):
    instance = read(text, sites, p=1, capacity=5000)
    assert instance.capacities.tolist() == [5000, 5000]
    assert "read as 5,000 tonnes, in the unit of 'demand (t)'" in str(pmedian.solve(instance))


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
@pytest.mark.parametrize("split", [False, True])
def test_a_solution_reads_back_after_the_rows_are_reordered(read, tmp_path, name, split):
    sites, flags = ["S,0,0,6", "T,9,0,6"], {"p": 2, "split": split}
    first = pmedian.solve(
        read(CUSTOMERS, " / ".join(["site,x,y,capacity", *sites]), **flags), solution_file=tmp_path / name
    )
    header, *customers = CUSTOMERS.split(" / ")
    turned = read(" / ".join([header, *customers[::-1]]), " / ".join(["site,x,y,capacity", *sites[::-1]]), **flags)
    again = pmedian.solve(turned, start=tmp_path / name)
    assert (again.trace[0].source, again.trace[0].objective) == ("start", pytest.approx(first.objective))


def test_the_command_gives_loads_and_shares(read, tmp_path, capsys, monkeypatch):
    read(CUSTOMERS, "site,x,y / S,0,0 / T,9,0", p=2)
    monkeypatch.chdir(tmp_path)
    flags = "-p 2 --sites sites.csv --capacity 6 --split --max-distance 8 --solution s.csv --json r.json --plot m.svg"
    assert main(["pmedian", "t.csv", *flags.split()]) == 0
    assert "site S: 2 customers, load 6 of 6" in capsys.readouterr().out
    assert "S: load 6 of 6" in (tmp_path / "m.svg").read_text() and "33%" in (tmp_path / "m.svg").read_text()
    table, solution = pd.read_csv("s.csv"), json.loads((tmp_path / "r.json").read_text())["solution"]
    assert table[["share", "site_load"]].to_numpy() == pytest.approx(np.array([[1, 6], [2 / 3, 6], [1 / 3, 3], [1, 3]]))
    assert (solution["assignment"], solution["loads"]) == ([0, 0, 1], pytest.approx([6, 3]))
