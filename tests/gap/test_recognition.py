from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from matheur import gap
from matheur.core.checker import is_feasible
from matheur.core.program import Program
from matheur.frontends.standard_form import standardised
from matheur.gap.problem import PROBLEM
from tests.matching import binding_of, is_exact


def disguised(instance, seed):
    """The plain model with its rows scaled and turned, and its rows and columns shuffled."""
    rng = np.random.default_rng(seed)
    agents, tasks = np.nonzero(instance.allowed)
    matrix = np.zeros((instance.tasks + instance.agents, len(tasks)))
    matrix[tasks, np.arange(len(tasks))] = 1
    matrix[instance.tasks + agents, np.arange(len(tasks))] = instance.use[agents, tasks]
    lower = np.append(np.ones(instance.tasks), np.full(instance.agents, -np.inf))
    upper = np.append(np.ones(instance.tasks), instance.capacities)
    scale = rng.choice([1, -1, 2.5, -1 / 3, 10], len(matrix))
    lower, upper = np.sort([lower * scale, upper * scale], axis=0)
    rows, columns = rng.permutation(len(matrix)), rng.permutation(len(tasks))
    program = Program.from_arrays(
        instance.costs[agents, tasks][columns],
        (matrix * scale[:, None])[rows][:, columns],
        lower[rows],
        upper[rows],
        upper=1,
        integrality=1,
        offset=7,
        maximize=instance.maximize,
    )
    return standardised(program).program


@given(st.integers(0, 10**6))
def test_a_disguised_model_is_found_and_is_the_same_problem(brute, seed):
    instance = brute.small(seed, 3, 6)
    assume(instance.allowed.any(axis=0).all())
    program = disguised(instance, seed)
    found = binding_of(program, "gap")
    vectors, costs, _ = brute.enumerated(found.instance)
    objectives = brute.enumerated(instance)[1] + 7
    assert np.sort(costs + found.offset) == pytest.approx(np.sort(-objectives if instance.maximize else objectives))
    for vector, cost in zip(vectors[:20], costs, strict=False):
        assert is_feasible(program, found.to_model(vector))
        assert program.objective(found.to_model(vector)) == pytest.approx(cost + found.offset)
        assert np.array_equal(found.from_model(found.to_model(vector)), vector)


@pytest.mark.parametrize("side", ["budget", "count", "conflict", "either", "variable"])
def test_side_constraints_leave_a_relaxation_and_side_variables_a_guess(side):
    instance = gap.generate("C", 4, 20)
    program = PROBLEM.formulation(instance).program
    row = np.zeros(80)
    row[{"budget": slice(80), "count": slice(20)}.get(side, [0, 41])] = 1
    if side == "variable":
        program = program.with_columns(np.ones(1))
    else:
        program = program.with_rows(row, 1 if side == "either" else -np.inf, 1 if row.sum() == 2 else 20)
    found = binding_of(program, "gap")
    assert not is_exact(found) and (found.offset is None) == (side == "variable")
    assert np.array_equal(found.instance.use, instance.use)
    assert np.isnan(found.to_model(np.zeros(20))).sum() == (side == "variable")


def test_at_least_one_agent_is_the_same_problem_only_without_negative_costs():
    program = PROBLEM.formulation(gap.generate("C", 3, 9)).program
    covering = replace(program, row_upper=np.where(program.row_lower == 1, np.inf, program.row_upper))
    assert binding_of(covering, "gap").offset == 0
    assert binding_of(replace(covering, cost=-program.cost), "gap").offset is None


def test_other_models_are_left_alone():
    rng = np.random.default_rng(0)
    binary = {"upper": 1, "integrality": 1}
    knapsack = Program.from_arrays(-rng.random(12), rng.random((3, 12)), row_upper=2, **binary)
    cover = Program.from_arrays(rng.random(12), rng.random((9, 12)) < 0.4, row_lower=1, **binary)
    sides = np.vstack([np.kron(np.eye(4), np.ones(4)), np.kron(np.ones(4), np.eye(4))])
    matching = Program.from_arrays(rng.random(16), sides, 1, 1, **binary)
    for program in (knapsack, cover, matching, Program.from_arrays([1.0])):
        assert binding_of(program, "gap") is None
