from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import matheur
from matheur.core.checker import is_feasible
from matheur.structures.groups.bounds import least_cost
from tests.matching import binding_of, is_exact, searched, shuffled
from tests.structures.toys import GROUPINGS, Sketch, colouring, machines, optimum_of, packing, times


@pytest.mark.parametrize("name", GROUPINGS)
def test_each_form_is_exact_and_its_best_plan_is_the_models_optimum(name):
    program = shuffled(GROUPINGS[name](1), 1)
    binding, optimum = binding_of(program, "groups"), optimum_of(program)
    search = searched(binding, 60, optimum)
    values = binding.to_model(search.best.vector)
    assert is_exact(binding) and is_feasible(program, values)
    assert search.bound + binding.offset <= program.objective(values) + 1e-9
    assert program.objective(values) == pytest.approx(optimum) == search.cost + binding.offset
    assert binding.space.cost_of(binding.from_model(values)) == pytest.approx(search.cost)


@pytest.mark.parametrize("build", [packing, colouring, machines])
def test_a_triangle_of_options_does_not_bind_the_search(build):
    assert binding_of(build(0, "triangle"), "groups").instance.allowed.all()


def test_sizes_are_one_dimension_though_no_bin_may_take_every_item():
    assert binding_of(packing(0, barred=8), "groups").instance.sizes.shape == (9, 1)


@given(st.integers(0, 10**6))
def test_no_bound_passes_the_optimum(seed):
    program = [packing(seed, kinds=1 + seed % 3, items=6, bins=4), machines(seed, jobs=7)][seed % 5 == 0]
    assert least_cost(binding_of(program, "groups").instance, 1) <= optimum_of(program) + 1e-6


def bins_for(sizes, count):
    s = Sketch(0, len(sizes) * count + count)
    x, used = s.new(len(sizes), count), s.new(count)
    s.add(x.sum(axis=1), 1, 1)
    s.add(times(np.array(sizes), x) - 100 * used)
    return s.minimise(used.sum(axis=0))


@pytest.mark.parametrize(
    ("sizes", "bins"), [([51] * 5 + [10], 5), ([34] * 7, 4), ([70] * 3 + [40] * 3, 5), ([50] * 6, 3)]
)
def test_large_items_are_counted_and_not_only_weighed(sizes, bins):
    assert least_cost(binding_of(bins_for(sizes, 7), "groups").instance, 1) == bins


def test_bins_that_must_be_filled_to_the_brim_are_found_and_proven(without_highs_tree):
    cuts = np.sort(np.random.default_rng(0).integers([26, 60], [45, 74], (8, 2)))
    result = matheur.solve(bins_for(np.diff(cuts, prepend=0, append=100).ravel(), 12), workers=1, iterations=300)
    assert (result.status, result.objective, result.trace[-1].source) == ("optimal", 8, "groups")
    assert result.details["structure"] == "a bin packing: 24 items, 12 groups"


def test_an_item_that_is_fixed_in_a_bin_takes_its_room(without_highs_tree):
    program = packing(3, "flags")
    program = replace(program, lower=np.where(np.arange(program.size) == 6, 1.0, program.lower))
    result = matheur.solve(program, workers=1, iterations=30)
    assert result.details["structure"] == "a bin packing: 8 items, 6 groups, in order"
    assert result.trace[-1].source == "groups" and result.bound <= result.objective == optimum_of(program)


@pytest.mark.parametrize("unit", [1e4, 1e9 / 3])
def test_large_numbers_keep_the_bound_true(unit):
    """Two halves fill a bin, however their product with the unit was rounded."""
    program = bins_for([50] * 6, 7)
    binding = binding_of(program.with_rows_times(np.where(program.row_upper == 0, unit, 1.0)), "groups")
    search = searched(binding, 20)
    assert is_exact(binding) and search.bound == search.cost == 3


def test_an_item_with_no_size_is_packed_too():
    s = Sketch(0)
    x, used = s.new(5, 4), s.new(4)
    s.add(x.sum(axis=1), 1, 1)
    s.add(times([30, 40, 50, 60, 0], x) - 100 * used)
    s.add(x[4] + x[:4] - used)
    assert searched(binding_of(s.minimise(used.sum(axis=0)), "groups"), 30).cost == 3


def test_too_few_bins_are_proven_to_be_so(without_highs_tree):
    assert matheur.solve(bins_for([60] * 5, 4), workers=1, iterations=50).status == "infeasible"


def test_a_clique_proves_a_colouring(without_highs_tree):
    """Five queens' colours suffice on a board of five by five, and a row needs them all."""
    s, (rows, columns) = Sketch(0), np.divmod(np.arange(25), 5)
    x, used = s.new(25, 9), s.new(9)
    s.add(x.sum(axis=1), 1, 1)
    for lines in rows, columns, rows + columns, rows - columns:
        s.add([x[lines == line].sum(axis=0) - used for line in np.unique(lines)])
    result = matheur.solve(s.minimise(used.sum(axis=0)), workers=1, iterations=100)
    assert (result.status, result.objective, result.trace[-1].source) == ("optimal", 5, "groups")


def test_machines_on_which_jobs_differ_are_no_groups():
    s = Sketch(0)
    x, span = s.new(8, 3), s.amounts()
    s.add(x.sum(axis=1), 1, 1)
    s.add((s.rng.integers(5, 40, (8, 3, 1)) * x).sum(axis=0) - span)
    assert binding_of(s.minimise(span), "groups") is None
