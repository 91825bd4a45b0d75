import warnings

import numpy as np
import pandas as pd
import pytest

import matheur
from matheur import InputError
from matheur.frontends.given_values import given_values
from matheur.frontends.translation import as_model

linopy = pytest.importorskip("linopy")
HOURS, UNITS = pd.RangeIndex(4, name="hour"), pd.Index(["coal", "gas", "oil"], name="unit")


@pytest.fixture(autouse=True, params=["legacy", "v1"])
def semantics(request):
    before, linopy.options["semantics"] = linopy.options["semantics"], request.param
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        yield
    linopy.options["semantics"] = before


def dispatch(whole=False, sense="min", scaling=1, sparse=False):
    m = linopy.Model(sparse=sparse and linopy.options["semantics"] == "v1")
    has_fuel = pd.DataFrame(True, HOURS, UNITS).assign(oil=[False, True, True, True])
    output = m.add_variables(0, pd.Series([50, 40, 90], UNITS), [HOURS, UNITS], "output", has_fuel, scaling=scaling)
    m.add_constraints(output.sum("unit") == pd.Series([35, 70, 100, 5], HOURS), name="demand", scaling=scaling)
    cost = (pd.Series([2, 5, 9], UNITS).to_xarray() * output).sum()
    if whole:
        on = m.add_variables(binary=True, coords=[HOURS], name="on")
        m.add_constraints(output.loc[:, "coal"] <= 60 * on, name="running")
        cost += 30 * on.sum()
    m.add_objective(cost if sense == "min" else -cost, sense=sense)
    return m


@pytest.mark.parametrize("settings", [{}, {"sense": "max"}, {"scaling": 10}, {"sparse": True}, {"whole": True}])
def test_the_answer_is_loaded_as_its_own_highs_loads_it(settings):
    ours, theirs = dispatch(**settings), dispatch(**settings)
    theirs.solve("highs", output_flag=False)
    result = matheur.solve(ours)
    assert (ours.status, ours.termination_condition) == ("ok", "optimal")
    assert ours.objective.value == result.objective == pytest.approx(theirs.objective.value)
    np.testing.assert_allclose(ours.solution.output, theirs.solution.output, atol=1e-9)
    if "whole" not in settings:
        np.testing.assert_allclose(ours.dual.demand, theirs.dual.demand)


def test_values_duals_and_starts_go_by_name_or_by_variable():
    m = dispatch(whole=True)
    output, on = m.variables["output"], m.variables["on"]
    result = matheur.solve(m, duals=True, start=[(on, [1, 0, 1, 1])])
    assert (
        result.solution["output[1,gas]"]
        == result.solution[output.at[1, "gas"]]
        == result.solution[output.loc[1, "gas"]]
        == 20
    )
    assert result.solution[output].equals(m.solution.output) and "output[0,oil]" not in result.solution
    assert result.duals[m.constraints["demand"]].values.tolist() == m.dual.demand.values.tolist() == [2, 5, 9, 5]
    assert result.duals["demand[2]"] == 9 and "start was completed" in result.notes[-1]
    assert matheur.solve(m, start=m, time_limit=0).objective == result.objective
    assert matheur.solve(m, method=matheur.RelaxAndFix([on.loc[:1], on.loc[2:]])).objective == result.objective


def test_dimensions_are_index_sets():
    assert as_model(dispatch(whole=True)).indices()[2::9] == [("output", (1, "coal")), ("on", (0,))]


def test_sets_indicators_products_and_lazy_relations():
    m = linopy.Model()
    x, b = m.add_variables(0, 10, [UNITS], "x"), m.add_variables(binary=True, name="b")
    m.add_indicator_constraints(b, 1, x.loc["oil"] <= 4, name="quiet")
    m.add_objective((pd.Series([3, 1, 2], UNITS).to_xarray() * x).sum() + 6 * b * x.loc["oil"], sense="max")
    m.add_sos_constraints(x, 2, "unit")
    assert matheur.solve(m).objective == 42 and m.solution.x.values.tolist() == [0, 10, 4]
    assert matheur.solve(m, lazy=lambda solution: x <= 3 if solution[x].max() > 3 else None).objective == 27
    m.variables["x"].update(upper=np.inf)
    with pytest.raises(InputError, match=r"needs an upper bound on x\[oil\]"):
        matheur.solve(m)


def test_no_old_solution_stays_beside_an_infeasible_model():
    m = dispatch()
    matheur.solve(m)
    m.add_constraints(m.variables["output"].sum() <= 1, name="little")
    assert "little" in matheur.solve(m).details["conflict"]
    assert (m.status, m.termination_condition) == ("warning", "infeasible") and "solution" not in m.variables[
        "output"
    ].data


def test_a_row_on_one_absent_variable_is_dropped():
    m = linopy.Model()
    x = m.add_variables(0, 10, [HOURS], "x")
    m.add_constraints(x.shift(hour=1) >= 1, name="later")
    m.add_objective(x.sum())
    assert matheur.solve(m).objective == 3 and np.isnan(m.dual.later[0]) and m.dual.later[1] == 1
    assert matheur.solve(m, lazy=lambda solution: (1 * x).where(solution[x] < 0.5) >= 0.5).objective == 3.5


def test_a_demand_that_no_variable_can_meet_is_infeasible():
    for demand, status in ((0, "optimal"), (4, "infeasible")):
        m = linopy.Model()
        runs = pd.DataFrame(True, HOURS, UNITS)
        runs.loc[2] = False
        output = m.add_variables(0, 10, [HOURS, UNITS], "output", runs)
        m.add_constraints(output.sum("unit") >= demand, name="demand")
        m.add_objective(output.sum())
        result = matheur.solve(m)
        assert result.status == status
    assert result.details["conflict"] == ["demand[2]"]


def test_pandas_values_go_by_label():
    m = linopy.Model()
    x, y = m.add_variables(coords=[UNITS], name="x"), m.add_variables(coords=[HOURS, UNITS], name="y")
    series = pd.Series({"oil": 3, "coal": 1, "wind": 7})
    frame = pd.DataFrame(np.arange(12).reshape(4, 3), HOURS, UNITS)
    for table in (
        frame.iloc[::-1, ::-1],
        frame.T,
        frame.stack().iloc[::-1],
        frame.rename_axis(index=None, columns=None),
    ):
        values = given_values(as_model(m), [(x, series), (y, table)])
        np.testing.assert_array_equal(values, [1, np.nan, 3, *range(12)])
    with pytest.raises(InputError, match=r"values of x .* none of their labels"):
        matheur.solve(m, start=[(x, pd.Series([1, 2, 3]))])
