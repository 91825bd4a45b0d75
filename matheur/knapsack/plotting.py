"""Draws how full each resource is."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from matheur.files.text import PathLike
from matheur.knapsack.instance import Instance
from matheur.knapsack.solution import Selection

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(instance: Instance, solution: Selection, path: PathLike | None = None) -> Figure:
    """Draw the `solution`'s use of each of the `instance`'s resources. Returns the figure, saved to any `path`."""
    from matheur.core.display.plotting import literal, new_axes, saved

    figure, axes = new_axes()
    places = np.arange(len(instance.capacities))
    axes.bar(places, 100 * np.array(solution.use) / np.maximum(instance.capacities, 1e-300))
    axes.axhline(100, color="0.3", linestyle="--")
    if len(places) <= 30:
        axes.set_xticks(places, [literal(str(label)) for label in instance.resources or places])
    axes.set(xlabel="resource", ylabel="use, % of capacity")
    return saved(figure, path)
