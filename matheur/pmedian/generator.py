"""Random instances."""

from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.options import check_range
from matheur.pmedian.instance import Instance

_SIDE = 10_000.0
_HEAVIEST = 20  # as in the instances of Osman and Christofides (1994)


def generate(
    points: int,
    p: int,
    *,
    clusters: int = 0,
    distance: str = "exact",
    seed: int = 0,
    spare: float | None = None,
    sites: int | None = None,
    split: bool = False,
) -> Instance:
    """Points in a square of side 10,000, spread evenly or round `clusters` towns. Each is a customer and a site.

    With `sites`, only so many of them are sites. With `spare`, each customer has a load from 1 to 20, and p sites hold
    that share more than all loads.
    """
    check_range("points", points, 1, limits.POINTS, whole=True)
    check_range("clusters", clusters, 0, limits.POINTS, whole=True)
    check_range("seed", seed, 0, whole=True)
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, _SIDE, (clusters or points, 2))
    if clusters:
        town = rng.integers(clusters, size=points)
        radius = rng.uniform(0.05, 0.25, clusters) * _SIDE / np.sqrt(clusters)
        places = places[town] + radius[town, None] * rng.standard_normal((points, 2))
    places, rules = places.round(2), dict[str, Any]()
    if spare is not None:
        check_range("spare", spare, 0, 1e6)
        check_range("p", p, 1, whole=True)
        loads = rng.integers(1, _HEAVIEST + 1, points)
        rules |= {"loads": loads, "capacities": np.ceil((1 + spare) * loads.sum() / p)}
    if sites is not None:
        check_range("sites", sites, 1, points, whole=True)
        rules["sites"] = places[:sites]
    return Instance.from_points(places, p, distance=distance, split=split, **rules)
