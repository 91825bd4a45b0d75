"""Every method against SCIP on random small models."""

import threading

import highspy
import numpy as np
import pytest

import matheur
from matheur.api import MODELS
from matheur.mip.auto import tuning
from matheur.mip.auto.general_search import GeneralSearch
from tests.oracles import lies, random_model, scip_answer

METHODS = {**MODELS.methods, "exact": matheur.LocalBranching(radius=2, exact=True)}
COMPLETE = ("auto", "highs", "exact")


def wrong_answers(seed):
    program = random_model(seed)
    status, optimum = scip_answer(program)
    wrong = []
    for name, method in METHODS.items():
        iterations = 500 if name in COMPLETE else 4
        result = matheur.solve(program, method=method, iterations=iterations, workers=1, seed=seed, time_limit=20)
        wrong += [f"model {seed}, {name}: {lie}" for lie in lies(program, result, status, optimum)]
        if name in COMPLETE and result.status != status:
            wrong.append(f"model {seed}, {name}: {result.status}, but it could have shown {status}")
    return wrong


@pytest.mark.parametrize("first", range(0, 200, 20))
def test_no_method_says_anything_false(first):
    assert [lie for seed in range(first, first + 20) for lie in wrong_answers(seed)] == []


def test_the_random_models_have_every_status():
    assert {scip_answer(random_model(seed))[0] for seed in range(60)} == {"optimal", "infeasible", "unbounded"}


def fate_in_presolve(program):
    """What plain HiGHS's presolve makes of it, and whether that moves the objective's constant."""
    highs, matrix = highspy.Highs(), program.matrix
    highs.silent()
    shape = program.size, program.height, matrix.nnz, int(highspy.MatrixFormat.kRowwise), -1 if program.maximize else 1
    sides = program.lower, program.upper, program.row_lower, program.row_upper
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    highs.passModel(*shape, 0.0, program.cost, *sides, *entries, program.integer.astype(np.int32))
    highs.presolve()
    fate = highs.getModelPresolveStatus().name
    return "shifted" if fate == "kReduced" and highs.getPresolvedLp().offset_ else fate


@pytest.mark.parametrize("fate", ["kReducedToEmpty", "kInfeasible", "kUnboundedOrInfeasible", "shifted", "kReduced"])
@pytest.mark.parametrize("workers", [1, 2])
def test_the_search_of_the_presolved_model_says_nothing_false(fate, workers, without_highs_tree, monkeypatch):
    monkeypatch.setattr(tuning, "HEAD_START", 0.0)
    models = (model for model in map(random_model, range(5000)) if model.integer.any())
    wrong, presolved, missed = [], 0, 0
    for seed, program in zip(range(12), (model for model in models if fate_in_presolve(model) == fate), strict=False):
        status, optimum = scip_answer(program)
        # Which lane spends the iterations is luck, so with two the optimum ends the solve.
        stop = (
            {"target": optimum + (-1e-5 if program.maximize else 1e-5)} if optimum is not None and workers > 1 else {}
        )
        with monkeypatch.context() as patch:
            hold_lanes_until_presolved(patch)
            result = matheur.solve(program, workers=workers, seed=seed, **(stop or {"iterations": 25}))
        wrong += lies(program, result, status, optimum)
        presolved += "presolved" in result.details
        missed += status == "optimal" and result.objective != pytest.approx(optimum, abs=1e-4)
    assert seed == 11 and wrong == []
    assert not missed and (presolved or "Infeasible" in fate)


def hold_lanes_until_presolved(monkeypatch):
    """Or another lane could end the solve on the user's own model."""
    presolve, search = GeneralSearch._presolve, GeneralSearch._search
    presolved = threading.Event()
    monkeypatch.setattr(GeneralSearch, "_presolve", lambda own: (presolve(own), presolved.set()))
    monkeypatch.setattr(GeneralSearch, "_search", lambda own, run: presolved.wait() and search(own, run))
