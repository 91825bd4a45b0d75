"""Random instances."""

import numpy as np

from matheur.core import limits
from matheur.core.errors import unknown_name
from matheur.core.options import check_range
from matheur.knapsack.instance import Instance


def generate(
    items: int, resources: int, kind: str = "chu-beasley", *, tightness: float = 0.25, seed: int = 0
) -> Instance:
    """Return a random `Instance` with so many `items` and `resources`. The same `seed` gives the same one.

    kind: "chu-beasley" (1998), or Müller's (1990) "loose" or "tight".
    tightness: for "chu-beasley", each capacity as a fraction of all its weights.
    """
    check_range("items", items, 1, whole=True)
    check_range("resources", resources, 1, whole=True)
    check_range("tightness", tightness, 0, 1)
    limits.within("resources times items", items * resources, limits.MATRIX_CELLS)
    rng, shape = np.random.default_rng(seed), (resources, items)
    if kind == "chu-beasley":
        weights = rng.integers(1, 1001, shape)
        profits = np.floor(weights.mean(axis=0) + 500 * rng.random(items))
        return Instance(profits, weights, np.floor(tightness * weights.sum(axis=1)))
    if kind not in ("loose", "tight"):
        raise unknown_name("kind", kind, ["chu-beasley", "loose", "tight"])
    profits = rng.integers(0, 100, items) + (kind == "tight")
    weights = rng.integers(0, 100, shape) * profits // 10
    shares = rng.integers(5, 10, resources) / 10 if kind == "loose" else rng.integers(3, 6, resources) / 50
    return Instance(profits, weights, np.floor(shares * weights.sum(axis=1)))
