"""A choice of open sites, and the check of the rules on sites."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.pmedian.instance import Instance


@dataclass(frozen=True)
class Solution:
    """The open sites, by position from 0 and in order."""

    sites: tuple[int, ...]
    instance: Instance = field(repr=False, compare=False)

    @property
    def labels(self) -> tuple[str, ...] | None:
        """The names of the open sites, if the instance has any."""
        names = self.instance.site_labels
        return None if names is None else tuple(names[site] for site in self.sites)

    @property
    def assignment(self) -> Array:
        """The site that serves each customer."""
        return np.array(self.sites)[self._nearest[1]]

    @property
    def distances(self) -> Array:
        """From each customer to its site."""
        return self._nearest[0]

    @cached_property
    def _nearest(self) -> tuple[Array, Array]:
        return self.instance.nearest(np.array(self.sites))

    def to_json(self) -> dict[str, Any]:
        labels = self.labels
        return {"sites": list(self.sites), **({} if labels is None else {"labels": list(labels)})}


def site_faults(instance: Instance, vector: Array) -> list[str]:
    if vector.ndim != 1 or not ((vector >= 0) & (vector < instance.sites) & (vector == np.round(vector))).all():
        return [f"sites must be whole numbers from 0 to {instance.sites - 1}"]
    times, name = np.bincount(vector.astype(np.int64), minlength=instance.sites), instance.site_name
    return [
        *([f"{len(vector)} sites are open, but p is {instance.p}"] if len(vector) != instance.p else []),
        *(f"site {name(site)!r} is listed more than once" for site in np.flatnonzero(times > 1)),
        *(f"site {name(site)!r} must be open" for site in instance.must_open[times[instance.must_open] == 0]),
        *(f"site {name(site)!r} may not be open" for site in instance.forbidden[times[instance.forbidden] > 0]),
    ]
