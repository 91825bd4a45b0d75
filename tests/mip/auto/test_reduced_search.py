"""All that speaks of the user's own model still works when the presolved one is searched."""

import os
from dataclasses import replace

import numpy as np
import pytest

import matheur
from matheur.analysis.analysis import ANALYSIS
from matheur.frontends.translation import as_model
from matheur.mip.auto import searcher, tuning
from matheur.mip.auto.reduced_search import presolved
from matheur.mip.subsolvers import highs_tree
from matheur.mip.subsolvers.sub_mip import submit
from tests.mip.lanes import lane_on
from tests.oracles import built, latin_square, lies, scip_answer

SHORT = {"workers": 1, "iterations": 40}
pytestmark = pytest.mark.usefixtures("without_highs_tree")


@pytest.fixture
def lots():
    model = built("lot_sizing", products=8, periods=10)
    return model, [(variable, 1) for variable in model.setup.values()]


@pytest.mark.parametrize("presolve", [True, False])
def test_presolve_can_be_turned_off(presolve):
    result = matheur.solve(latin_square(12), method=matheur.Auto(presolve=presolve), **SHORT)
    assert result.solution is not None and ("presolved" in result.details) == presolve


def test_presolve_must_be_true_or_false():
    with pytest.raises(matheur.InputError, match="presolve"):
        matheur.Auto(presolve="light")


def test_the_pool_and_each_callback_hold_solutions_of_the_users_model():
    program, seen = latin_square(14, seed=1), []
    result = matheur.solve(program, pool_size=4, callback=seen.append, workers=1, iterations=12)
    assert result.details["presolved"]["variables"] < program.size / 2 and len(result.pool) == 4
    assert not lies(program, result, *scip_answer(program))
    for each in [*result.pool, *seen]:
        assert (
            program.matrix @ each.solution.array == 1
        ).all() and program.cost @ each.solution.array == each.objective


def test_a_start_is_carried_down_at_no_loss(lots):
    with lane_on(lots[0]) as lane:
        submit(lane, lane.instance.integer.astype(float), "start")
        reduced = presolved(lane, horizon=60)
        assert reduced.is_behind
        reduced.catch_up(reduced.lane_for(lane))
        assert not reduced.is_behind and reduced.cost <= lane.search.cost * (1 + 1e-6)


def test_users_neighbourhoods_and_heuristics_see_their_own_variables(lots, monkeypatch):
    for quick_moves in ("COMPILED_MOVES", "LEARNING_MOVES"):  # which would have most of so short a run
        monkeypatch.setattr(searcher, quick_moves, {})
    (model, start), calls = lots, []
    best = matheur.solve(model, method="highs").solution

    def one_product(state):
        calls.append(state.solution[model.setup[0, 0]])
        return model.setup[int(state.rng.integers(8)), :]

    heuristics = {"mine": lambda _: [(variable, best[variable]) for variable in model.setup.values()]}
    result = matheur.solve(
        model, start=start, neighbourhoods=[one_product], heuristics=heuristics, workers=1, iterations=60
    )
    assert "presolved" in result.details and result.trace[0].source == "start"
    assert calls and set(calls) <= {0, 1} and result.contributions["mine"].calls
    assert all(result.solution[variable] == best[variable] for variable in model.setup.values())


def test_index_sets_follow_the_columns_that_survive(lots):
    with lane_on(lots[0]) as lane:
        reduced = presolved(lane, horizon=60)
        columns, inner = reduced.reduction.presolved.columns, reduced.lane_for(lane)
        pairs = list(zip(*(ANALYSIS.of(each.search, each.instance).axes for each in (lane, inner)), strict=True))
        assert len(pairs) == 2 and len(columns) < lane.instance.size
        for whole, part in pairs:
            places = np.unique(np.column_stack([whole[columns], part]), axis=0)
            assert len(places) == len(np.unique(part)) == len(np.unique(whole[columns]))


def test_a_reduced_solution_that_the_users_model_refuses_is_not_taken(monkeypatch):
    with lane_on(latin_square(12)) as lane:
        reduced = presolved(lane, horizon=60)
        values = np.round(lane.highs.solve(reduced.reduction.program, solutions=1).values)
        monkeypatch.setattr(type(reduced.reduction), "lifted", lambda *_: np.zeros(lane.instance.size))
        assert reduced.offer(values, "test") is None and reduced.best is lane.search.best is None


def test_the_search_goes_back_to_the_users_model_when_the_presolver_is_lost(monkeypatch):
    monkeypatch.setattr("matheur.highs.handle.Highs.postsolve", lambda *_: None)
    result = matheur.solve(latin_square(12), **SHORT)
    assert "presolved" in result.details and result.solution is not None


def test_a_recognised_problem_is_searched_beside_the_presolved_model(monkeypatch):
    monkeypatch.setattr(tuning, "LOOSE_MATCH_SHARE", 1e-3)
    monkeypatch.setattr(tuning, "MOST_LEFT_BY_PRESOLVE", 1.0)
    program = as_model(built("capital_budgeting")).program
    upper = np.where(np.arange(program.size) < 5, 0.0, program.upper)
    sizes = []

    def first_step(self, run):
        sizes.append(self.lane.instance.size)
        return False

    monkeypatch.setattr(searcher.Searcher, "step", first_step)
    result = matheur.solve(replace(program, upper=upper), workers=1, iterations=8)
    assert "recognised a knapsack" in result.notes[0]
    assert sizes[0] == result.details["presolved"]["variables"] < program.size and not result.solution.array[:5].any()


def test_lanes_on_a_cluster_send_solutions_of_the_users_model(cluster):
    home, program = os.getpid(), latin_square(12)

    class OnlyAway:
        def run(self, lane):
            if os.getpid() == home:
                lane.search.ended.wait()
            else:
                highs_tree.solve_whole = lambda *_, **__: None
                matheur.Auto().run(lane)

    result = matheur.solve(program, client=cluster, method=OnlyAway(), time_limit=300, callback=lambda _: True)
    assert result.trace[0].source.endswith("(cluster)") and (program.matrix @ result.solution.array == 1).all()
