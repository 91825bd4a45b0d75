"""Users' neighbourhoods and heuristics."""

import numpy as np
import pytest

import matheur
from tests.oracles import built

ONLY_OWN = {"method": matheur.LNS([]), "workers": 1, "iterations": 8}


@pytest.fixture
def lots():
    model = built("lot_sizing", products=5, periods=8)
    return model, [(variable, 1) for variable in model.setup.values()]


def test_a_neighbourhood_of_pyomo_variables_is_used_and_credited(lots):
    model, start = lots

    def one_product(state):
        assert state.objective > 0 and state.solution[model.setup[0, 0]] in (0, 1)
        return model.setup[int(state.rng.integers(5)), :]

    assert (
        matheur.solve(model, start=start, neighbourhoods=[one_product], **ONLY_OWN).contributions["one_product"].gain
        > 0
    )


def test_a_heuristic_may_propose_some_variables_only(lots):
    model, start = lots
    best = matheur.solve(model, method="highs").solution
    proposal = [(variable, best[variable]) for variable in model.setup.values()]
    result = matheur.solve(model, start=start, heuristics={"mine": lambda _: proposal}, **ONLY_OWN)
    assert result.trace[-1].source == "mine"


@pytest.mark.parametrize(
    ("kind", "function", "message"),
    [
        ("neighbourhoods", lambda _: 1 / 0, "raised ZeroDivisionError"),
        ("neighbourhoods", lambda _: ["nothing"], "unknown variable 'nothing'"),
        ("heuristics", lambda _: "a plan", "cannot be used"),
        ("heuristics", lambda _: {"setup[0,0]": np.inf}, "not a finite number"),
        ("heuristics", lambda state: 0 * state.solution.array, "is not a solution: constraint balance"),
    ],
)
def test_a_function_that_fails_is_reported_and_the_incumbent_kept(lots, kind, function, message):
    model, start = lots
    result = matheur.solve(model, start=start, **{kind: {"mine": function}}, **ONLY_OWN)
    assert result.trace[-1].source == "start" and any(
        note.startswith("mine") and message in note for note in result.notes
    )
