"""Compare a function of your own with two of the knapsack's methods."""

import numpy as np

from matheur import knapsack
from matheur.compare import compare


def greedy(instance: knapsack.Instance) -> list[int]:
    left, taken = instance.capacities.copy(), []
    for item in np.argsort(-instance.profits / (instance.weights.T / instance.capacities).sum(axis=1)):
        if (instance.weights[:, item] <= left).all():
            left -= instance.weights[:, item]
            taken.append(int(item))
    return taken


instances = {f"random-{seed}": knapsack.generate(100, 5, seed=seed) for seed in range(2)}
print(compare(instances, ["matheur", greedy], problem="knapsack", time_limit=1.5))
