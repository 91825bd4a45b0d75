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
