from dataclasses import replace

import numpy as np
import pytest

import matheur
from matheur import knapsack
from matheur.engine.registry import problem_named, problem_names
from matheur.frontends.translation import as_model
from matheur.knapsack.problem import PROBLEM
from matheur.mip.auto import tuning
from tests.oracles import built


@pytest.mark.parametrize(
    ("name", "sizes", "problem"),
    [
        ("assignment", {"tasks": 60}, "gap"),
        ("capital_budgeting", {}, "knapsack"),
        ("depot_location", {"places": 20, "p": 3}, "pmedian"),
        ("lot_sizing", {}, None),
        ("rostering", {}, None),
    ],
)
def test_a_problem_is_seen_through_its_side_constraints(name, sizes, problem):
    form = as_model(built(name, **sizes)).form
    guesses = {each: found for each in problem_names() if (found := problem_named(each).recognise(form))}
    assert list(guesses) == [problem] * bool(problem) and all(found.shift is None for found in guesses.values())


def test_auto_gives_a_recognised_problem_a_lane_and_says_so(without_highs_tree):
    model = knapsack.to_pyomo(knapsack.generate(200, 20, seed=1))
    result = matheur.solve(model, workers=1, callback=lambda _: True)
    assert "recognised as knapsack (" in result.notes[0] and result.contributions["knapsack"].improvements


def test_a_wrong_guess_gives_no_wrong_answer(monkeypatch, without_highs_tree, end_time_in):
    honest = PROBLEM.recognise

    def too_roomy(program):
        found = honest(program)
        loose = knapsack.Instance(found.instance.profits, found.instance.weights, 2 * found.instance.capacities)
        return replace(found, instance=loose, shift=None)

    monkeypatch.setattr(PROBLEM, "recognise", too_roomy)
    instance = knapsack.generate(200, 20, seed=1)
    result = matheur.solve(knapsack.to_pyomo(instance), workers=1, time_limit=20, callback=lambda _: end_time_in(3))
    assert "side constraints" in result.notes[0] and result.status == "feasible"
    assert np.all(instance.weights @ result.solution.array <= instance.capacities)


def test_a_budget_is_priced_until_the_compiled_search_keeps_it(monkeypatch, without_highs_tree):
    monkeypatch.setattr(tuning, "LEAST_PRICED_SECONDS", 1000.0)  # each round then ends by a proof
    model = built("depot_location", places=30, p=4)
    best = round(matheur.solve(model, method="highs").objective)
    result = matheur.solve(model, workers=1, time_limit=1000, target=1.03 * best)
    assert result.trace[-1].source == "pmedian" and result.bound <= best <= result.objective
