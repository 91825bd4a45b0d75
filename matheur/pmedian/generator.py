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
    """Return a random `Instance` of so many `points` in a square of side 10,000. The same `seed` gives the same one.

    p, split, distance: as for `Instance.from_points`.
    clusters: how many towns the points lie round; with 0 they are spread evenly.
    spare: gives each customer a load from 1 to 20, and p sites this fraction more capacity than all loads.
    sites: how many of the points are sites; by default all.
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
