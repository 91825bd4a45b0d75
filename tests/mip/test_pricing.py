import json
import pickle
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from scipy import optimize

import matheur
from matheur import Program
from matheur.cli import main
from tests.oracles import market_split


def random_mip(seed, integers=3):
    """With real numbers throughout, so that its duals are unique."""
    rng = np.random.default_rng(seed)
    matrix, kinds = rng.uniform(-1, 3, (5, 9)), np.arange(9) < integers
    inside = matrix @ np.where(kinds, 1, rng.uniform(0, 3, 9))
    lower, upper = inside - [0, 1, np.inf, np.inf, 2], np.add(inside, [0, np.inf, 1, 1, 2])
    return Program.from_arrays(rng.normal(size=9), matrix, lower, upper, upper=4, integrality=kinds, maximize=seed % 2)


def plain_highs_prices(program, values):
    """By SciPy's HiGHS, with each row's activity as a variable."""
    sign, size = -1 if program.maximize else 1, program.size
    lower, upper = (np.where(program.integer, values, bounds) for bounds in (program.lower, program.upper))
    answer = optimize.linprog(
        np.append(sign * program.cost, np.zeros(program.height)),
        A_eq=np.hstack([program.matrix.toarray(), -np.eye(program.height)]),
        b_eq=np.zeros(program.height),
        bounds=np.array([np.append(lower, program.row_lower), np.append(upper, program.row_upper)]).T,
    )
    return sign * answer.eqlin.marginals, sign * (answer.lower.marginals + answer.upper.marginals)[:size]


@pytest.mark.parametrize("integers", [0, 3])
def test_duals_and_reduced_costs_are_those_of_plain_highs(integers):
    for seed in range(12):
        program = random_mip(seed, integers)
        result = matheur.solve(program, duals=True, workers=1)
        duals, reduced_costs = plain_highs_prices(program, result.solution.array)
        assert result.duals.array == pytest.approx(duals, abs=1e-7), seed
        assert result.reduced_costs.array == pytest.approx(reduced_costs, abs=1e-7), seed


def test_a_scaled_row_has_its_dual_in_the_users_unit():
    for integrality in (0, [0, 1]):
        program = Program.from_arrays([3, 1], [[1e-8, 0]], 2e-8, upper=9, integrality=integrality)
        assert matheur.solve(program, duals=True).duals["r0"] == pytest.approx(3e8)


def power():
    """A cheap unit that must run at 20 or more if at all, and a dear one."""
    m = pyo.ConcreteModel()
    m.cheap, m.dear, m.on = pyo.Var(bounds=(0, 80)), pyo.Var(bounds=(0, 100)), pyo.Var(domain=pyo.Binary)
    m.demand = pyo.Constraint(expr=m.on * m.cheap + m.dear == 70)
    m.mode = Disjunction(expr=[[m.cheap <= 50], [m.cheap <= 10]])
    m.cost = pyo.Objective(expr=5 * m.on + 2 * m.cheap + 7 * m.dear)
    return m


def test_suffixes_are_filled_in_the_users_own_rows():
    m = power()
    m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    result = matheur.solve(m)
    chosen, other = (disjunct.constraint[1] for disjunct in m.mode.disjuncts)
    assert (m.dual[m.demand], m.dual[chosen], m.dual[other], m.rc[m.dear]) == (7, -5, 0, 0)
    assert result.duals[m.demand] == result.duals["demand"] == 7 and result.reduced_costs[m.on] == 5 - 7 * 50
    assert matheur.solve(m, duals=False).duals is None and not m.dual


def test_a_solution_that_the_lp_improves_is_replaced_and_a_time_out_keeps_its_duals(end_time_in):
    program = market_split()
    poor = matheur.solve(program, callback=lambda _: True).solution.array + 5 * ~program.integer
    result = matheur.solve(program, start=poor, duals=True, callback=lambda _: True, time_limit=None)
    assert result.objective < program.objective(poor) and result.duals is not None
    fixed = replace(program, lower=np.where(program.integer, result.solution.array, 0))
    assert result.reduced_costs.array == pytest.approx(fixed.cost - fixed.matrix.T @ result.duals.array)


def test_without_time_for_them_a_note_says_so():
    result = matheur.solve(random_mip(0), start=matheur.solve(random_mip(0)), duals=True, time_limit=0)
    assert result.solution and result.duals is None and "there are no duals" in result.notes[-1]


def test_they_are_stored_with_the_result(tmp_path):
    assert pickle.loads(pickle.dumps(matheur.solve(power(), duals=True))).duals["demand"] == 7
    (tmp_path / "m.lp").write_text("Maximize\n 3 x + y\nSubject To\n room: x + y <= 4\nEnd\n")
    assert main(["solve", str(tmp_path / "m.lp"), "--duals", "--json", str(tmp_path / "r.json"), "--quiet"]) == 0
    stored = json.loads((tmp_path / "r.json").read_text())
    assert (stored["duals"], stored["reduced_costs"]) == ({"room": 3}, {"y": -2})


@pytest.mark.parametrize(("offset", "is_whole"), [(1e8, False), (0, True)])
def test_a_large_fixed_cost_does_not_put_a_price_on_a_slack_row(offset, is_whole):
    fixed = {"lower": [0, 1], "upper": [np.inf, 1], "integrality": [0, is_whole]}
    program = Program.from_arrays([1, 1e8 - offset], [[1, 0]], row_upper=5, offset=offset, maximize=True, **fixed)
    result = matheur.solve(program, start=[1, 1], target=1e8, duals=True)
    assert (result.solution["x0"], result.duals["r0"]) == (5, 1)
