"""Draws a map of the routes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.files.text import PathLike
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NAMED = 40  # stops, up to which each is labelled
_IN_LEGEND = 10


def plot(instance: Instance, solution: Solution, path: PathLike | None = None) -> Figure:
    """Draw the `solution`'s routes on the `instance`'s points, and return the figure, saved to any `path`.

    Each route has a colour or, if there are many, each type of vehicle.
    """
    from matheur.core.display.plotting import literal, new_axes, saved

    if instance.points is None:
        raise InputError("a map needs coordinates, and this instance has only a matrix of distances")
    figure, axes = new_axes(8.0, 6.5)
    points = instance.points.copy()
    if instance.geographic:
        points[:, 1] = points[0, 1] + (points[:, 1] - points[0, 1] + 180) % 360 - 180  # across the date line too
        axes.set(xlabel="longitude", ylabel="latitude")
        points = points[:, ::-1]
    axes.set_aspect(1 / max(0.05, math.cos(math.radians(points[0, 1]))) if instance.geographic else 1, "datalim")
    few, dot = solution.vehicles <= _IN_LEGEND, 4 if instance.customers <= 200 else 1.5
    is_mixed, named = len(instance.vehicle_types) > 1, set[int]()
    by_type = not few and 1 < len(set(solution.types)) <= _IN_LEGEND
    for number, (schedule, kind) in enumerate(zip(solution.schedules, solution.types, strict=True), 1):
        name, style = literal(instance.type_names[kind]), dict[str, Any](markersize=dot, linewidth=1.2)
        if few:
            style["label"] = f"vehicle {number}" + f": {name}" * is_mixed
        elif by_type:
            style |= {
                "color": f"C{sorted(set(solution.types)).index(kind)}",
                "label": "" if kind in named else f" {name}",
            }
        named.add(kind)
        _draw_route(axes, instance, points, np.array([visit.stop for visit in schedule]), style, few)
    axes.plot(*points[instance.depots].T, "ks", markersize=8, label="depot" + "s" * (len(instance.depots) > 1))
    if reloads := sorted({stop for route in solution.routes for stop in route if instance.is_depot[stop]}):
        axes.plot(*points[reloads].T, "ko", markersize=16, markerfacecolor="none", label="reload")
    if solution.left_out:
        axes.plot(*points[solution.left_out].T, "x", color="0.55", markersize=dot + 2, label="left out")
    for stop in range(len(points) if len(points) <= _NAMED else 0):
        axes.annotate(literal(instance.label(stop)), points[stop], (4, 4), textcoords="offset points", fontsize=8)
    axes.set_title(solution.headline(",.6g"))
    if few or instance.has_fleet_rules:
        figure.legend(loc="outside right upper", frameon=False)
    return saved(figure, path)


def _draw_route(axes: Axes, instance: Instance, points: Array, stops: Array, style: dict[str, Any], few: bool) -> None:
    """Among many routes, the legs to and from a depot are faint. Those of a reload are dashed."""
    is_depot = instance.is_depot[stops]
    (line,) = axes.plot(*np.where(is_depot[:, None], np.nan, points[stops]).T, "o-", **style)
    faint: dict[str, Any] = {"color": line.get_color(), "linewidth": 1.2 if few else 0.4, "alpha": 1.0 if few else 0.4}
    for place in np.flatnonzero(is_depot):
        is_reload = 0 < place < len(stops) - 1
        axes.plot(*points[stops[max(0, place - 1) : place + 2]].T, linestyle="--" if is_reload else "-", **faint)
    if few:
        arrow = {"arrowstyle": "-|>", "color": line.get_color(), "linewidth": 0}
        axes.annotate("", points[stops[:2]].mean(axis=0), points[stops[0]], arrowprops=arrow)
