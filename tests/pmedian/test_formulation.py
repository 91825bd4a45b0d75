import numpy as np
import pytest

from matheur import pmedian
from matheur.core.checker import is_feasible
from matheur.pmedian.problem import PROBLEM


def test_the_formulations_have_the_instances_optimum(random_instance, brute_force):
    import pyomo.environ as pyo

    for seed in range(6):
        instance = random_instance(seed)
        if np.isinf(best := brute_force(instance)):
            continue
        model = pmedian.to_pyomo(instance)
        pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
        assert pyo.value(model.cost) == pytest.approx(best, abs=1e-5)
        sites, form = np.flatnonzero([round(v.value) for v in model.open.values()]), PROBLEM.formulation(instance)
        assert is_feasible(form.program, form.to_values(sites))
        assert form.program.objective(form.to_values(sites)) == pytest.approx(best, abs=1e-5)
        assert list(form.to_vector(form.to_values(sites))) == list(sites)


@pytest.mark.parametrize("mix", range(32))
def test_the_pyomo_model_holds_every_rule(mix, ruled_instance, by_plain_highs):
    import pyomo.environ as pyo

    instance = ruled_instance(mix + 640, 10, 6)
    model, best = pmedian.to_pyomo(instance), by_plain_highs(instance)
    ended = pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0}, load_solutions=np.isfinite(best).item())
    found = np.inf if "infeasible" in str(ended.solver.termination_condition) else pyo.value(model.cost)
    assert found == pytest.approx(best, abs=1e-5)
