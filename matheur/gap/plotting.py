"""Draws each agent's load against its capacity."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from matheur.core.errors import require
from matheur.files.text import PathLike
from matheur.gap.instance import Instance, agent_names
from matheur.gap.solution import Assignment, assignment_of, vector_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMED = 40  # with more agents, the axis shows positions


def plot(instance: Instance, solution: Assignment, path: PathLike | None = None) -> Figure:
    """Draw each load of the `solution` against the `instance`'s capacity. Returns the figure, saved to any `path`."""
    from matheur.core.display.plotting import literal, new_axes, saved

    require(solution is not None, "there is no solution to plot")
    solution = assignment_of(instance, vector_of(instance, solution))
    figure, axes = new_axes()
    places, names = np.arange(instance.agents), agent_names(instance)
    axes.bar(places, solution.loads, 0.7, label="load")
    axes.hlines(instance.capacities, places - 0.45, places + 0.45, color="0.15", label="capacity")
    if instance.agents <= _NAMED:
        axes.set_xticks(places, [literal(name[:24]) for name in names], rotation=90 * (len("".join(names)) > 50))
    axes.set(xlabel="agent", ylabel="resource")
    figure.legend(loc="outside right upper", frameon=False)
    return saved(figure, path)
