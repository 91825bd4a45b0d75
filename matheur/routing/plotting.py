"""Draws a map of the routes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from matheur.core.errors import InputError
from matheur.files.text import PathLike
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMED = 40  # stops, up to which each is labelled
_IN_LEGEND = 10


def plot(instance: Instance, solution: Solution, path: PathLike | None = None) -> Figure:
    """Each route in a colour, with an arrow on its first leg. Saved if `path` is given."""
    from matheur.core.plotting import literal, new_axes, saved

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
    for number, route in enumerate(solution.routes, 1):
        (line,) = axes.plot(*points[route].T, "o-", markersize=dot, linewidth=1.2, label=f"vehicle {number}")
        ends = points[[route[0], 0, route[-1]]]
        axes.plot(*ends.T, color=line.get_color(), linewidth=1.2 if few else 0.4, alpha=1.0 if few else 0.4)
        if few:
            arrow = {"arrowstyle": "-|>", "color": line.get_color(), "linewidth": 0}
            axes.annotate("", np.mean(ends[:2], axis=0), points[0], arrowprops=arrow)
    axes.plot(*points[0], "ks", markersize=8, label="depot")
    for stop in range(len(points) if len(points) <= _NAMED else 0):
        axes.annotate(literal(instance.label(stop)), points[stop], (4, 4), textcoords="offset points", fontsize=8)
    axes.set_title(f"{solution.vehicles} vehicle{'s' * (solution.vehicles != 1)}, distance {solution.distance:,.6g}")
    if few:
        figure.legend(loc="outside right upper", frameon=False)
    return saved(figure, path)
