"""A p-median instance."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matheur.assignment.data import ROUNDING
from matheur.core import limits
from matheur.core.arrays import Array, common_step, labels_of, numbers, positions
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.geometry import checked_points
from matheur.core.options import check_range, check_switches
from matheur.files.pickles import Upgradable
from matheur.files.tables.report import Tabular
from matheur.pmedian.metrics import Matrix, Points

DISTANCES = ("exact", "round", "floor")
SHARE_ROUNDING = 1e-9  # shares come from divisions, so their sums are less exact than those of loads
_LARGEST = 1e15


class Instance(Tabular, Upgradable):
    """Open sites so that their fixed costs, plus each customer's demand times its distance to its site, are least.

    costs: distances, with a row for each customer and a column for each site; `inf` where it cannot serve the customer.
    p: how many sites to open, or None for as many as pay.
    demands: the weight on each customer's distance; by default 1.
    must_open, forbidden: sites by position from 0. Those that must be open count towards `p`.
    customer_labels, site_labels: names for solutions and messages.
    capacities: the most load at a site: one number, or one for each.
    loads: what each customer takes of a capacity; by default its demand.
    fixed_costs: paid for an open site, in the unit of demand times distance: one number, or one for each.
    split: several sites may share a customer.
    max_distance: no site serves a customer that is farther away.
    """

    def __init__(
        self,
        costs: ArrayLike | Points,
        p: int | None = None,
        *,
        demands: ArrayLike | None = None,
        must_open: Iterable[int] = (),
        forbidden: Iterable[int] = (),
        customer_labels: Iterable[object] | None = None,
        site_labels: Iterable[object] | None = None,
        capacities: ArrayLike | None = None,
        loads: ArrayLike | None = None,
        fixed_costs: ArrayLike | None = None,
        split: bool = False,
        max_distance: float | None = None,
    ) -> None:
        self.metric = costs if isinstance(costs, Points) else _matrix(costs)
        self.customers, self.sites = self.metric.shape
        require(self.customers and self.sites, "there must be at least one customer and one site")
        self.customer_labels = labels_of("customer_labels", customer_labels, self.customers)
        self.site_labels = labels_of("site_labels", site_labels, self.sites)
        self.demands = _amounts("demands", np.ones(self.customers) if demands is None else demands, self.customers)
        if loads is not None:
            self.loads = _amounts("loads", loads, self.customers)
        if fixed_costs is not None:
            self.fixed_costs = _of_sites("fixed_costs", fixed_costs, self.sites)
        self.capacities = None if capacities is None else _of_sites("capacities", capacities, self.sites, infinite=True)
        self.split, self.max_distance = split, max_distance
        check_switches(self, "split")
        if max_distance is not None:
            check_range("max_distance", max_distance, 0)
            self.max_distance, self.metric = float(max_distance), self.metric.within(float(max_distance))
        self.must_open = _site_set("must_open", must_open, self.sites)
        self.forbidden = _site_set("forbidden", forbidden, self.sites)
        self.allowed = np.delete(np.arange(self.sites), self.forbidden)
        self.free = np.setdiff1d(self.allowed, self.must_open, assume_unique=True)
        if p is None:
            require(fixed_costs is not None or capacities is not None, "give p, or fixed_costs that decide it")
        else:
            check_range("p", p, 1, self.sites, whole=True)
        self.p = None if p is None else int(p)
        self._check_sites()
        if self.metric.has_holes and all(rule is None for rule in (capacities, fixed_costs, max_distance)):
            self._refuse_the_unreachable()

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        p: int | None = None,
        *,
        sites: ArrayLike | None = None,
        geographic: bool = False,
        distance: str = "exact",
        demands: ArrayLike | None = None,
        must_open: Iterable[int] = (),
        forbidden: Iterable[int] = (),
        customer_labels: Iterable[object] | None = None,
        site_labels: Iterable[object] | None = None,
        capacities: ArrayLike | None = None,
        loads: ArrayLike | None = None,
        fixed_costs: ArrayLike | None = None,
        split: bool = False,
        max_distance: float | None = None,
    ) -> Instance:
        """Return an `Instance` whose distances come from coordinates. The other arguments are those of `Instance`.

        points, sites: rows of (x, y) for the customers and for the sites. Without `sites`, each point is also a site.
        geographic: the rows are (latitude, longitude) in degrees, and distances are great-circle kilometres.
        distance: how distances are rounded: "exact", "round" or "floor".
        """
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
            capacities=capacities,
            loads=loads,
            fixed_costs=fixed_costs,
            split=split,
            max_distance=max_distance,
        )

    def _check_sites(self) -> None:
        for site in np.intersect1d(self.must_open, self.forbidden)[:1]:
            raise InputError(f"site {self.site_name(site)!r} must be open, but is also forbidden")
        if self.p is None:
            require(self.allowed.size, "every site is forbidden")
        else:
            require(len(self.must_open) <= self.p, f"p is {self.p}, but {len(self.must_open)} sites must be open")
            require(len(self.allowed) >= self.p, f"p is {self.p}, but only {len(self.allowed)} sites may be open")

    def _refuse_the_unreachable(self) -> None:
        for customer in np.flatnonzero(np.isinf(self.homes[0]))[:1]:
            which = "site that may be open" if self.forbidden.size else "site"
            raise InputError(f"no {which} can reach customer {self.customer_name(customer)!r}")

    def __repr__(self) -> str:
        rules = [
            "p free" if self.p is None else f"p={self.p}",
            *(["capacities"] if self.capacities is not None else []),
            *(["fixed costs"] if self.fixed_costs.any() else []),
        ]
        return f"Instance({self.customers:,} customers, {self.sites:,} sites, {', '.join(rules)})"

    @cached_property
    def loads(self) -> Array:
        """What each customer takes of a capacity."""
        return self.demands

    @cached_property
    def fixed_costs(self) -> Array:
        """Of opening each site."""
        return np.zeros(self.sites)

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
        """The objective with these sites open and each customer at its nearest.

        It is infinite if that leaves a customer out of reach or overfills a site.
        """
        chosen = np.unique(positions("sites", sites, self.sites))
        if not chosen.size:
            return np.inf
        distances, places = self.nearest(chosen)
        if np.isinf(distances).any() or (
            self.capacities is not None and overfilled(self, chosen[places], self.loads).size
        ):
            return np.inf
        return float((self.demands * distances).sum() + self.fixed_costs[chosen].sum())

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
        step = 0.0 if self.split and self.capacities is not None else self.metric.step * common_step(self.demands)
        if step and self.fixed_costs.any():
            step = common_step(np.append(self.fixed_costs, step))
        return step if np.abs(self.dearest).sum() + self.fixed_costs.sum() < 1e14 * step else 0.0


def room_of(instance: Instance) -> Array:
    """Each site's capacity, up to all the load there is."""
    return np.minimum(
        np.inf if instance.capacities is None else instance.capacities, np.full(instance.sites, instance.loads.sum())
    )


def overfilled(instance: Instance, sites: Array, amounts: Array) -> Array:
    """The sites whose capacity is passed when each of `amounts` goes to its entry of `sites`."""
    rounding = SHARE_ROUNDING if instance.split else ROUNDING
    return np.flatnonzero(np.bincount(sites, amounts, instance.sites) > room_of(instance) * (1 + rounding))


def _amounts(name: str, values: ArrayLike, size: int, of: str = "customer", *, infinite: bool = False) -> Array:
    array = numbers(name, values, [of], negative=False, infinite=infinite)
    require(len(array) == size, f"{name} has {len(array)} entries, but there are {size} {of}s")
    if not infinite and array.max() > _LARGEST:
        raise InputError(f"{name} at {of} {array.argmax()} is {array.max():g}, over the limit of 1e15")
    return array


def _of_sites(name: str, values: Any, sites: int, *, infinite: bool = False) -> Array:
    is_one = isinstance(values, Real) or getattr(values, "ndim", None) == 0
    return _amounts(name, [values] * sites if is_one else values, sites, "site", infinite=infinite)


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
