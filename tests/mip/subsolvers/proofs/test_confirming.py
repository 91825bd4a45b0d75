import math
from dataclasses import replace

import numpy as np
import pytest

import matheur
from matheur import Program
from matheur.api import MODELS
from matheur.gap.methods import auto as gap_auto
from matheur.highs.handle import Effort, Ending, Highs, Outcome
from matheur.mip.subsolvers import whole_model
from matheur.mip.subsolvers.proofs import confirming
from matheur.mip.subsolvers.proofs.guard_branching import GuardBranching
from matheur.pmedian.methods import auto as pmedian_auto
from matheur.pmedian.methods.capacitated import schedule as capacitated_schedule
from tests import risky_problems
from tests.exact import exact_answer
from tests.oracles import lies, random_model, scip_answer, toy, unit_commitment
from tests.risky_models import SHAPES, judged, risky_model


def one_or_the_other(big, costs, mix, sides):
    """Of each u and its v, only one may be positive."""
    one, none = np.eye(3), np.zeros((3, 3))
    matrix = np.block([[np.array(mix), one, none], [one, none, -big * one], [none, one, big * one]])
    lower, upper, is_switch = [*sides, *[-np.inf] * 6], [*sides, 0, 0, 0, big, big, big], np.arange(9) >= 6
    return Program.from_arrays(
        [*costs, 0, 0, 0], matrix, lower, upper, upper=np.where(is_switch, 1, np.inf), integrality=is_switch
    )


SEEMS_INFEASIBLE = one_or_the_other(1e7, [2, 2, 6, 1, 7, 7], [[-3, -4, -3], [2, 2, -3], [-1, 3, 0]], [-20, 17, 8])
SEEMS_DEARER = one_or_the_other(1e10, [4, 5, 1, 3, 5, 5], [[3, 1, -4], [0, 2, -1], [-3, -4, 3]], [6, -3, -16])


