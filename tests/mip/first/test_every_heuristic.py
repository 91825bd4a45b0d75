"""Each first heuristic alone, on the kind of model that it is for."""

import numpy as np
import pytest

from matheur.frontends.translation import as_model
from matheur.mip.auto.first_heuristics import FirstHeuristics
from matheur.mip.first import diving
from matheur.mip.first.fix_and_propagate import FixAndPropagate
from matheur.mip.first.fixing_orders import WITH_LP, WITHOUT_LP
from matheur.mip.first.learning import Learner
from matheur.mip.subsolvers import lp_dive
from matheur.mip.subsolvers.root_lp import relaxation
from tests.mip.lanes import lane_on
from tests.oracles import built, crew_pairings, flights_alone, latin_square, scip_answer, unit_commitment


def fix_and_propagate(lane):
    fixing = FixAndPropagate(lane)
    for _ in WITHOUT_LP:
        fixing.attempt()


def follow_the_lp(lane):
    fixing = FixAndPropagate(lane)
    for plan in WITH_LP:
        fixing.follow(plan(fixing.planner, relaxation(lane).values))


def learn(lane):
    Learner(lane).attempt(20.0, lambda: None)


def dive_by_the_tree(lane):
    diving.dive(lane, relaxation(lane), lane.instance.size, 5.0)


def dive_by_highs(lane):
    size = lane.instance.size
    lp_dive.dive(lane, np.arange(size), np.zeros(size), "dive", 5.0, np.inf)


@pytest.mark.parametrize("heuristic", [fix_and_propagate, follow_the_lp, learn, dive_by_the_tree, dive_by_highs])
@pytest.mark.parametrize("model", [latin_square(10), unit_commitment(20, 24)], ids=["puzzle", "unit commitment"])
def test_a_heuristic_finds_a_solution_and_claims_no_proof(heuristic, model):
    with lane_on(model) as lane:
        heuristic(lane)
        assert lane.search.best is not None and not lane.search.done


@pytest.mark.parametrize("plan", WITHOUT_LP + WITH_LP)
def test_a_plan_orders_each_integer_once_and_wants_a_finite_value(plan):
    with lane_on(built("rostering")) as lane:
        planner = FixAndPropagate(lane).planner
        order, wanted = plan(planner, relaxation(lane).values) if plan in WITH_LP else plan(planner)
        assert np.array_equal(np.sort(order), lane.instance.integers) and np.isfinite(wanted).all()


@pytest.mark.parametrize("seed", range(3))
def test_learning_runs_a_mixed_model_down_to_its_optimum_and_still_claims_no_bound(seed):
    model = unit_commitment(4, 4, seed)
    with lane_on(model) as lane:
        learner = Learner(lane)
        learner.attempt(20.0, lambda: None)
        learner.improve(lane.search.best, 1000.0)
        assert learner.exhausted and lane.search.bound == -np.inf
        assert lane.search.cost == pytest.approx(scip_answer(model)[1], rel=0.003)


def test_a_leap_gains_much_and_an_impossible_aim_proves_nothing():
    model = as_model(built("set_covering", skills=30, crews=80)).program
    with lane_on(model) as lane:
        first = lane.search.offer(np.ones(lane.instance.size), "start")
        assert Learner(lane).leap(2.0).cost <= 0.9 * first.cost
        assert lane.search.bound == -np.inf and lane.search.cost >= scip_answer(model)[1] - 1e-6


def test_the_learning_search_mends_a_rounding_of_the_lp_even_beside_a_solution(monkeypatch):
    monkeypatch.setattr(FixAndPropagate, "follow", lambda *_: None)
    program = crew_pairings()
    with lane_on(program) as lane:
        start = lane.search.offer(flights_alone(program), "start")
        FirstHeuristics(lane, {}).round_from(relaxation(lane))
        assert lane.search.cost < start.cost and lane.search.best.source == "learning"
