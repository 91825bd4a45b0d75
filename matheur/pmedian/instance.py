"""A p-median instance."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from matheur.core import limits
from matheur.core.arrays import Array, common_step, labels_of, numbers, positions
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.geometry import checked_points
from matheur.core.options import check_range
from matheur.files.pickles import moved_to
from matheur.files.tables.report import Tabular
from matheur.pmedian.metrics import Matrix, Points

DISTANCES = ("exact", "round", "floor")
_LARGEST = 1e15


class Instance(Tabular):
    """Open `p` sites so that the sum over customers of demand times distance to the nearest open site is least.

    `costs` has a row for each customer and a column for each site, with `inf` where a site cannot serve a customer.
    `must_open` and `forbidden` list sites by position. Sites that must be open count towards `p`.
    """

    def __init__(
        self,
        costs: ArrayLike | Points,
        p: int,
        *,
        demands: ArrayLike | None = None,
        must_open: Iterable[int] = (),
        forbidden: Iterable[int] = (),
        customer_labels: Iterable[object] | None = None,
        site_labels: Iterable[object] | None = None,
    ) -> None:
        self.metric = costs if isinstance(costs, Points) else _matrix(costs)
        self.customers, self.sites = self.metric.shape
        require(self.customers and self.sites, "there must be at least one customer and one site")
        self.customer_labels = labels_of("customer_labels", customer_labels, self.customers)
        self.site_labels = labels_of("site_labels", site_labels, self.sites)
        given = np.ones(self.customers) if demands is None else demands
        self.demands = numbers("demands", given, ["customer"], negative=False)
        require(
            len(self.demands) == self.customers,
            f"demands has {len(self.demands)} entries, but there are {self.customers} customers",
        )
        require(self.demands.max() <= _LARGEST, f"a demand of {self.demands.max():g} is over the limit of 1e15")
        self.must_open = _site_set("must_open", must_open, self.sites)
        self.forbidden = _site_set("forbidden", forbidden, self.sites)
        self.allowed = np.delete(np.arange(self.sites), self.forbidden)
        self.free = np.setdiff1d(self.allowed, self.must_open, assume_unique=True)
        check_range("p", p, 1, self.sites, whole=True)
        self.p = int(p)
        self._check_sites()

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        p: int,
        *,
        sites: ArrayLike | None = None,
        geographic: bool = False,
        distance: str = "exact",
        demands: ArrayLike | None = None,
        must_open: Iterable[int] = (),
        forbidden: Iterable[int] = (),
        customer_labels: Iterable[object] | None = None,
        site_labels: Iterable[object] | None = None,
    ) -> Instance:
        """Customers at rows of (x, y), or of (latitude, longitude) if `geographic`. Without `sites`, each is a site."""
        if distance not in DISTANCES:
            raise unknown_name("distance rule", distance, DISTANCES)
        customers = checked_points("points", points, geographic=geographic)
        places = customers if sites is None else checked_points("sites", sites, geographic=geographic)
        limits.within("points", max(len(customers), len(places)), limits.POINTS)
        labels = labels_of("customer_labels", customer_labels, len(customers))
        return cls(
            Points(customers, places, bool(geographic), distance),
            p,
            demands=demands,
            must_open=must_open,
            forbidden=forbidden,
            customer_labels=labels,
            site_labels=labels if sites is None and site_labels is None else site_labels,
        )

    def _check_sites(self) -> None:
        for site in np.intersect1d(self.must_open, self.forbidden)[:1]:
            raise InputError(f"site {self.site_name(site)!r} must be open, but is also forbidden")
        require(len(self.must_open) <= self.p, f"p is {self.p}, but {len(self.must_open)} sites must be open")
        require(len(self.allowed) >= self.p, f"p is {self.p}, but only {len(self.allowed)} sites may be open")
        if self.metric.has_holes:
            for customer in np.flatnonzero(np.isinf(self.homes[0]))[:1]:
                which = "site that may be open" if self.forbidden.size else "site"
                raise InputError(f"no {which} can reach customer {self.customer_name(customer)!r}")

    def __repr__(self) -> str:
        return f"Instance({self.customers:,} customers, {self.sites:,} sites, p={self.p})"

    def site_name(self, site: int | np.integer) -> str | int:
        return int(site) if self.site_labels is None else self.site_labels[site]

    def customer_name(self, customer: int | np.integer) -> str | int:
        return int(customer) if self.customer_labels is None else self.customer_labels[customer]

    def nearest(self, sites: Array, customers: Array | None = None) -> tuple[Array, Array]:
        """Each customer's distance to the nearest of `sites`, and that site's place among them."""
        rows = np.arange(self.customers) if customers is None else customers
        distances, places = self.metric.among(sites).nearest(rows, 1)
        return distances[:, 0], places[:, 0]

    def cost(self, sites: ArrayLike) -> float:
        """The objective with these sites open: infinite if they leave a customer out of reach."""
        chosen = positions("sites", sites, self.sites)
        distances = self.nearest(chosen)[0] if chosen.size else np.array([np.inf])
        return float((self.demands * distances).sum()) if np.isfinite(distances).all() else np.inf

    @cached_property
    def homes(self) -> tuple[Array, Array]:
        """Each customer's distance to the nearest site that may be open, and that site."""
        metric = self.metric
        if isinstance(metric, Points) and metric.customers is metric.sites and not self.forbidden.size:
            return np.zeros(self.sites), self.allowed
        distances, places = self.nearest(self.allowed)
        return distances, self.allowed[places]

    @cached_property
    def dearest(self) -> Array:
        """The most that each customer can cost."""
        return self.demands * self.metric.farthest

    @cached_property
    def step(self) -> float:
        """Every cost is a multiple of this, unless it is 0."""
        step = self.metric.step * common_step(self.demands)
        return step if np.abs(self.dearest).sum() < 1e14 * step else 0.0


def _matrix(costs: ArrayLike) -> Matrix:
    limits.within("customers times sites", getattr(costs, "size", 0), limits.MATRIX_CELLS)
    array = numbers("costs", costs, ["customer", "site"], infinite=True)
    wrong = (array < -_LARGEST) | ((array > _LARGEST) & (array < np.inf))
    if wrong.any():
        customer, site = np.argwhere(wrong)[0]
        raise InputError(
            f"costs at customer {customer}, site {site} is {array[customer, site]:g}, beyond ±1e15; "
            "use inf where a site cannot serve a customer"
        )
    return Matrix(array)


def _site_set(name: str, sites: Any, size: int) -> Array:
    require(isinstance(sites, Iterable), f"{name} must be a list of site positions, not {sites!r}")
    listed = list(sites)
    require(not any(isinstance(site, bool | np.bool_) for site in listed), f"{name} takes positions, not a mask")
    return np.unique(positions(name, listed, size))


if not TYPE_CHECKING:  # mypy would take any name for one of this module's
    __getattr__ = moved_to("matheur.pmedian.solution", "Solution")
