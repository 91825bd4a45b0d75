import matheur
from matheur import knapsack
from matheur.knapsack.formulation import to_program
from tests.oracles import brute_force


def test_the_pyomo_model_is_the_same_problem():
    instance = knapsack.generate(14, 3, seed=5)
    assert matheur.solve(knapsack.to_pyomo(instance), method="highs").objective == -brute_force(to_program(instance))
