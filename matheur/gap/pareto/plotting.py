"""Draws the front of cost against balance."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure

from matheur.core.display.plotting import new_axes, saved
from matheur.files.text import PathLike


def plot_front(front: Sequence[tuple[float, float, bool]], maximize: bool, path: PathLike | None) -> Figure:
    """Each point of `front` is its objective, its balance, and whether it is proven."""
    figure, axes = new_axes()
    axes.step([cost for cost, _, _ in front], [balance for _, balance, _ in front], where="post", color="0.7")
    for proven, label, fill in ((True, "proven", "C0"), (False, "not proven", "white")):
        if points := [(cost, balance) for cost, balance, is_proven in front if is_proven == proven]:
            axes.plot(*zip(*points, strict=True), "oC0", mfc=fill, label=label)
    axes.set(xlabel="profit" if maximize else "cost", ylabel="balance (largest load less smallest)")
    if front:
        figure.legend(loc="outside right upper", frameon=False)
    return saved(figure, path)
