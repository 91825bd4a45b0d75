"""No output takes the place of a file that the instance came from."""

import copy
import os
import shutil

import pytest

import matheur
from matheur import InputError, gap, knapsack, pmedian, routing
from matheur.cli import main
from matheur.compare.digest import digest
from tests.conftest import ROOT

SAMPLES = [
    (matheur, "lot-sizing.lp"),
    (gap, "gap-workshop.csv"),
    (gap, "gap-d5x40.txt"),
    (knapsack, "knapsack-projects.csv"),
    (pmedian, "pmedian-roads.txt"),
    (routing, "routing-60.vrp"),
    (routing, "routing-fleet.xlsx"),
]
STOPS = "name,x,y\ndepot,0,0\na,1,0\n"
SIDE_FILES = [
    (routing, "fleet", "vehicle,count\nvan,1\n", {}),
    (routing, "matrix", ",depot,a\ndepot,0,1\na,1,0\n", {}),
    (routing, "times", ",depot,a\ndepot,0,1\na,1,0\n", {}),
    (pmedian, "sites", "site,x,y\ns,0,0\n", {"p": 1}),
]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def assert_refused(package, instance, output):
    before = output.read_bytes()
    with pytest.raises(InputError, match="the input is read from this file"):
        package.solve(instance, solution_file=output, iterations=1, workers=1)
    assert output.read_bytes() == before


@pytest.mark.parametrize(("package", "name"), SAMPLES)
def test_a_solve_does_not_overwrite_the_file_that_it_reads(here, package, name):
    shutil.copy(ROOT / "instances" / name, name)
    assert_refused(package, name, here / name)


@pytest.mark.parametrize(("package", "name"), SAMPLES[1:])
def test_nor_the_file_of_an_instance_read_earlier_and_elsewhere(here, monkeypatch, package, name):
    shutil.copy(ROOT / "instances" / name, name)
    instance = copy.deepcopy(package.read(name))
    monkeypatch.chdir(ROOT)
    assert_refused(package, instance, here / name)
    assert digest(package.read(here / name)) == digest(package.read(ROOT / "instances" / name))


def test_nor_a_python_model(here):
    (here / "m.py").write_text("import matheur\ndef build(): return matheur.Program.from_arrays([1])\n")
    assert_refused(matheur, "m.py", here / "m.py")


@pytest.mark.parametrize(("package", "keyword", "text", "more"), SIDE_FILES)
def test_nor_a_table_beside_the_main_one(here, package, keyword, text, more):
    (here / "stops.csv").write_text(STOPS)
    (here / "side.csv").write_text(text)
    assert_refused(package, package.read("stops.csv", **{keyword: "side.csv"}, **more), here / "side.csv")
    words = [package.__name__.removeprefix("matheur."), "stops.csv", f"--{keyword}", "side.csv", *["-p1"] * len(more)]
    assert main([*words, "--iterations", "1", "--json", "side.csv"]) == 2 and (here / "side.csv").read_text() == text


@pytest.mark.parametrize("link", [os.link, *[os.symlink] * (os.name == "posix")])
def test_nor_the_same_file_under_another_name(here, link):
    shutil.copy(ROOT / "instances" / "knapsack-projects.csv", "k.csv")
    link("k.csv", "other.csv")
    assert_refused(knapsack, "k.csv", here / "other.csv")
    assert main(["knapsack", "k.csv", "--json", "other.csv"]) == 2


def test_the_start_may_be_the_solution_file(here):
    (here / "m.lp").write_text("max\n x\nst\n x <= 3\nend\n")
    (here / "plan.sol").write_text("x 1\n")
    matheur.solve("m.lp", start="plan.sol", solution_file="plan.sol")
    assert (here / "plan.sol").read_text() == "=obj= 3.0\nx 3\n"
