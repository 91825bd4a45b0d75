"""How one solver is run inside its own process."""

import pytest

import matheur
from matheur.compare import solvers
from matheur.frontends.translation import as_model
from matheur.mip.problem import MODELS
from tests.oracles import toy


@pytest.mark.parametrize(("recognize", "expected"), [(True, {"gap", "knapsack", "pmedian"}), (False, set())])
def test_what_recognition_may_need_is_compiled_before_the_run_can_be_overdue(monkeypatch, recognize, expected):
    events = []
    monkeypatch.setattr(solvers, "ensure_compiled", events.append)
    method, options = matheur.Auto(recognize=recognize), {"workers": 1}
    solvers.run_solver(MODELS, as_model(toy()), method, options, lambda: events.append("began"))
    assert events.pop() == "began" and set(events) - {"mip"} == expected
