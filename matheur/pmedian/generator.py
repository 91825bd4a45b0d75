"""Random instances."""

import numpy as np

from matheur.core import limits
from matheur.core.options import check_range
from matheur.pmedian.instance import Instance

_SIDE = 10_000.0


def generate(points: int, p: int, *, clusters: int = 0, distance: str = "exact", seed: int = 0) -> Instance:
    """Points in a square of side 10,000, spread evenly or round `clusters` towns. Each is a customer and a site."""
    check_range("points", points, 1, limits.POINTS, whole=True)
    check_range("clusters", clusters, 0, limits.POINTS, whole=True)
    check_range("seed", seed, 0, whole=True)
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, _SIDE, (clusters or points, 2))
    if clusters:
        town = rng.integers(clusters, size=points)
        radius = rng.uniform(0.05, 0.25, clusters) * _SIDE / np.sqrt(clusters)
        places = places[town] + radius[town, None] * rng.standard_normal((points, 2))
    return Instance.from_points(places.round(2), p, distance=distance)
