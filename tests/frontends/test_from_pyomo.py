import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest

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
    assert matheur.solve(m).objective == 11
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
