"""Wedelin's cost perturbation, beside plain HiGHS and brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matheur import Program
from matheur.core.checker import is_feasible
from matheur.mip.auto.schedule import RepeatableSchedule, RunView
from matheur.mip.auto.searcher import Searcher
from matheur.mip.subsolvers import cost_perturbation
from matheur.mip.subsolvers.cost_perturbation import CostPerturbation
from matheur.mip.subsolvers.perturbed_sub_mip import perturb_all_costs, suits_cost_perturbation
from matheur.mip.subsolvers.root_lp import relaxation
from tests.mip.lanes import lane_on
from tests.oracles import crew_pairings, highs_optimum, market_split, small_integer_program, unit_commitment


def searched(program, seed=0):
    zeros = np.zeros(program.size), np.zeros(program.height)
    search = CostPerturbation(program, *zeros, 1.0, np.random.default_rng(seed))
    while not search.is_spent:
        search.advance()
    return search


def test_it_solves_an_assignment_problem_exactly():
    size, costs = 12, np.random.default_rng(0).integers(1, 60, 144)
    rows = np.vstack([np.tile(np.eye(size), size), np.repeat(np.eye(size), size, axis=1)])
    program = Program.from_arrays(costs, rows, 1, 1, upper=1, integrality=1)
    assert program.objective(searched(program).best) == program.objective(highs_optimum(program))


@pytest.mark.parametrize("most", [1, np.inf], ids=["partitioning", "covering"])
@pytest.mark.parametrize("core", [150, 10_000], ids=["moving core", "all columns"])
def test_it_comes_near_the_optimum_of_crew_pairings(monkeypatch, most, core):
    monkeypatch.setattr(cost_perturbation, "_LEAST_CORE", core)
    program = crew_pairings(most=most)
    with lane_on(program) as lane:
        root = relaxation(lane)
        costs = [perturb_all_costs(lane, root, 1.0).found.cost for _ in range(3)]
        optimum = program.objective(highs_optimum(program))
        assert lane.search.bound - 1e-6 <= optimum <= min(costs) <= 1.1 * optimum  # less than one pairing too many


@given(st.integers(0, 10_000), st.sampled_from([3, 100]))
def test_its_count_of_broken_rows_agrees_with_the_checker(seed, core):
    program = small_integer_program(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cost_perturbation, "_LEAST_CORE", core)
        patch.setattr(cost_perturbation, "_CORE_PER_ROW", 0)
        patch.setattr(cost_perturbation, "_MOST_SWEEPS", 100)
        search = searched(program, seed)
    assert (search.fewest_broken == 0) == is_feasible(program, search.best)


def test_it_gives_up_on_a_model_without_a_solution():
    odd_cycle = Program.from_arrays([1, 1, 1], [[1, 1, 0], [0, 1, 1], [1, 0, 1]], 1, 1, upper=1, integrality=1)
    assert searched(odd_cycle).fewest_broken > 0


def test_it_suits_only_models_that_count_binaries():
    assert suits_cost_perturbation(crew_pairings())
    assert not suits_cost_perturbation(market_split()) and not suits_cost_perturbation(unit_commitment())


def test_it_does_not_suit_a_model_with_a_row_for_each_pair():
    pairs = [np.isin(range(20), pair) for pair in itertools.combinations(range(20), 2)]
    assert not suits_cost_perturbation(Program.from_arrays(-np.ones(20), pairs, row_upper=1, upper=1, integrality=1))


def test_the_default_uses_it_where_it_suits():
    with lane_on(crew_pairings()) as lane:
        Searcher(lane, RepeatableSchedule(10, 1), {}, {}, True).step(RunView(0.1))
        assert "wedelin" in {member.source for member in lane.search.pool.members}
