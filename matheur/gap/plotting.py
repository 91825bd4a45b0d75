"""Figures: each agent's load against its capacity, and the front."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from matheur.core.plotting import literal, new_axes, saved
from matheur.files.text import PathLike
from matheur.gap.instance import Assignment, Instance, agent_names

if TYPE_CHECKING:
    from matheur.gap.pareto.result import Front

_NAMED = 40  # with more agents, the axis shows positions


def plot_loads(instance: Instance, solution: Assignment, path: PathLike | None) -> Figure:
    figure, axes = new_axes()
    places, names = np.arange(instance.agents), agent_names(instance)
    axes.bar(places, solution.loads, 0.7, label="load")
    axes.hlines(instance.capacities, places - 0.45, places + 0.45, color="0.15", label="capacity")
    if instance.agents <= _NAMED:
        axes.set_xticks(places, [literal(name[:24]) for name in names], rotation=90 * (len("".join(names)) > 50))
    axes.set(xlabel="agent", ylabel="resource")
    figure.legend(loc="outside right upper", frameon=False)
    return saved(figure, path)


def plot_front(front: Front, path: PathLike | None) -> Figure:
    figure, axes = new_axes()
    axes.step([p.objective for p in front.points], [p.balance for p in front.points], where="post", color="0.7")
    for proven, label, fill in ((True, "proven", "C0"), (False, "not proven", "white")):
        if points := [point for point in front.points if point.proven == proven]:
            axes.plot([p.objective for p in points], [p.balance for p in points], "oC0", mfc=fill, label=label)
    axes.set(xlabel="profit" if front.maximize else "cost", ylabel="balance (largest load less smallest)")
    if front.points:
        figure.legend(loc="outside right upper", frameon=False)
    return saved(figure, path)
