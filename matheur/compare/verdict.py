"""A comparison's outcome in plain words."""

import pandas as pd

from matheur.compare import statistics


def sentences(runs: pd.DataFrame, gaps: pd.DataFrame, summary: pd.DataFrame, duels: pd.DataFrame) -> list[str]:
    """The headline, the leader against each other solver, and what the means do not show."""
    summary, shared = summary.set_index("solver"), runs[runs.instance.isin(gaps.dropna().index)]
    if shared.empty:
        return ["No instance has been run by every solver yet, so there is no verdict."]
    if shared.answered.any():
        said = [_headline(shared, summary), *_duels(summary, duels)]
    else:
        said = ["No solver found a solution, so there is no verdict."]
    by_solver = dict(list(runs.groupby("solver")))
    said += [_unanswered(solver, by_solver[solver]) for solver in summary.index if not by_solver[solver].answered.all()]
    if left_out := len(gaps) - len(gaps.dropna()):
        said.append(f"{left_out} instance(s) that some solver has not run are left out of the means.")
    return said


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _headline(runs: pd.DataFrame, summary: pd.DataFrame) -> str:
    leader, gap, count = summary.index[0], summary["gap %"].iloc[0], runs.instance.nunique()
    level = summary.index[(summary["gap %"] - gap).abs() < 1e-9]
    if len(summary) == 1:
        claim = f"{leader} has a mean gap of"
    elif len(level) > 1:
        claim = f"{' and '.join(level)} tie for the smallest mean gap:"
    else:
        claim = f"{leader} has the smallest mean gap:"
    claim += f" {gap:.3g}% over {_counted(count, 'instance')}"
    facts = runs.groupby("instance").agg({"best_known": "first", "best_bound": "first", "proven": "any"})
    is_open = facts.best_known.isna() & ~facts.proven & (runs.groupby("instance").objective.count() > 0)
    if not is_open.any():
        return f"{claim}, to the {'best known' if (facts.best_known.notna() & ~facts.proven).any() else 'optimum'}."
    where = "" if is_open.all() else f" on {is_open.sum()} of them"
    claim += f", but{where} only to the best that these runs found."
    unbounded = int((facts.best_bound.isna() & ~facts.proven).sum())
    if unbounded == count:
        return f"{claim} No run proved a bound, so the optimum may be far better."
    lacking = f", with 100% for {_counted(unbounded, 'instance')} without one" if unbounded else ""
    return f"{claim} To the best proven bound, {leader}'s gap is {summary['gap to bound %'].iloc[0]:.3g}%{lacking}."


def _duels(summary: pd.DataFrame, duels: pd.DataFrame) -> list[str]:
    said = []
    for row in duels.to_dict("records")[: len(summary) - 1]:
        score = f"wins {row['wins']}, ties {row['ties']} and loses {row['losses']}"
        evidence = {
            statistics.TOO_FEW: "there are too few runs to tell whether that is chance",
            statistics.UNCLEAR: f"that could be chance (p = {row['p (Holm)']:.2g})",
        }.get(row["finding"], f"{row['finding']} beyond reasonable chance (p = {row['p (Holm)']:.2g})")
        other = f"{row['against']} ({summary.loc[row['against'], 'gap %']:.3g}%)"
        said.append(f"Against {other}, {row['solver']} {score}: {evidence}.")
    return said


def _unanswered(solver: str, runs: pd.DataFrame) -> str:
    said = f"{solver} found no solution in {(~runs.answered).sum()} of {_counted(len(runs), 'run')}"
    said += "; each counts as a gap of 100%."
    if failed := (runs.status == "failed").sum():
        said += f" {failed} of {solver}'s runs failed."
    if killed := runs.killed.sum():
        said += f" That includes {killed} killed from outside, which resuming the comparison tries again."
    return said
