"""Any name comes back from a solution file as it went in."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import matheur
from matheur.api import MODELS
from matheur.frontends.model import Model, Values

AWKWARD = [" a", "a", "a ", "a\nb 7", "a\rb", "\x00", "\x1a", "\x1b[2J", "=obj=", "=OBJ= 1", "a\u00a0b", "a b", "a\tb"]
AWKWARD += ["\u2212", "-", "é", "e\u0301", "\ufeffa", "\u2028", '"a"', '" a"', '"', "'=1", "=1", "1.0", "007", "{", "#"]
AWKWARD += ["objective value:", "solution status", "solution status: x", "# objective value", "# x", "Model status"]
AWKWARD += ["a (obj:1)", "variable", "value", "total", "a;b", "a,b", "a|b", "format_version", "\ud800", "#N/A"]


@pytest.mark.parametrize("kind", ["sol", "csv", "xlsx", "json"])
@example(names=AWKWARD)
@given(names=st.lists(st.text(min_size=1, max_size=4) | st.sampled_from(AWKWARD), min_size=1, max_size=5, unique=True))
def test_check_reads_what_was_written(tmp_path, kind, names):
    values = np.arange(1.0, len(names) + 1)
    program = matheur.Program.from_arrays(values, lower=values, upper=values, names=names)
    model, path = Model(program), tmp_path / f"plan.{kind}"
    MODELS.write_solution(model, Values(model, values), path)
    assert matheur.check(program, path) == matheur.Check(values @ values, ())


def test_only_names_that_need_quotes_get_them(tmp_path):
    program = matheur.Program.from_arrays([1, 1, 1, 1], lower=1, names=["x[a b]", "größe", " y", "=obj="])
    matheur.solve(program, solution_file=tmp_path / "a.sol")
    assert (tmp_path / "a.sol").read_text("utf-8") == '=obj= 4.0\nx[a b] 1\ngröße 1\n" y" 1\n"=obj=" 1\n'


def test_quotes_that_an_earlier_release_wrote_are_part_of_the_name(tmp_path):
    (tmp_path / "a.sol").write_text('=obj= 2.0\n"a" 1\n')
    assert matheur.check(matheur.Program.from_arrays([1, 2], names=["a", '"a"']), tmp_path / "a.sol")
