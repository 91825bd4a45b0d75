"""Figures without pyplot, so that no window or global state is involved."""

import os
from collections.abc import Sequence
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from matheur.core.errors import InputError


def new_axes(width: float = 7.0, height: float = 4.2) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def literal(text: str) -> str:
    """A user's text, safe from Matplotlib's formulas and from its hiding of labels that start with `_`."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def saved(figure: Figure, path: str | os.PathLike[str] | None) -> Figure:
    if path is not None:
        try:
            figure.savefig(path, dpi=130)
        except (OSError, ValueError) as error:
            raise InputError(f"{path}: cannot write the figure: {error}") from None
    return figure


def plot_run(
    trace: Sequence[Any], bounds: Sequence[tuple[float, float]], seconds: float, path: str | os.PathLike[str] | None
) -> Figure:
    figure, axes = new_axes()
    found = [point for point in trace if not point.step]
    for label, style, points in (("incumbent", "-", found), ("bound", "--", bounds)):
        if points:
            times, values = [point[0] for point in points], [point[1] for point in points]
            axes.step([*times, seconds], [*values, values[-1]], style, where="post", color="0.45", label=label)
    for source, marker in zip(dict.fromkeys(point.source for point in found), cycle("osD^vP*X"), strict=False):
        own = [point for point in found if point.source == source]
        axes.plot([p.seconds for p in own], [p.objective for p in own], marker, label=literal(source))
    axes.set(xlabel="seconds", ylabel="objective", xlim=(0, None))
    if found or bounds:
        figure.legend(loc="outside right upper", frameon=False)
    return saved(figure, path)
