from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import matheur
from matheur import Program
from tests.oracles import random_model, scip_answer


@pytest.mark.parametrize("integrality", [0, 1])
def test_a_tiny_coefficient_is_not_dropped(integrality):
    result = matheur.solve(Program.from_arrays([1], [[1e-13]], 1, upper=1e15, integrality=integrality))
    assert (result.status, result.objective) == ("optimal", pytest.approx(1e13))


def in_other_units(program, seed, size):
    """The same model, with some continuous variables and some rows in units that make their entries tiny."""
    rng = np.random.default_rng(seed)
    by_column = seed % 2
    columns = np.where(by_column & ~program.integer & (rng.random(program.size) < 0.5), size, 1.0)
    rows = np.where((not by_column) & (rng.random(program.height) < 0.5), size, 1.0)
    return replace(
        program,
        matrix=sparse.csr_array(sparse.diags_array(rows) @ program.matrix @ sparse.diags_array(columns)),
        cost=program.cost * columns,
        lower=program.lower / columns,
        upper=program.upper / columns,
        row_lower=program.row_lower * rows,
        row_upper=program.row_upper * rows,
    )


@pytest.mark.parametrize("size", [1e-8, 1e-13])
def test_a_model_in_other_units_has_the_same_answer(size):
    for seed in range(100):
        program = random_model(seed)
        status, optimum = scip_answer(program)
        other = in_other_units(program, seed, size)
        result = matheur.solve(other, workers=1)
        assert result.status == status, seed
        assert optimum is None or (
            result.objective == pytest.approx(optimum, abs=1e-5) and matheur.check(other, result)
        )


def test_nothing_is_proven_where_no_scaling_helps():
    rows = [[1, 1e-19], [1, 1]]
    program = Program.from_arrays([0, 1], rows, [0.5, 0], upper=[0, np.inf], names=["y", "x"], row_names=["a", "b"])
    result = matheur.solve(program)
    assert result.status in ("unknown", "feasible") and result.bound is None and result.stopped_by == "finished"
    assert any("in constraint a, the coefficient of x is too small" in note for note in result.notes)


def test_noise_beside_a_bounded_variable_costs_no_proof():
    program = Program.from_arrays([1, 1], [[1, 1e-19], [0, 1]], [2, 0], [9, 5], integrality=1)
    result = matheur.solve(program)
    assert (result.status, result.objective, result.notes) == ("optimal", 2, ())


@pytest.mark.parametrize("left", [12.1 + 8.2 - 20.3, 12100.1 + 8200.2 - 20300.3, np.cos(np.pi / 2)])
@pytest.mark.parametrize("upper", [100, np.inf])
def test_a_row_whose_terms_cancel_says_nothing(left, upper):
    assert left != 0
    result = matheur.solve(Program.from_arrays([-1], [[left], [1]], [0, 1], [0, 50], upper=upper))
    assert (result.status, result.objective) == ("optimal", -50)


def test_what_cancelling_leaves_beside_other_terms_counts_as_0():
    result = matheur.solve(Program.from_arrays([1, 0], [[1, 0.1 + 0.2 - 0.3]], 1))
    assert (result.status, result.objective) == ("optimal", 1)


def test_a_power_of_two_that_converts_a_unit_is_kept():
    result = matheur.solve(Program.from_arrays([1, 0], [[1, 2.0**-40]], 3, upper=[9, 2.0**41]))
    assert (result.status, result.objective) == ("optimal", 1)
