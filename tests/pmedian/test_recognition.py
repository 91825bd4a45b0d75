from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

from matheur import pmedian
from matheur.core.checker import is_feasible
from matheur.core.program import Program
from matheur.files.models import read_program
from matheur.frontends.standard_form import standardised
from matheur.mip.auto.side_prices import SidePrices
from matheur.pmedian.problem import PROBLEM
from tests.matching import binding_of, is_exact, match_in, shuffled

CUSTOMERS, SITES, P = 7, 5, 2


def recognised(program):
    return binding_of(program, "pmedian")


def model(*, summed=0, at_most=False, binary=True, cover=False, fee=0.0):
    """Sites first, then pairs by customer. `summed` is the big M of aggregated links."""
    pairs = CUSTOMERS * SITES
    served = np.hstack([np.zeros((CUSTOMERS, SITES)), np.kron(np.eye(CUSTOMERS), np.ones(SITES))])
    by_site = np.tile(np.eye(SITES), CUSTOMERS)
    links = np.hstack([-summed * np.eye(SITES), by_site] if summed else [-by_site.T, np.eye(pairs)])
    return Program.from_arrays(
        np.append(np.broadcast_to(fee, SITES), np.random.default_rng(0).integers(1, 50, pairs)),
        np.vstack([served, links, np.arange(SITES + pairs) < SITES]),
        [1] * CUSTOMERS + [-np.inf] * len(links) + [-np.inf if at_most else P],
        [np.inf if cover else 1] * CUSTOMERS + [0] * len(links) + [P],
        upper=[1] * SITES + [1 if binary else np.inf] * pairs,
        integrality=[1] * SITES + [int(binary)] * pairs,
        offset=3.0,
    )


def optimum(program):
    rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
    bounds, options = Bounds(program.lower, program.upper), {"mip_rel_gap": 0}
    found = milp(program.cost, constraints=rows, bounds=bounds, integrality=program.integer, options=options)
    return found.fun + program.offset if found.success else np.inf


def assert_exact(program):
    found = recognised(program)
    result = pmedian.solve(found.instance, workers=1)
    if result.solution is None:
        assert (result.status, optimum(program)) == ("infeasible", np.inf)
        return
    values = found.to_model(PROBLEM.encode(found.instance, result.solution))
    assert is_feasible(program, values) and is_exact(found)
    assert found.space.cost_of(found.from_model(values)) == pytest.approx(result.objective)
    assert program.objective(values) == pytest.approx(result.objective + found.offset)
    assert program.objective(values) == pytest.approx(optimum(program), abs=1e-5)


@pytest.mark.parametrize("summed", [0, CUSTOMERS, 1000])
@pytest.mark.parametrize("form", [{}, {"at_most": True}, {"binary": False}, {"cover": True}, {"fee": 4.0}], ids=str)
def test_each_form_is_recognised_exactly(summed, form):
    for seed in range(2):
        assert_exact(shuffled(model(summed=summed, **form), seed))


@given(st.integers(0, 10**6))
def test_our_own_formulation_is_recognised(random_instance, brute_force, seed):
    instance = random_instance(seed)
    assume(instance.customers > 5 and np.isfinite(brute_force(instance)))
    assert_exact(shuffled(PROBLEM.formulation(instance).program, seed))


def test_sites_that_are_their_own_assignment_variables_are_recognised():
    size, costs = 6, pmedian.generate(6, 2).metric.block(np.arange(6), np.arange(6))
    unit = np.eye(size * size).reshape(size, size, -1)
    links = [unit[i, j] - unit[j, j] for i in range(size) for j in range(size) if i != j]
    rows = np.vstack([unit.sum(axis=1), links, np.eye(size).ravel()])
    lower, upper = [1] * size + [-np.inf] * len(links) + [2], [1] * size + [0] * len(links) + [2]
    program = Program.from_arrays(costs.ravel(), rows, lower, upper, upper=1, integrality=1)
    assert_exact(shuffled(program, 1))
    dear_at_home = replace(program, cost=program.cost + 1e5 * np.eye(size).ravel())
    assert recognised(dear_at_home).offset is None


def row(**coefficients):
    values = np.zeros(SITES + CUSTOMERS * SITES)
    values[[int(name[1:]) for name in coefficients]] = list(coefficients.values())
    return values


@pytest.mark.parametrize(
    "program",
    [
        model().with_rows(row(v0=1, v1=1), -np.inf, 1),
        model().with_rows(row(v0=1, v1=-1), -np.inf, 0),
        model().with_rows(row(v5=1, v11=1), 1, 1),
        model().with_rows(row(v5=1, v1=-1), -np.inf, 0),
        model().with_columns(np.ones(2), 5),
        model(fee=4.0, at_most=True),
        replace(model(), lower=row(v7=1)),
        replace(model(binary=False), upper=1 - row(v7=0.5)),
        replace(model(cover=True), cost=-model().cost),
    ],
)
def test_anything_extra_is_not_exact(program):
    for seed in range(3):
        found = recognised(shuffled(program, seed))
        assert not is_exact(found)


