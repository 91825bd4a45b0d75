"""Whether differences between solvers could be chance."""

from itertools import combinations

import numpy as np
import pandas as pd

from matheur.core.arrays import Array

ALPHA = 0.05
TOO_FEW, UNCLEAR = "too few runs to tell", "no clear difference"
_LEAST_INSTANCES = 6  # with fewer that differ, Wilcoxon's test cannot reach 5%
_LEAST_SEEDS, _LARGE_SAMPLE = 3, 30


def holm(p_values: Array) -> Array:
    """Holm's (1979) step-down correction. Tests that were not made (NaN) do not count."""
    made = np.flatnonzero(~np.isnan(p_values))
    order = made[np.argsort(p_values[made])]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.minimum(1.0, np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1)))
    return adjusted


def head_to_head(gaps: pd.DataFrame, ranks: pd.DataFrame) -> pd.DataFrame:
    """For each pair of solvers (columns), over the instances (rows) that both ran.

    Wins come from `ranks`, which tell apart even results whose `gaps` are both capped at 100%.
    """
    from scipy.stats import rankdata, wilcoxon

    rows = []
    for one, other in combinations(gaps.columns, 2):
        lead = (ranks[other] - ranks[one]).dropna()
        differences = (gaps[other] - gaps[one]).dropna().round(9).to_numpy()
        differences = differences[differences != 0]
        enough = len(differences) >= _LEAST_INSTANCES
        ahead = one if (np.sign(differences) * rankdata(np.abs(differences))).sum() > 0 else other
        counts = int((lead > 0).sum()), int((lead == 0).sum()), int((lead < 0).sum())
        rows.append((one, other, *counts, wilcoxon(differences).pvalue if enough else np.nan, ahead))
    table = pd.DataFrame(rows, columns=["solver", "against", "wins", "ties", "losses", "p", "ahead"])
    table["p (Holm)"] = holm(table["p"].to_numpy(dtype=float))
    table["finding"] = _findings(table["p (Holm)"].to_numpy(), table.pop("ahead").to_numpy())
    return table


def tests_of_means(runs: pd.DataFrame, leader: str) -> pd.DataFrame:
    """On each instance, the leader's gaps against each other solver's, by the Z-test that Subtil (2012) uses.

    That test needs large samples, so with fewer runs the finding follows Welch's test of the same statistic.
    """
    from scipy.stats import norm, ttest_ind_from_stats

    groups = runs.groupby(["instance", "solver"], sort=False)["gap"].agg(["mean", "std", "count"]).reset_index()
    pairs = groups[groups.solver == leader].merge(groups[groups.solver != leader], on="instance")
    figures = [pairs[f"{name}_{side}"].to_numpy(dtype=float) for side in "xy" for name in ("mean", "std", "count")]
    with np.errstate(all="ignore"):
        z, welch = (np.array(part, dtype=float) for part in ttest_ind_from_stats(*figures, equal_var=False))
    equal = np.isclose(pairs.mean_x, pairs.mean_y, rtol=0, atol=1e-9)
    fewest = np.minimum(pairs.count_x, pairs.count_y).to_numpy()
    z[equal], welch[equal] = 0.0, 1.0
    # Where neither solver's runs vary there is no statistic, only the plain fact.
    constant = (np.maximum(pairs.std_x, pairs.std_y).to_numpy() < 1e-9) & ~equal
    untested = constant | (fewest < _LEAST_SEEDS)
    z[untested] = welch[untested] = np.nan
    normal = 2 * norm.sf(np.abs(z))
    ahead = np.where(pairs.mean_x < pairs.mean_y, pairs.solver_x, pairs.solver_y)
    findings = _findings(np.where(fewest >= _LARGE_SAMPLE, normal, welch), ahead)
    for row in np.flatnonzero(constant & (fewest >= _LEAST_SEEDS)):
        findings[row] = f"{ahead[row]} is better in every run"
    names = {"instance": pairs.instance, "solver": pairs.solver_x, "against": pairs.solver_y}
    return pd.DataFrame({**names, "z": z, "p (Z-test)": normal, "p (Welch)": welch, "finding": findings})


def _findings(p_values: Array, ahead: Array) -> list[str]:
    pairs = zip(p_values, ahead, strict=True)
    return [TOO_FEW if np.isnan(p) else f"{name} is better" if p < ALPHA else UNCLEAR for p, name in pairs]
