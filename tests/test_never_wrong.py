"""Every method against SCIP on random small models."""

import pytest

import matheur
from matheur.mip.problem import MODELS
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
