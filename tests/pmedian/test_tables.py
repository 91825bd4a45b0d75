import numpy as np
import pandas as pd
import pytest

from matheur import InputError, pmedian
from tests.sheets import csv_file, workbook

PLACES = "a,0,0,1 / b,1,0,1 / c,10,0,100"


@pytest.fixture
def read(tmp_path):
    return lambda text, p=1, **flags: pmedian.read(csv_file(tmp_path, text), p, **flags)


def costs(instance):
    return [instance.nearest(np.array([site]))[0].tolist() for site in range(instance.sites)]


@pytest.mark.parametrize("header", ["population", "Demand (t)", "Population 2024", "No. of households", "Weights"])
def test_a_demand_by_any_usual_header_weighs_its_place(read, header):
    result = pmedian.solve(read(f"name,x,y,{header} / {PLACES}"))
    assert (result.objective, result.solution.labels) == (19, ("c",))


def test_a_postcode_is_no_demand(read):
    result = pmedian.solve(read(f"name,x,y,postcode / {PLACES}"))
    assert (result.objective, result.solution.labels, result.details["left_out"]) == (10, ("b",), ["postcode"])


@pytest.mark.parametrize(
    "text",
    [
        ",S,T / a,1,4 / b,,3",
        "Travel times /  / Customer,S,T / a,1,4 / b,-,3",
        "from\\to;S;T / a;1;4 / b;inf;3",
        "S,T,Customer / 1,4,a / ,3,b",
        ",S,T / ,km,km / a,1,4 / b,,3",
        ",customer,Region,S,T / 0,a,north,1,4 / 1,b,south,,3",
        "Customer,Sites,Sites / ,S,T / a,1,4 / b,,3",
        "origin,destination,value / a,S,1 / a,T,4 / b,T,3",
        "To,From,Travel time (min) / S,a,1 / T,a,4 / T,b,3",
    ],
)
def test_a_matrix_wide_or_long(read, text):
    instance = read(text)
    assert (instance.customer_labels, instance.site_labels) == (("a", "b"), ("S", "T"))
    assert costs(instance) == [[1, np.inf], [4, 3]]


def test_a_wide_matrix_may_carry_demands_and_rules(read):
    instance = read("Town,Site 1,Site 2,Population / a,1,4,7 / b,2,3,8 / must open,,yes")
    assert (instance.demands.tolist(), instance.must_open.tolist(), instance.sites) == ([7, 8], [1], 2)


def test_a_wide_matrix_in_a_dataframe_or_a_workbook(tmp_path):
    frame = pd.DataFrame([[1, 4], [None, 3]], index=["a", "b"], columns=["S", "T"])
    frame.to_excel(tmp_path / "t.xlsx", startrow=2, startcol=1)
    frame.to_csv(tmp_path / "t.csv")
    for source in (frame, tmp_path / "t.xlsx", pd.read_csv(tmp_path / "t.csv")):
        assert costs(pmedian.read(source, 1)) == [[1, np.inf], [4, 3]]


@pytest.mark.parametrize("text", [",a,b,c / a,,1,2 / b,,,3 / c,,,", "from,to,km / a,b,1 / a,c,2 / b,c,3"])
def test_a_chart_that_gives_each_pair_once_is_completed(read, text):
    assert costs(read(text)) == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_customers_and_sites_that_share_numbers_stay_apart(read):
    assert costs(read("customer,site,cost / 1,2,5 / 2,1,6", p=2)) == [[5, np.inf], [np.inf, 6]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,ost,nord / a,1,2", "no header row.*--column customer=HEADER"),
        ("customer,x,demand / a,1,2", "no header row"),
        (",S,T / a,1,four", "line 2, column 'T': 'four' is not a number"),
        (",S,T,s / a,1,2,3", "'s' stands twice"),
        (",S,T / a,1,2 / a,2,3", "line 3.*already on line 2"),
        (",S,T / a,1,2 / Demand,20,30", "line 3.*would pass for a customer"),
        (",S,T,Capacity / a,1,2,3", "'Capacity' would pass for a site"),
        (",S,T / a,1,2 / Average,5,9 / b,4,4", "line 3.*row of totals"),
        (",Customer 1,Customer 2 / Site 1,1,2 / Site 2,1,2", "transpose it"),
        (",Leeds,York / leeds,,2 / York,2,", "'Leeds' is nearly 'leeds'"),
        ("S1,S2,S3 / 1,2,3 / 4,5,6", "no header row"),
    ],
)
def test_what_is_no_clean_matrix_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_column_down_the_side_may_be_named(read):
    assert costs(read("Ort,X,Y / a,1,2", columns={"customer": "Ort"})) == [[1], [2]]


def test_a_sheet_that_may_hold_the_demands_is_not_left_out(tmp_path):
    path = workbook(tmp_path, km=[[None, "S", "T"], ["a", 1, 2]], towns=[["town", "population"], ["a", 9]])
    with pytest.raises(InputError, match="the sheet 'towns' is not read, but may give demand; give --ignore towns"):
        pmedian.read(path, 1)


def test_a_solution_stored_by_position_opens_though_the_names_are_now_read(read, tmp_path):
    (tmp_path / "old.csv").write_text("customer,site,distance,demand\n0,1,1,1\n1,1,0,1\n")
    result = pmedian.solve(read("Site ID,x,y / 1,0,0 / 2,1,0"), start=tmp_path / "old.csv", time_limit=0)
    assert result.solution.labels == ("2",)


@pytest.mark.parametrize("columns", [None, ["S1", "S2"]])
def test_a_dataframe_that_is_all_matrix_loses_no_site(columns):
    assert costs(pmedian.read(pd.DataFrame([[1, 4], [2, 3], [5, 6]], columns=columns), 1)) == [[1, 2, 5], [4, 3, 6]]


def test_customer_1_is_not_site_1(read):
    assert costs(read("customer,1,2 / 1,,4 / 2,5,", p=2)) == [[np.inf, 5], [4, np.inf]]


def test_coordinates_and_postcodes_do_not_pass_for_sites(read):
    text = "customer,Breite,Laenge / a,52.5,13.4"
    with pytest.raises(InputError, match="--column lat=Breite --column lon=Laenge or --column customer=customer"):
        read(text)
    assert read(text, columns={"lat": "Breite", "lon": "Laenge"}).site_labels == ("a",)
    assert read(",Postcode,S,T / a,10115,1,2").site_labels == ("S", "T")


def test_a_customer_named_like_an_amount_can_be_confirmed(read):
    assert read(",S,T / a,1,2 / Cost Cutter,3,4", keep=["Cost Cutter"]).customers == 2


def test_places_with_loosely_named_columns_stay_places(read):
    text = "name,x,y,demand,client,warehouse,value / a,0,0,1,K,W,5 / b,3,4,1,K,V,6"
    assert read(text, ignore=["value"]).site_labels == ("a", "b")
