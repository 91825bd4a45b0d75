"""Calls each kernel once, so that it is compiled and cached."""

import numpy as np
from scipy import sparse

from matheur.structures.groups.colouring import colourings
from matheur.structures.groups.instance import Instance
from matheur.structures.groups.packing import packings


def warm() -> None:
    apart, rng = sparse.csr_array(1 - np.eye(2)), np.random.default_rng(0)
    toy = Instance(np.ones((2, 2)), np.ones((2, 2)), np.ones(2), apart, np.ones((2, 2), bool), None)
    next(colourings(toy, np.arange(2), np.full(2, -1), rng))
    next(packings(toy, np.arange(2), toy.capacities, np.full(2, -1), rng))
