"""Calls each kernel once, so that it is compiled and cached."""

import numpy as np

from matheur.knapsack.methods.hyperplane_walk import HyperplaneWalk, Plane


def warm() -> None:
    plane = Plane(np.array([1.0, 0.0]), np.zeros(2), 2.0)
    HyperplaneWalk(
        np.ones(2), np.ones((1, 2)), np.ones(1), plane, np.arange(2), 0.0, 1.0, np.random.default_rng(0)
    ).advance()
