"""What `help` and an unknown option show."""

import inspect
import pydoc
import re

import pytest

import matheur
from matheur import compare, gap, knapsack, pmedian, routing
from tests.conftest import ROOT

MANUAL = (ROOT / "docs" / "getting-started.md").read_text("utf-8")
SHARED = set(re.findall(r"^\| `(\w+)` \|", MANUAL.partition("## Options")[2].partition("\n## ")[0], re.MULTILINE))
OF_MODELS = {"maximize", "neighbourhoods", "heuristics", "load", "client", "encoding", "lazy", "duals"}
SOLVES = [matheur.solve, gap.solve, knapsack.solve, pmedian.solve, routing.solve]
PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (matheur, compare, gap, knapsack, pmedian, routing)
    for name in package.__all__
    if callable(getattr(package, name))
} | {"Program.from_arrays": matheur.Program.from_arrays}


def options_of(solve):
    return SHARED | (OF_MODELS if solve is matheur.solve else set())


@pytest.mark.parametrize("solve", SOLVES)
def test_help_shows_every_option_with_its_default_and_its_meaning(solve):
    page = pydoc.plain(pydoc.render_doc(solve))
    assert set(re.findall(r"(\w+)=", page[: page.index(")\n")])) == options_of(solve) and "time_limit=60.0" in page
    assert set(re.findall(r"^ {4}(\w+): ", page, re.MULTILINE)) - {"model", "instance"} == options_of(solve)


@pytest.mark.parametrize("solve", [*SOLVES, gap.front])
def test_an_unknown_option_is_answered_with_every_option(solve):
    with pytest.raises(matheur.InputError, match="did you mean 'time_limit'") as error:
        solve("never read", time_limt=1)
    assert set(str(error.value).partition("Choose from: ")[2].split(", ")) == options_of(solve)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_a_docstring_that_names_all_that_it_takes(name):
    thing = PUBLIC[name]
    assert thing.__doc__ and not thing.__doc__.startswith(f"{thing.__name__}(")  # as a dataclass makes up
    if isinstance(thing, type) and issubclass(thing, str):
        words = list(thing)
    else:
        words = [] if isinstance(thing, type) and issubclass(thing, Exception) else inspect.signature(thing).parameters
    assert [word for word in words if word[0] != "_" and not re.search(rf"\b{word}\b", thing.__doc__)] == []
