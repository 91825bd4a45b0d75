"""The runs of a comparison, and the tables and verdict that follow from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from matheur.compare import log, statistics, verdict
from matheur.compare.measures import TIE, primal_gap, primal_integral, shifted_geometric_mean
from matheur.core.errors import require
from matheur.files.tables import read_table
from matheur.files.text import PathLike

_COPIED = ["instance", "solver", "seed", "status", "stopped_by", "error", "maximize"]
_FIGURES = ["objective", "bound", "seconds", "best_known", "peak_bytes"]
_PROVEN = 1e-6  # the relative gap within which a proof agrees with a solution


def read_best_known(path: PathLike) -> dict[str, float]:
    table = read_table(path, [("instance", "value")])
    return dict(zip(table.texts("instance", distinct=True), table.numbers("value").tolist(), strict=True))


def load(folder: PathLike, best_known: PathLike | None = None) -> Comparison:
    """Return the `Comparison` whose log is in `folder`. A table of `best_known` values overrules the log's."""
    runs = log.read(Path(folder, log.NAME))
    require(runs, f"{Path(folder, log.NAME)}: the log holds no finished run")
    return Comparison(runs, read_best_known(best_known) if best_known else {})


class Comparison:
    """The outcome of `compare`: the DataFrames `runs`, `gaps`, `summary` and `tables`, and a `verdict` in words.

    It is made from the log's `records`, and from `best_known` values by instance. Gaps are in percent, from the better
    of the best-known value and the best that any run found.
    """

    def __init__(self, records: Sequence[log.Run], best_known: Mapping[str, float | None]) -> None:
        self.records, self._best_known = list(records), best_known

    @cached_property
    def runs(self) -> pd.DataFrame:
        """One row for each run."""
        runs = pd.DataFrame([{name: run.get(name) for name in _COPIED + _FIGURES} for run in self.records])
        runs[_FIGURES] = runs[_FIGURES].astype(float)
        runs["best_known"] = runs.instance.map(self._best_known).astype(float).fillna(runs.best_known)
        runs["best_known"] = runs.groupby("instance").best_known.transform("last")
        sign = np.where(runs.pop("maximize"), -1.0, 1.0)
        runs["cost"] = sign * runs.objective
        runs["reference"] = sign * np.fmin(runs.groupby("instance").cost.transform("min"), sign * runs.best_known)
        # To prove that there is no solution is to solve the instance, unless someone has one.
        settled = runs.status.isin(["infeasible", "unbounded"]) & (runs.reference.isna() | (runs.status == "unbounded"))
        runs["proven"] = settled | ((runs.status == "optimal") & (primal_gap(runs.objective, runs.reference) < _PROVEN))
        runs["gap"] = np.where(settled, 0.0, 100 * primal_gap(runs.objective, runs.reference))
        runs["answered"] = settled | runs.objective.notna()
        runs["killed"] = [log.was_killed(run) for run in self.records]
        # A bound that someone's solution passes is wrong, and says nothing.
        is_wrong = (sign * runs.bound > sign * runs.reference) & (primal_gap(runs.bound, runs.reference) > _PROVEN)
        runs["best_bound"] = sign * (sign * runs.bound).mask(is_wrong).groupby(runs.instance).transform("max")
        runs["gap_to_bound"] = np.where(runs.proven, 0.0, 100 * primal_gap(runs.objective, runs.best_bound))
        runs["gap_to_known"] = (
            100 * sign * (runs.objective - runs.best_known) / runs.best_known.abs().replace(0, np.nan)
        )
        runs["integral"] = [
            _integral(run, best, closed)
            for run, best, closed in zip(self.records, runs.reference, settled, strict=True)
        ]
        return runs

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """The mean gap of each solver (columns, best first) on each instance (rows)."""
        gaps = self._by_instance("gap")
        shared = gaps.dropna() if len(gaps.dropna()) else gaps.fillna(100.0)
        integrals = self._by_instance("integral").loc[shared.index].mean().fillna(100.0)
        return gaps[sorted(gaps.columns, key=lambda s: (round(shifted_geometric_mean(shared[s]), 9), integrals[s]))]

    def _by_instance(self, column: str) -> pd.DataFrame:
        return self.runs.groupby(["instance", "solver"], sort=False)[column].mean().unstack(sort=False)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row for each solver. The means are shifted geometric ones, over the instances that all solvers ran."""
        shared, integrals, rows = self.gaps.dropna(), self._by_instance("integral"), []
        to_bound = self._by_instance("gap_to_bound").loc[shared.index]
        is_best = ((self._ranks == 1) & (self._by_instance("answered") > 0)).loc[shared.index]
        has_bounds = self.runs.best_bound[self.runs.instance.isin(shared.index)].notna().any()
        for solver in self.gaps.columns:
            own = self.runs[self.runs.solver == solver]
            traced = own.integral.notna().all() and len(shared)
            rows.append({
                "solver": solver,
                "gap %": shifted_geometric_mean(shared[solver]) if len(shared) else np.nan,
                "gap to bound %": shifted_geometric_mean(to_bound[solver]) if has_bounds else np.nan,
                "integral %": shifted_geometric_mean(integrals.loc[shared.index, solver]) if traced else np.nan,
                "best on": int(is_best[solver].sum()),
                "runs": len(own),
                "solved": int(own.objective.notna().sum()),
                "proven": int(own.proven.sum()),
                "failed": int((own.status == "failed").sum()),
            })  # fmt: skip
        return pd.DataFrame(rows).rename(columns={"solved": "with a solution"})

    @cached_property
    def _ranks(self) -> pd.DataFrame:
        """By mean gap, and where that is capped, by mean objective. Results within rounding error tie."""
        gaps, costs = self.gaps.to_numpy(), self._by_instance("cost")[self.gaps.columns].fillna(1e300).to_numpy()
        ahead = gaps[:, None, :] < gaps[:, :, None] - 100 * TIE
        capped = (gaps[:, None, :] >= 100) & (gaps[:, :, None] >= 100)
        cheaper = costs[:, None, :] < costs[:, :, None] - TIE * np.maximum(1, np.abs(costs[:, :, None]))
        ranks = np.where(np.isnan(gaps), np.nan, 1 + (ahead | (capped & cheaper)).sum(axis=2))
        return pd.DataFrame(ranks, self.gaps.index, self.gaps.columns)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each table of the report, by name."""
        return {
            "summary": self.summary,
            "head-to-head": statistics.head_to_head(self.gaps, self._ranks),
            "instances": self._instances(),
            "tests-of-means": statistics.tests_of_means(self.runs, self.gaps.columns[0]),
            "methods": self._methods(),
            "failures": self.runs.loc[self.runs.status == "failed", ["instance", "solver", "seed", "error"]],
        }

    def _instances(self) -> pd.DataFrame:
        best_first = self.runs.sort_values("cost", kind="stable").groupby(["instance", "solver"])
        columns = {
            "runs": ("seed", "size"),
            "with a solution": ("objective", "count"),
            "best": ("objective", "first"),
            "mean": ("objective", "mean"),
            "spread": ("objective", "std"),
            "best known": ("best_known", "first"),
            "gap to known %": ("gap_to_known", "mean"),
            "gap %": ("gap", "mean"),
            "integral %": ("integral", "mean"),
            "best bound": ("best_bound", "first"),
            "gap to bound %": ("gap_to_bound", "mean"),
            "seconds": ("seconds", "mean"),
        }
        order = pd.MultiIndex.from_frame(self.runs[["instance", "solver"]].drop_duplicates())
        table = best_first.agg(**columns).loc[order].reset_index()
        table["gap to bound %"] = table["gap to bound %"].where(table["best bound"].notna())
        return table.sort_values("instance", kind="stable", key=lambda names: names.map(self.gaps.index.get_loc))

    def _methods(self) -> pd.DataFrame:
        rows = [
            (
                run["solver"],
                method,
                share["improvements"],
                bool(run["trace"]) and run["trace"][-1][2] == method,
                share["seconds"],
            )
            for run in self.records
            for method, share in run["contributions"].items()
            if method != "peer"
        ]
        table = pd.DataFrame(rows, columns=["solver", "method", "improvements", "found the best", "seconds"])
        table = table.groupby(["solver", "method"], as_index=False).sum()
        return table.sort_values(["solver", "improvements"], ascending=[True, False])

    @property
    def verdict(self) -> list[str]:
        """Sentences in plain words, the main one first."""
        return verdict.sentences(self.runs, self.gaps, self.summary, self.tables["head-to-head"])

    def write(self, folder: PathLike) -> Path:
        """Write `report.html`, and each table as CSV, Markdown and LaTeX. Returns the page's path."""
        from matheur.compare.report import write_report

        return write_report(self, Path(folder))

    def __str__(self) -> str:
        from matheur.compare.formats import as_text

        return "\n".join([*self.verdict, "", as_text(self.summary)])


def _integral(run: log.Run, reference: float, settled: bool) -> float:
    if run["status"] == "failed":
        return 100.0
    if run["trace"] is None:
        return np.nan
    if settled:
        return float(100 * min(1.0, run["seconds"] / run["time_limit"]))
    return 100 * primal_integral(run["trace"], reference, run["time_limit"])