def test_side_rows_and_variables_leave_the_problem_in_sight():
    program = model().with_columns(np.ones(1), 5).with_rows([*row(v0=2, v1=3, v9=1), -1], -np.inf, 3)
    found = recognised(shuffled(program, 0))
    assert (found.instance.customers, found.instance.sites, found.instance.p) == (CUSTOMERS, SITES, P)
    assert np.isnan(found.to_model(np.array([0, 1]))).sum() == 1


@given(st.integers(0, 10**6))
def test_a_damaged_model_is_never_wrongly_called_exact(seed):
    rng = np.random.default_rng(seed)
    program = model(summed=rng.choice([0, CUSTOMERS]), binary=rng.random() < 0.5)
    matrix, lower, upper = program.matrix.toarray(), program.row_lower.copy(), program.row_upper.copy()
    place = rng.integers(program.height)
    if rng.random() < 0.6:
        matrix[place, rng.choice(np.flatnonzero(matrix[place]) if rng.random() < 0.6 else 40)] = rng.integers(-1, 3)
    else:
        lower[place], upper[place] = np.sort(rng.choice([-1, 0, 0, 1, 1, 2, 3], 2))
    damaged = Program.from_arrays(program.cost, matrix, lower, upper, upper=program.upper, integrality=program.integer)
    found = recognised(damaged)
    if is_exact(found):
        assert_exact(damaged)


def test_other_models_are_left_alone():
    rng = np.random.default_rng(0)
    knapsack = Program.from_arrays(-rng.random(9), rng.random((4, 9)), -np.inf, 2, upper=1, integrality=1)
    location = model()
    rest = {name: getattr(location, name)[:-1] for name in ("matrix", "row_lower", "row_upper")}
    for program in (knapsack, replace(location, **rest), Program.from_arrays([1.0])):
        assert recognised(program) is None


@pytest.mark.parametrize("form", [{"summed": 4}, {"summed": 4.5, "binary": False}, {"fee": np.arange(SITES)}], ids=str)
def test_capacities_and_fixed_costs_are_recognised_exactly(form):
    assert_exact(shuffled(model(**form), 0))


@given(st.integers(0, 10**6))
def test_our_own_formulation_is_recognised_with_any_rules(ruled_instance, seed):
    instance = ruled_instance(seed, 12, 6)
    assume(instance.customers > 5 and len(instance.free) > 2 and not instance.metric.has_holes)
    assume(instance.p is not None or instance.fixed_costs.any())
    assert_exact(shuffled(PROBLEM.formulation(instance).program, seed))


def shipments(loads=None):
    """Amounts that add up to each demand, with nothing but the capacity rows to tie them to their sites."""
    rng = np.random.default_rng(0)
    demands, by_site = rng.integers(2, 9, CUSTOMERS), np.tile(np.eye(SITES), CUSTOMERS)
    served = np.hstack([np.zeros((CUSTOMERS, SITES)), np.kron(np.eye(CUSTOMERS), np.ones(SITES))])
    return Program.from_arrays(
        np.append(rng.integers(20, 60, SITES), rng.integers(1, 9, CUSTOMERS * SITES)),
        np.vstack(
            [served, np.hstack([-np.diag(rng.integers(10, 20, SITES)), by_site * (1 if loads is None else loads)])]
        ),
        [*demands, *[-np.inf] * SITES],
        [*demands, *[0] * SITES],
        upper=[1] * SITES + [np.inf] * CUSTOMERS * SITES,
        integrality=[1] * SITES + [0] * CUSTOMERS * SITES,
    )


def test_shipments_with_no_count_of_sites_are_recognised():
    assert_exact(shuffled(shipments(), 3))
    differing_by_site = shipments(np.random.default_rng(0).uniform(0.5, 1, CUSTOMERS * SITES))
    found = recognised(differing_by_site)
    assert not is_exact(found)


def test_bin_packing_is_left_alone():
    program = shipments()
    assert recognised(replace(program, cost=1.0 * program.integer)) is None


def test_the_applied_model_is_recognised_exactly(data):
    found = recognised(standardised(read_program(data / "applied" / "capacitated-median.mps.gz")[0]).program)
    assert (found.offset, found.instance.customers, found.instance.p, found.instance.split) == (0, 400, 15, False)


@given(st.integers(0, 10**6))
def test_prices_on_side_rows_give_true_bounds(seed):
    rng = np.random.default_rng(seed)
    program = model(summed=rng.choice([0, 4]), fee=rng.choice([0, 1]) * np.arange(SITES), at_most=rng.random() < 0.2)
    for lower, upper in rng.choice([(-np.inf, 9), (9, np.inf), (8, 11)], 2):
        program = program.with_rows(row(v0=2, v1=3, v2=5, v3=6, v4=8, v9=rng.integers(3)), lower, upper)
    program = shuffled(program, seed)
    found, best = recognised(program), optimum(program)
    prices = SidePrices(program, np.flatnonzero(~found.explained_rows))
    assert (~found.explained_rows).sum() == 2
    bounds = []
    for _ in range(4):
        priced = match_in(program, "pmedian").bind(replace(program, cost=prices.cost))
        result = pmedian.solve(priced.instance, workers=1)
        if priced.offset is not None:
            bounds.append(result.objective + priced.offset + prices.offset)
        prices.learn(priced.to_model(PROBLEM.encode(priced.instance, result.solution)))
    assume(bounds)  # a match that is not exact gives none
    assert max(bounds) <= best + 1e-6
