"""Each kind of row, against a plain reading of one row at a time."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur import Program
from matheur.analysis.rows import Rows, numbered


def random_rows(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.choice([0, 1, -1, 3], (12, 6), p=[0.55, 0.3, 0.1, 0.05])
    sides = np.array([(1, 1), (1, np.inf), (-np.inf, 0), (0, np.inf), (-np.inf, 1), (0, 0)])[rng.integers(6, size=12)]
    scale = rng.choice([1, -1, 0.1, -7], (12, 1))
    program = Program.from_arrays(
        np.ones(6), matrix * scale, *np.sort(sides * scale).T, upper=1, integrality=np.arange(6) < 4
    )
    return Rows(program), matrix, sides


@given(st.integers(0, 10**6))
def test_choices_and_guards_are_found_under_any_sign_and_scale(seed):
    rows, matrix, sides = random_rows(seed)
    for place, (row, (lower, upper)) in enumerate(zip(matrix, sides, strict=True)):
        terms = set(row[row != 0])
        assert rows.choices[place] == (terms == {1} and lower == 1)
        at_most_0 = row * ((lower, upper) == (-np.inf, 0)) - row * ((lower, upper) == (0, np.inf))
        negative = np.flatnonzero(at_most_0 < 0)
        is_guard = len(negative) == 1 and negative[0] < 4 and np.count_nonzero(row) > 1
        assert rows.guards.rows[place] == is_guard and (not is_guard or rows.guards.binary[place] == negative[0])


@given(st.integers(0, 10**6))
def test_a_disjoint_family_owns_whole_rows_and_has_the_best(seed):
    rows, matrix, _ = random_rows(seed)
    merit, is_filled = np.random.default_rng(seed).permutation(12), matrix.any(axis=1)
    owner = rows.disjoint(is_filled, merit, np.ones(6, bool))
    family, places = numbered(owner)
    assert np.array_equal(matrix[family] != 0, places == np.arange(len(family))[:, None])
    assert np.argmax((merit + 1) * is_filled) in family


@given(st.integers(0, 10**6))
def test_rows_with_two_variables_of_one_group_are_dropped(seed):
    rows, matrix, _ = random_rows(seed)
    kept = rows.without_repeats(np.ones(12, bool), np.array([0, 0, 1, 1, -1, -1]))
    assert kept.tolist() == [not (row[:2].all() or row[2:4].all()) for row in matrix]
