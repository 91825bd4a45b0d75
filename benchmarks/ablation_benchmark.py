"""What each of the default's first heuristics and families of moves earns, on `hard` and `tune` with one worker.

A variant runs only on the models where the default used the part that it lacks, and found a solution.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from common import DATA, best_known, main, run, show
from miplib_benchmark import models, name_of

from matheur import Auto, Stop
from matheur.compare import Comparison
from matheur.compare.measures import shifted_geometric_mean
from matheur.engine.lane import Lane
from matheur.mip.auto import first_heuristics, tuning
from matheur.mip.auto.first_heuristics import FirstHeuristics
from matheur.mip.auto.method import WithoutTree
from matheur.mip.auto.searcher import Searcher
from matheur.mip.first.learning import Learner

SECONDS, LARGE_SECONDS = 20, 30
LARGE = "ds", "nsr8k"
FAMILIES = "compiled", "tabu", "learning", "learning sub-MIP", "wedelin", "restart"
OTHER_USES = {  # of a first heuristic, beside its row of the table
    "fix-and-propagate": [(Searcher, "look_quickly"), (FirstHeuristics, "round_from")],
    "learning": [(Learner, "follow")],
    "dive": [(Searcher, "_dive_once")],
    "wedelin": [(FirstHeuristics, "perturb_costs")],
}


def remove(heuristic: str) -> None:
    """Each run of a comparison has a process of its own, so a variant may change the default for good.

    It goes through the module, since a table that this script had imported would reach that process as a copy.
    """
    first_heuristics.HEURISTICS.pop(heuristic, None)
    for owner, name in OTHER_USES.get(heuristic, ()):
        setattr(owner, name, lambda *_: None)


@dataclass(frozen=True)
class ToFirstSolution:
    """The lane that searches beside HiGHS's tree, whose solutions would hide those of the heuristics."""

    without: str = ""

    def run(self, lane: Lane) -> None:
        remove(self.without)
        lane.search.listeners.append(lambda _: lane.search.stop(Stop.FINISHED))
        WithoutTree(Auto()).run(lane)


@dataclass(frozen=True)
class Without:
    part: str = ""

    def run(self, lane: Lane) -> None:
        families = Searcher.families
        Searcher.families = lambda own: {name: each for name, each in families(own).items() if name != self.part}
        remove(self.part)
        if self.part == "restart":
            tuning.LEAST_DRY_SECONDS = np.inf
        Auto().run(lane)


def ablated(log: str, variant: type, parts: list[str], seeds: int) -> dict[str, pd.DataFrame]:
    """For each part, the runs with and without it."""
    paths = {name_of(path): path for path in models("hard") + models("tune")}

    def on(names: list[str], solvers: dict) -> Comparison:
        chosen = [paths[name] for name in names]
        return run(log, chosen, solvers, SECONDS, seeds=seeds, workers=1, jobs=2, best_known=best_known("miplib"))

    bases, pairs = [each for each in on(list(paths), {"base": variant()}).records if each["solver"] == "base"], {}
    solved = {each["instance"] for each in bases if each["trace"]}
    for part in parts:
        users = (each for each in bases if part == "compiled" or part in each["contributions"])
        if used_on := sorted(solved.intersection(each["instance"] for each in users)):
            comparison = on(used_on, {f"without {part}": variant(part)})
            first = {(each["instance"], each["solver"], each["seed"]): each["trace"] for each in comparison.records}
            runs = comparison.runs
            runs = runs[runs.instance.isin(used_on) & runs.solver.isin(["base", f"without {part}"])]
            keys = zip(runs.instance, runs.solver, runs.seed, strict=True)
            pairs[part] = runs.assign(first=[first[key][0][0] if first[key] else SECONDS for key in keys])
    return pairs


def ratio(runs: pd.DataFrame, measure: str) -> dict[str, float]:
    """Of the shifted means without and with the part, and its standard error over the models."""
    table = runs.pivot_table(measure, "instance", "solver").dropna()
    base, own = (shifted_geometric_mean(table[name]) for name in table)
    return {
        f"{measure} ratio": own / base,
        f"{measure} error": np.log1p(table).diff(axis=1).iloc[:, 1].sem() * (own + 1) / base,
    }


def first() -> None:
    rows, names = [], [name for name in first_heuristics.HEURISTICS if name != "root LP"]
    for name, runs in ablated("ablation-first", ToFirstSolution, names, seeds=2).items():
        solved = runs.assign(solved=runs.objective.notna()).pivot_table("solved", "instance", "solver", "sum")
        alone = solved.index[(solved.iloc[:, 0] > 0) & (solved.iloc[:, 1] == 0)]
        rows.append({"without": name, "models": len(solved), **ratio(runs, "first"), "then unsolved": ", ".join(alone)})
    show(pd.DataFrame(rows))


def to_the_end(part: str) -> None:
    for runs in ablated("ablation-moves", Without, [part], seeds=1).values():
        row = {"without": part, "models": runs.instance.nunique(), **ratio(runs, "gap"), **ratio(runs, "integral")}
        show(pd.DataFrame([row]))


def large() -> None:
    """The dive, on larger models than those of the two sets."""
    paths = [DATA / "applied" / "unit-commitment.mps.gz", *(DATA / "miplib" / f"{name}.mps.gz" for name in LARGE)]
    solvers = {"base": Without(), "without dive": Without("dive")}
    runs = run("ablation-large", paths, solvers, LARGE_SECONDS, workers=1, jobs=2).runs
    show(runs.pivot(index="instance", columns="solver", values="objective"))


if __name__ == "__main__":
    parts = [*FAMILIES, "dive"]
    main({"first": first, "large": large, **{part.replace(" ", "-"): partial(to_the_end, part) for part in parts}})
