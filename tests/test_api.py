import numpy as np
import pytest

import matheur
from tests.oracles import scip_answer, toy


def test_check_names_each_fault(tmp_path):
    assert matheur.check(toy(), {"x": 4, "y": 0.5}).faults == (
        "y = 0.5 is not a whole number",
        "constraint r0 is broken by 0.5",
        "constraint r1 is broken by 1",
    )
    (tmp_path / "a.sol").write_text("=obj= 12\nx 3\n")
    assert "states an objective of 12" in matheur.check(toy(), tmp_path / "a.sol").faults[0]
    assert scip_answer(toy()) == ("optimal", matheur.check(toy(), [3, 1]).objective)


def test_a_result_is_a_table_in_a_notebook_in_which_names_stay_text():
    program = matheur.Program.from_arrays([1], [[1], [1]], [2, 0], [3, 1], row_names=["<b>a</b>", "b"])
    page = matheur.solve(program)._repr_html_()
    assert "<th>status</th>" in page and "&lt;b&gt;a&lt;/b&gt;" in page and "<b>" not in page


def test_a_tiny_model_starts_no_lane(monkeypatch):
    monkeypatch.setattr(matheur.Auto, "run", lambda *_: pytest.fail("a lane was started"))
    monkeypatch.setattr("matheur.mip.auto.tuning.TINY_SECONDS", 60)
    assert matheur.solve(matheur.Program.from_arrays([-1], upper=2.5, integrality=1)).objective == -2


@pytest.mark.parametrize("values", [{"x0": float("nan")}, [float("nan")], np.array([np.nan], dtype=np.float32)])
def test_check_does_not_take_nan_for_zero(values):
    assert matheur.check(matheur.Program.from_arrays([1]), values).faults == ("x0 is nan",)


def test_a_nan_in_a_solution_file_is_refused(tmp_path):
    (tmp_path / "s.json").write_text('{"format_version": 1, "solution": {"x0": NaN}}')
    with pytest.raises(matheur.InputError, match="NaN"):
        matheur.check(matheur.Program.from_arrays([1]), tmp_path / "s.json")


@pytest.mark.parametrize(("cost", "is_noted"), [(0, True), (1, False)])
def test_a_model_with_no_objective_says_so(cost, is_noted):
    result = matheur.solve(matheur.Program.from_arrays([cost], [[1]], 2, offset=5))
    assert any("no objective" in note for note in result.notes) == is_noted
