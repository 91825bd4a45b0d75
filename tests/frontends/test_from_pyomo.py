import pickle

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.core.base.matrix_constraint import MatrixConstraint
from pyomo.gdp import Disjunction
from pyomo.repn.beta.matrix import compile_block_linear_constraints

import matheur
from matheur import InputError
from tests.library_toys import kernel_toy, pyomo_toy


def test_pyomo_parameters_fixings_and_deactivations_count():
    m = pyomo_toy()
    m.cap = 6
    assert matheur.solve(m).objective == 15
    m.part.deactivate()
    assert matheur.solve(m).objective == 18
    m.x.fix(1)
    assert matheur.solve(m).objective == 13
    assert (m.x.value, m.y.value, m.x.fixed) == (1, 5, True)
    m.y.fix(9)
    assert matheur.solve(m).details["conflict"] == ["total"]


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 2), "odd is quadratic"),
        (lambda m: pyo.Constraint(expr=pyo.exp(m.x) <= 2), "odd is nonlinear"),
        (lambda m: pyo.Constraint(expr=m.x * m.y * m.z[1] <= 2), "odd is nonlinear"),
        (lambda m: pyo.Objective(expr=m.x), "several active objectives"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(add, message):
    m = pyomo_toy()
    m.z = pyo.Var([1, 2], bounds=(0, 1))
    m.odd = add(m)
    with pytest.raises(InputError, match=message):
        matheur.solve(m)


def test_expressions_chained_over_years_of_periods():
    m, periods = pyo.ConcreteModel(), range(1100)
    m.buy, m.stock = pyo.Var(periods, bounds=(0, 2)), pyo.Expression(periods)
    for t in periods:
        m.stock[t] = (m.stock[t - 1] if t else 0) + m.buy[t] - 1
    m.enough = pyo.Constraint(periods[::50], rule=lambda m, t: m.stock[t] >= 0)
    m.cost = pyo.Objective(expr=sum(m.buy.values()) + 0.001 * m.stock[1099] - 0.001 * m.stock[1099])
    m.spare = pyo.Var()
    assert matheur.solve(m).objective == pytest.approx(1051)


def test_unused_variables_are_left_alone():
    m = pyomo_toy()
    m.crossed, m.between = pyo.Var(bounds=(2, 1)), pyo.Var(domain=pyo.Integers, bounds=(0.2, 0.8))
    m.plain, m.kept = pyo.Var(bounds=(3, 4)), pyo.Var(initialize=7)
    result = matheur.solve(m)
    assert result.objective == 11 and m.crossed not in result.solution and matheur.check(m, result)
    assert result.solution == pickle.loads(pickle.dumps(result)).solution == {"x": 3, "y": 1, "plain": 3, "kept": 7}
    assert [each.value for each in (m.crossed, m.between, m.plain, m.kept)] == [None, None, None, 7]


def test_a_variable_in_a_zero_term_gets_a_value():
    m = pyomo_toy()
    m.z, m.price = pyo.Var(bounds=(1, 2)), pyo.Param(initialize=0, mutable=True)
    m.profit.expr += m.price * m.z
    matheur.solve(m)
    assert pyo.value(m.profit) == 11 and 1 <= m.z.value <= 2


def test_a_parameter_without_a_value_is_named():
    m = pyomo_toy()
    m.unset = pyo.Param(mutable=True)
    m.odd = pyo.Constraint(expr=m.unset * m.x <= 2)
    with pytest.raises(InputError, match="constraint odd cannot be evaluated"):
        matheur.solve(m)


def test_another_solvers_duals_do_not_outlast_our_solution():
    m = pyomo_toy()
    m.dual, m.priority = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    m.dual[m.total] = m.priority[m.x] = 2
    matheur.solve(m)
    assert (m.dual[m.total], len(m.priority)) == (0, 1)


def test_a_kernel_model_is_solved_with_its_sos():
    m = kernel_toy()
    result = matheur.solve(m)
    assert (result.objective, m.amount["x"].value, result.solution["amount[y]"], m.dual[m.total]) == (11, 3, 1, 0)
    m.one = pmo.sos1(list(m.amount.values()))
    assert matheur.solve(m).objective == 9


@pytest.mark.parametrize(
    "term",
    [
        lambda m: m.off * (m.x - 1) ** 2,
        lambda m: m.never * m.x * m.y,
        lambda m: (m.x - m.x + m.off) * m.y,
        lambda m: pyo.Expr_if(m.off >= 1, m.x, 0),
    ],
)
def test_a_term_that_is_switched_off_may_be_nonlinear(term):
    m = pyomo_toy()
    m.off, m.never = pyo.Param(initialize=0, mutable=True), pyo.Var(domain=pyo.Binary)
    m.never.fix(0)
    m.profit.expr += term(m)
    assert matheur.solve(m).objective == 11


def test_an_unused_variable_is_checked_against_its_own_domain(tmp_path):
    m, plan = pyomo_toy(), {"x": 3, "y": 1}
    m.z = pyo.Var(bounds=(1, 10), initialize=2)
    (tmp_path / "plan.sol").write_text("=obj= 11\nx 3\ny 1\n")
    assert matheur.check(m, plan | {"z": 5}) and matheur.check(m, plan) and matheur.check(m, tmp_path / "plan.sol")
    assert matheur.check(m, plan | {"z": 11}).faults == ("z = 11 is outside [1, 10]",)
    assert matheur.solve(m, start=plan | {"z": 5}, time_limit=0).solution == plan | {"z": 2}


@pytest.mark.parametrize(("value", "status"), [(0.5, "infeasible"), (2, "infeasible"), (1 - 1e-9, "optimal")])
def test_a_fixed_binary_must_be_0_or_1(value, status):
    m = pyomo_toy()
    m.on = pyo.Var(domain=pyo.Binary)
    m.profit.expr += m.on
    m.on.fix(value, skip_validation=True)
    assert matheur.solve(m).status == status
    assert bool(matheur.check(m, {"x": 3, "y": 1, "on": value})) == (status == "optimal")


def test_a_reference_adds_nothing_twice():
    m = pyomo_toy()
    m.y.domain, m.dual = pyo.Reals, pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.choice = Disjunction(expr=[[m.x <= 1], [m.x >= 2]])
    m.row, m.goal = pyo.Reference(m.total), pyo.Reference(m.profit)
    m.cases = pyo.Reference(m.choice_disjuncts[:].constraint[:])
    result = matheur.solve(m)
    assert (result.objective, m.dual[m.total], len(result.duals)) == (11, 2, 5)


def test_a_matrix_constraint_is_read():
    m = pyomo_toy()
    m.spare, m.rows = pyo.Var(), MatrixConstraint([2, 1, 1], [0, 1, 1], [0, 2, 3], [None, 1], [5, None], [m.x, m.y])
    assert matheur.solve(m).objective == 9
    m = pyomo_toy()
    m.spare = pyo.Var()
    compile_block_linear_constraints(m, "rows")
    assert matheur.solve(m).objective == 11


@pytest.mark.parametrize(
    "entries",
    [lambda rows: [(None, 8)], lambda rows: [(None, 0), (rows[0], (None, 8)), (rows[1].parent_component(), (-20, 0))]],
)
def test_big_m_suffixes_stand_in_for_missing_bounds(entries):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.choice = Disjunction(expr=[[m.x - m.y <= 1], [m.x - m.y >= 3]])
    m.lead = pyo.Objective(expr=m.x - m.y, sense=pyo.maximize)
    with pytest.raises(InputError, match=r"needs an? \w+ bound"):
        matheur.solve(m)
    m.BigM = pyo.Suffix()
    m.BigM.update(entries([each.constraint[1] for each in m.choice.disjuncts]))
    theirs = pyo.TransformationFactory("gdp.bigm").create_using(m)
    pyo.SolverFactory("highs").solve(theirs)
    assert matheur.solve(m).objective == pyo.value(theirs.lead) == 9
    m.x.bounds = m.y.bounds = (0, 50)
    assert matheur.solve(m).objective == 50


def test_indexed_components_go_by_index():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(["a", "b"], [1], bounds=(0, 9))
    m.least = pyo.Constraint(["a", "b"], rule=lambda m, i: m.x[i, 1] >= 2)
    m.least["b"].deactivate()
    m.cost = pyo.Objective(expr=3 * sum(m.x.values()))
    result = matheur.solve(m, duals=True)
    assert (result.solution[m.x], result.duals[m.least]) == ({("a", 1): 2, ("b", 1): 0}, {"a": 3})
    assert matheur.check(m, [(m.x, result.solution[m.x])]).objective == 6 and m.least not in result.solution
