import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest

from matheur import gap
from matheur.core.errors import InputError
from matheur.gap.problem import PROBLEM

every_method = pytest.mark.parametrize("method", PROBLEM.methods)


def assert_sound(instance, result):
    vector, tasks = np.array(result.solution.agents), np.arange(instance.tasks)
    loads = np.bincount(vector, instance.use[vector, tasks], instance.agents)
    assert instance.allowed[vector, tasks].all()
    assert (loads <= instance.capacities * (1 + 1e-11)).all()
    assert result.solution.loads == pytest.approx(loads)
    assert result.objective == pytest.approx(instance.costs[vector, tasks].sum())


@pytest.mark.parametrize("seed", range(45))
def test_the_default_proves_what_brute_force_finds(brute, seed):
    instance = brute.small(seed)
    result, optimum = gap.solve(instance, workers=1 + seed % 2, time_limit=30), brute.optimum(instance)
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is not None:
        assert_sound(instance, result)
        assert result.objective == pytest.approx(optimum)


@every_method
def test_no_method_lies(brute, method):
    for seed in range(6):
        instance = brute.small(seed)
        result, optimum = gap.solve(instance, method=method, workers=1, iterations=8), brute.optimum(instance)
        if optimum is None:
            assert result.solution is None
            continue
        assert result.status != "infeasible"
        sign = -1 if instance.maximize else 1
        assert result.bound is None or sign * result.bound <= sign * optimum + 1e-6
        assert_sound(instance, result)


@every_method
def test_a_run_with_a_work_limit_repeats(method):
    instance = gap.generate("C", 4, 30, seed=2)
    iterations = 3 if method == "local-branching" else 16
    one, other = (gap.solve(instance, method=method, seed=5, workers=1, iterations=iterations) for _ in range(2))
    assert_sound(instance, one)
    assert one.solution == other.solution
    assert [point.objective for point in one.trace] == [point.objective for point in other.trace]


@every_method
def test_a_task_that_fits_no_agent_is_named(method):
    instance = gap.Instance([[1, 2], [3, 4]], [[1, 9], [1, 8]], [5, 5], task_labels=["sweep", "lift"])
    result = gap.solve(instance, method=method, workers=1)
    assert (result.status, result.solution, result.notes) == ("infeasible", None, ("task lift fits no agent",))


@every_method
@pytest.mark.parametrize(
    ("arrays", "optimum"),
    [
        (([[3]], [[1]], [1]), 3),
        (([[1, 2, 3]], [[0.1, 0.2, 0.3]], [0.6]), 6),
        (([[5], [2], [1]], [[1], [1], [2]], [1, 1, 1]), 2),
        ((np.zeros((2, 3)), np.zeros((2, 3)), [0, 0]), 0),
        (([[1, np.inf], [np.inf, 2]], np.ones((2, 2)), [1e30, 1]), 3),
    ],
)
def test_degenerate_instances(method, arrays, optimum):
    assert gap.solve(gap.Instance(*arrays), method=method, workers=1, iterations=4).objective == optimum


def test_infeasibility_that_only_packing_shows_is_proven():
    assert gap.solve(gap.Instance(np.ones((2, 3)), np.full((2, 3), 2), [3, 3]), workers=1).status == "infeasible"


@every_method
def test_a_start_is_never_lost(method):
    instance = gap.generate("C", 3, 20)
    best = gap.solve(instance, workers=1)
    assert gap.solve(instance, method=method, start=best, workers=1, iterations=3).objective == best.objective


def test_an_overloaded_start_is_reported_and_mended():
    result = gap.solve(gap.generate("C", 3, 20), start=[0] * 20, workers=1)
    assert result.status == "optimal"
    assert "agent 0 has a load of" in result.notes[0]


@pytest.mark.parametrize(("kind", "maximize"), [("A", False), ("B", True), ("C", False), ("D", False), ("E", False)])
def test_the_default_agrees_with_highs_on_the_pyomo_model(kind, maximize):
    plain = gap.generate(kind, 3, 20, seed=1)
    allowed = np.random.default_rng(0).random((3, 20)) > 0.05
    instance = gap.Instance(plain.costs, plain.use, plain.capacities, allowed=allowed, maximize=maximize)
    model = gap.to_pyomo(instance)
    pyo.SolverFactory("appsi_highs").solve(model, options={"mip_rel_gap": 0})
    result = gap.solve(instance, workers=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(pyo.value(model.cost)))


@pytest.mark.parametrize(
    ("name", "flags", "optimum"),
    [("gap1.txt", {"index": 2, "maximize": True}, 339), ("gap12.txt", {"index": 1}, 956), ("c05100", {}, 1931)],
)
def test_published_optima(data, name, flags, optimum):
    result = gap.solve(gap.read(data / "gap" / name, **flags), workers=1)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize(
    "build",
    [
        lambda: gap.TabuSearch(start="greedy"),
        lambda: gap.TabuSearch(idle=0),
        lambda: gap.TabuSearch(adaptive="no"),
        lambda: gap.Genetic(population=1),
        lambda: gap.Nsga2(mutation=2),
        lambda: gap.generate("F", 2, 2),
        lambda: gap.generate("A", 10**6, 10**6),
        lambda: gap.solve([[1]]),
        lambda: gap.solve(gap.generate("A", 2, 4), method=gap.Nsga2()),
        lambda: gap.solve(gap.generate("A", 2, 4), start=[0, 1]),
        lambda: gap.solve(gap.generate("A", 2, 4), start=[0, 1, 2, 0]),
    ],
)
def test_bad_settings_are_refused(build):
    with pytest.raises(InputError):
        build()


def test_importing_the_package_loads_nothing_heavy():
    heavy = "{'numba', 'pyomo', 'matplotlib', 'pandas', 'moocore', 'scipy.optimize'}"
    subprocess.run(
        [sys.executable, "-c", f"import sys, matheur.gap; assert not {heavy} & set(sys.modules)"], check=True
    )


def test_the_genetic_algorithm_ends_where_nearly_every_child_is_a_duplicate():
    method = gap.Genetic(idle=20_000)  # a few slices; to wait for as many new children would take hundreds
    assert gap.solve(gap.generate("C", 3, 5, seed=5), method=method, workers=1, iterations=50).stopped_by == "finished"
