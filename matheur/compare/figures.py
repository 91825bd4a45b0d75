"""The report's figures. Each is drawn on a fixed grid, so its size does not grow with the number of runs."""

from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from matheur.compare.findings import Findings
from matheur.compare.measures import gap_steps
from matheur.core.arrays import Array
from matheur.core.display.plotting import literal, new_axes

_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
_LINES = ["-", "--", "-.", ":"]


class Figures:
    def __init__(self, comparison: Findings) -> None:
        self.comparison, self.runs = comparison, comparison.runs
        self.solvers = list(comparison.gaps.columns)
        self.times = np.linspace(0, comparison.records[0]["time_limit"], 201)
        self.shared = self.runs.instance.isin(comparison.gaps.dropna().index).to_numpy()

    @cached_property
    def curves(self) -> Array:
        """Each run's gap in percent at each of `times`. Without a trace, its result counts from its end."""
        curves = np.empty((len(self.runs), len(self.times)))
        for row, (run, best, final) in enumerate(
            zip(self.comparison.records, self.runs.reference, self.runs.gap, strict=True)
        ):
            times, gaps = gap_steps(run["trace"] or [], best)
            times, gaps = np.append(times, max(times[-1], run["seconds"] or 0.0)), np.append(100 * gaps, final)
            curves[row] = gaps[np.searchsorted(np.minimum(times, self.times[-1]), self.times, side="right") - 1]
        return curves

    def _drawn(self, x: Array, lines: dict[str, Array], **labels: Any) -> tuple[Figure, Axes]:
        figure, axes = new_axes(5.4, 3.7)
        for solver, y in lines.items():
            place = self.solvers.index(solver)
            style = {"color": _COLOURS[place % len(_COLOURS)], "linestyle": _LINES[place % len(_LINES)]}
            axes.step(x, y, where="post", label=literal(solver[:40]), **style)  # type: ignore[arg-type]
        axes.set(**labels)
        axes.grid(alpha=0.25)
        if lines:
            figure.legend(loc="outside upper center", ncols=3 if max(map(len, lines)) < 16 else 1, frameon=False)
        return figure, axes

    def _rows(self, chosen: Array) -> dict[str, Array]:
        rows = {solver: np.flatnonzero(chosen & (self.runs.solver == solver).to_numpy()) for solver in self.solvers}
        return {solver: own for solver, own in rows.items() if own.size}

    def convergence(self, instance: str | None = None) -> Figure:
        """Averaged over seeds, and then over instances as in the summary."""
        lines = {}
        for solver, rows in self._rows(
            self.shared if instance is None else (self.runs.instance == instance).to_numpy()
        ).items():
            _, group, counts = np.unique(
                self.runs.instance.to_numpy()[rows].astype(str), return_inverse=True, return_counts=True
            )
            sums = np.zeros((len(counts), len(self.times)))
            np.add.at(sums, group, self.curves[rows])
            lines[solver] = np.expm1(np.log1p(sums / counts[:, None]).mean(axis=0))
        figure, axes = self._drawn(self.times, lines, xlabel="seconds", ylabel="gap, %")
        ends = [line[-1] for line in lines.values() if line[-1] > 1e-4]
        axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(min(ends, default=0.1))), linscale=0.4)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_ylim(0, 110)
        return figure

    def profile(self) -> Figure:
        """Dolan and Moré's (2002) profile of 1 + the gap in percent. No solution never counts."""
        gaps = self.comparison.gaps.dropna()
        ratios = (1 + gaps).div((1 + gaps).min(axis=1), axis=0).mask(gaps >= 100, np.inf)
        finite = ratios.to_numpy()[np.isfinite(ratios.to_numpy())]
        factors = np.geomspace(1, max(1.01, finite.max(initial=1.0) * 1.02), 200)
        shares = {s: np.searchsorted(np.sort(ratios[s]), factors + 1e-9) / max(1, len(ratios)) for s in self.solvers}
        labels = {"xlabel": "within this factor of the best solver", "ylabel": "share of instances"}
        figure, axes = self._drawn(factors, shares, ylim=(-0.02, 1.02), **labels)
        if factors[-1] > 10:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
        return figure

    def reached(self, gap: float) -> dict[str, Array]:
        """The share of all runs within `gap` percent at each time. Runs that never get there stay in the count."""
        return {
            solver: (self.curves[rows] <= gap + 1e-7).mean(axis=0) for solver, rows in self._rows(self.shared).items()
        }

    def time_to_target(self, gap: float) -> Figure:
        return self._drawn(self.times, self.reached(gap), xlabel="seconds", ylabel="share of runs", ylim=(-0.02, 1.02))[
            0
        ]