@pytest.mark.parametrize(("program", "optimum"), [(SEEMS_INFEASIBLE, 425 / 3), (SEEMS_DEARER, 748 / 15)])
@pytest.mark.parametrize("options", [{}, {"method": "highs"}, {"workers": 1, "iterations": 99}, {"lazy": lambda _: []}])
def test_models_that_mislead_highs_get_their_true_optimum(program, optimum, options):
    result = matheur.solve(program, **options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("shape", range(len(SHAPES)), ids=[shape.__name__ for shape in SHAPES])
def test_each_shape_is_proven_and_truly(shape):
    assert [judged(shape + len(SHAPES) * number) for number in range(10)] == [([], True)] * 10


@pytest.mark.parametrize("seed", [1018096, 1048516])
def test_large_weights_that_nearly_tie_mislead_highs_too(seed):
    assert judged(seed) == ([], True)


@pytest.mark.parametrize("method", MODELS.methods)
def test_no_method_says_anything_false_of_a_risky_model(method):
    for seed in range(len(SHAPES)):
        assert judged(seed, method=method, workers=1, iterations=4)[0] == [], seed


def test_the_exact_oracle_agrees_with_scip_on_ordinary_models():
    programs = [replace(each, lower=np.maximum(each.lower, -50)) for each in map(random_model, range(60))]
    programs = [each for each in programs if np.prod((each.upper - each.lower + 1)[each.integer]) < 200]
    answers = [exact_answer(each) for each in programs]
    assert answers == [pytest.approx(scip_answer(each), abs=1e-5) for each in programs]
    assert {status for status, _ in answers} == {"optimal", "infeasible", "unbounded"}


@pytest.fixture
def lying_highs(monkeypatch):
    """At these efforts, HiGHS calls every risky model infeasible."""
    efforts, solve = set(), Highs.solve

    def lying(self, program, **settings):
        is_lie = program.is_risky and settings.get("effort") in efforts
        return Outcome(Ending.INFEASIBLE) if is_lie else solve(self, program, **settings)

    monkeypatch.setattr(Highs, "solve", lying)
    return efforts


def test_branching_needs_no_true_word_of_highs_on_a_risky_model(lying_highs):
    lying_highs.update(Effort)
    assert [judged(seed) for seed in range(2 * len(SHAPES))] == [([], True)] * 2 * len(SHAPES)


@pytest.mark.parametrize("shape", range(4), ids=[shape.__name__ for shape in risky_problems.SHAPES])
def test_the_problems_do_not_take_highs_at_its_word_on_a_risky_instance(shape, monkeypatch):
    solve, confirm, confirmed = Highs.solve, confirming.ConfirmedSolve._confirm, []

    def lying(self, program, **settings):
        lie = Outcome(Ending.LIMIT) if settings.get("effort") is Effort.CAREFUL else Outcome(Ending.OPTIMAL, bound=1e30)
        return lie if program.is_risky else solve(self, program, **settings)

    monkeypatch.setattr(confirming.ConfirmedSolve, "_confirm", lambda *given: confirmed.append(confirm(*given)))
    monkeypatch.setattr(Highs, "solve", lying)
    monkeypatch.setattr(gap_auto, "fits_a_tree", lambda _: False)
    monkeypatch.setattr(pmedian_auto, "_BRANCHING_P", -1)
    monkeypatch.setattr(capacitated_schedule, "branch_and_bound", lambda *_: iter(()))
    for seed in range(shape, 40, 4):
        assert risky_problems.judged(seed, workers=1, iterations=300)[0] == [], seed
    assert confirmed


@pytest.mark.parametrize(("liars", "status"), [([Effort.FULL], "optimal"), ([Effort.FULL, Effort.PRECISE], "feasible")])
def test_without_branching_a_proof_takes_two_solves(liars, status, lying_highs, monkeypatch):
    lying_highs.update(liars)
    monkeypatch.setattr(GuardBranching, "run", lambda *_: None)
    never_cut = Program.from_arrays(
        [0, 0, 1],
        [[1, -1, 0], [1, 0, -1e6]],
        [3, -np.inf],
        [np.inf, 0],
        upper=[np.inf, np.inf, 5],
        integrality=[0, 0, 1],
    )
    monkeypatch.setattr(confirming, "tightened", lambda program, _: program)
    result = matheur.solve(never_cut, method="highs")
    assert (result.status, result.objective) == (status, 1)
    assert any("could not be confirmed" in note for note in result.notes) == (status == "feasible")


def test_a_gap_is_met_by_a_confirmed_bound():
    program = risky_model(4)
    result = matheur.solve(program, gap=0.5)
    assert result.gap <= 0.5 and lies(program, result, *exact_answer(program)) == []


@pytest.mark.parametrize(("side", "status"), [(5, "unbounded"), (-5, "infeasible")])
def test_a_ray_makes_a_risky_model_unbounded_only_if_it_has_a_solution(side, status):
    rows = [[0, 1, -1e9], [0, 1, 0]]
    program = Program.from_arrays(
        [-1, 0, 1], rows, [-np.inf, side], [0, side], upper=[np.inf, np.inf, 1], integrality=[0, 0, 1]
    )
    assert matheur.solve(program).status == status


def test_a_slip_that_a_chain_of_ms_makes_large_is_no_solution():
    rows = [[1, -1e5, 0], [0, 1, -1e5]]
    bounds = {"lower": [0.05, 0, 0], "upper": [np.inf, np.inf, 1], "integrality": [0, 0, 1]}
    assert matheur.solve(Program.from_arrays([1, 0, 9], rows, row_upper=0, **bounds)).objective == pytest.approx(9.05)


def test_a_big_m_does_not_widen_the_tolerance_of_its_row():
    program = Program.from_arrays([1, 0], [[1, 1e10]], row_upper=1e10 + 3, upper=[9, 1], integrality=[0, 1])
    assert matheur.check(program, [3, 1]) and not matheur.check(program, [3.00005, 1])


def test_a_well_scaled_model_pays_for_no_confirmation(monkeypatch):
    monkeypatch.setattr(whole_model, "ConfirmedSolve", None)
    assert matheur.solve(toy()).status == matheur.solve(unit_commitment(3, 5), method="highs").status == "optimal"


@pytest.mark.parametrize(
    ("costs", "rows", "upper", "is_risky"),
    [
        ([1, 1, 1], [[1, -1e4, 0]], math.inf, False),
        ([1, 1, 1], [[1e9, 2e9, 3e9]], math.inf, False),
        ([1, 1, 1], [[1, -1e6, 0]], math.inf, True),
        ([1, 1, 1], [[1e-6, -1, 0]], math.inf, True),
        ([1, 1, 1], [[1, -1e3, 0], [0, 1, -1e3]], math.inf, True),
        ([1e-4, 1e4, 0], [[1, 1, 1]], math.inf, True),
        ([1e-13, 1, 1], [[1, 1, 1e-13]], 10, False),
    ],
)
def test_what_counts_as_risky(costs, rows, upper, is_risky):
    assert Program.from_arrays(costs, rows, 0, upper=upper).is_risky == is_risky


def test_a_risky_lp_is_confirmed_by_its_own_duals(monkeypatch):
    monkeypatch.setattr(GuardBranching, "run", None)
    program = Program.from_arrays([1e-3, 7, 1e9], [[1, -1e-6, 0], [1, 0, 1]], [-np.inf, 2], [0, 2])
    result = matheur.solve(program, duals=True)
    assert (result.status, result.objective) == ("optimal", pytest.approx(14e6 + 2e-3, abs=1e-4))
    assert result.duals.array == pytest.approx([-7e6, 7e6 + 1e-3])
