"""Draws a map of the open sites and their customers."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from matheur.core.errors import require
from matheur.files.text import PathLike
from matheur.pmedian.checker import service_cost
from matheur.pmedian.instance import Instance
from matheur.pmedian.metrics import Points
from matheur.pmedian.solution import Solution, load_text, service_of, site_totals

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LINES, _MOST_NAMES = 10_000, 40


def plot(instance: Instance, solution: Solution, path: PathLike | None = None) -> Figure:
    """Draw a map of the `solution` or, if the `instance` has no coordinates, each open site's cost.

    Returns the figure, saved to any `path`.
    """
    from matheur.core.display.plotting import new_axes, saved

    require(isinstance(solution, Solution), "plot takes a p-median Solution, such as result.solution")
    figure, axes = new_axes(7.0, 6.0)
    if isinstance(instance.metric, Points):
        _draw_map(axes, instance, instance.metric, solution)
    else:
        _draw_costs(axes, instance, solution)
    axes.set_title(f"{len(solution.sites):,} sites, cost {service_cost(instance, service_of(solution)):,.10g}")
    figure.draw_without_rendering()  # equal scales change the ticks, and the layout must make room for the new ones
    return saved(figure, path)


def _draw_map(axes: Axes, instance: Instance, points: Points, solution: Solution) -> None:
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection

    from matheur.core.display.plotting import literal

    customers, sites = points.customers, points.sites
    if points.geographic:
        customers, sites = customers[:, ::-1].copy(), sites[:, ::-1].copy()
        if np.ptp(customers[:, 0] % 360) < np.ptp(customers[:, 0]) - 1:  # the map straddles the date line
            customers[:, 0], sites[:, 0] = customers[:, 0] % 360, sites[:, 0] % 360
        axes.set(xlabel="longitude", ylabel="latitude")
    axes.set_aspect(1 / max(0.1, np.cos(np.radians(customers[:, 1].mean()))) if points.geographic else 1, "datalim")
    opened = sites[list(solution.sites)]
    colours = colormaps["tab10"](np.searchsorted(solution.sites, solution.assignment) % 10)
    if instance.customers <= _MOST_LINES:
        service = service_of(solution)
        lines = np.stack([customers[service.customers], sites[service.sites]], axis=1)
        tints, is_part = colormaps["tab10"](np.searchsorted(solution.sites, service.sites) % 10), service.shares < 1
        axes.add_collection(LineCollection(list(lines[~is_part]), colors=tints[~is_part], linewidths=0.6, alpha=0.5))
        if is_part.any():
            axes.add_collection(
                LineCollection(list(lines[is_part]), colors=tints[is_part], linewidths=1, linestyles="dashed")
            )
        for line, share in (
            zip(lines[is_part], service.shares[is_part], strict=True) if len(opened) <= _MOST_NAMES else ()
        ):
            axes.annotate(f"{share:.0%}", line.mean(axis=0), ha="center", fontsize=6)
    area = np.clip(4000 / instance.customers, 1, 25) * np.sqrt(instance.demands / (instance.demands.mean() or 1.0))
    axes.scatter(customers[:, 0], customers[:, 1], s=area, c=colours, linewidths=0)
    size = np.clip(3000 / len(opened), 6, 60)
    axes.scatter(opened[:, 0], opened[:, 1], s=size, marker="s", c="black", edgecolors="white", linewidths=0.5)
    if instance.capacities is not None and len(opened) > _MOST_NAMES:
        fullness = 100 * solution.loads / np.maximum(instance.capacities[list(solution.sites)], 1e-100)
        marks = axes.scatter(
            opened[:, 0],
            opened[:, 1],
            s=size,
            marker="s",
            c=fullness,
            cmap="Greys",
            vmin=0,
            vmax=100,
            edgecolors="black",
        )
        axes.figure.colorbar(marks, ax=axes, label="load, % of capacity", shrink=0.6)
    elif (solution.labels or instance.capacities is not None) and len(opened) <= _MOST_NAMES:
        for caption, place in zip(_captions(instance, solution), opened, strict=True):
            axes.annotate(literal(caption), place, xytext=(5, 5), textcoords="offset points", fontsize=8)


def _captions(instance: Instance, solution: Solution) -> list[str]:
    return [
        str(instance.site_name(site))
        + (f": {load_text(instance, site, load)}" if instance.capacities is not None else "")
        for site, load in zip(solution.sites, solution.loads, strict=True)
    ]


def _draw_costs(axes: Axes, instance: Instance, solution: Solution) -> None:
    from matheur.core.display.plotting import literal

    places = np.arange(len(solution.sites))
    service = service_of(solution)
    costs = instance.demands[service.customers] * instance.metric.pairs(service.customers, service.sites)
    axes.barh(places, site_totals(solution, costs))
    axes.set(xlabel="cost of the site's customers", ylabel="open site", yticks=[])
    if len(places) <= _MOST_NAMES:
        axes.set_yticks(places, list(map(literal, _captions(instance, solution))))
    axes.invert_yaxis()
