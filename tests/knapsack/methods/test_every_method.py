import numpy as np
import pytest

from matheur import knapsack
from matheur.knapsack.formulation import to_program
from matheur.knapsack.problem import PROBLEM
from tests.oracles import brute_force


@pytest.mark.parametrize("method", PROBLEM.methods)
@pytest.mark.parametrize("kind", ["chu-beasley", "loose", "tight"])
def test_every_method_is_true_to_brute_force(method, kind):
    instance = knapsack.generate(15, 3, kind, seed=2)
    optimum = -brute_force(to_program(instance))
    result = knapsack.solve(instance, method=method, iterations=25, workers=1)
    items = list(result.solution.items)
    assert np.all(instance.weights[:, items].sum(axis=1) <= instance.capacities)
    assert instance.profits[items].sum() == result.objective <= optimum <= (result.bound or np.inf)
    assert result.status == "optimal" or method != "auto"


@pytest.mark.parametrize(("index", "optimum"), list(enumerate([3800, 8706.1, 4015, 6120, 12400, 10618, 16537])))
def test_pivot_tabu_finds_petersens_optima(data, index, optimum):
    instance = knapsack.read(data / "knapsack" / "mknap1.txt", index)
    result = knapsack.solve(instance, method="pivot-tabu", target=optimum, iterations=3000, workers=1)
    assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("method", "published"),
    [("pivot-tabu-basic", [0, 0, 0, 0.283, 0.097]), ("pivot-tabu-faster", [0, 0.327, 0, 0.261, 0.230])],
)
def test_the_two_variants_do_as_well_as_in_the_thesis(data, method, published):
    for index, optimum, percent in zip(range(2, 7), [4015, 6120, 12400, 10618, 16537], published, strict=True):
        instance = knapsack.read(data / "knapsack" / "mknap1.txt", index)
        result = knapsack.solve(instance, method=method, workers=1, time_limit=600)
        assert 100 * (1 - result.objective / optimum) <= percent + 0.001
