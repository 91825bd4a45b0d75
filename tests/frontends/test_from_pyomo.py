import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import matheur
from matheur import InputError
from tests.library_toys import pyomo_toy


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
        (lambda m: pyo.SOSConstraint(var=m.z, sos=1), "odd is a SOSConstraint"),
        (lambda m: Disjunction(expr=[[m.x == 0], [m.y == 0]]), "odd.* is a Disjunct"),
        (lambda m: pyo.Objective(expr=m.x), "several active objectives"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(add, message):
    m = pyomo_toy()
    m.z = pyo.Var([1, 2], bounds=(0, 1))
    m.odd = add(m)
    with pytest.raises(InputError, match=message):
        matheur.solve(m)
