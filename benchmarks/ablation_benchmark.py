"""What each family of the default's moves earns, and what the two methods that it leaves out would earn."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from common import best_known, main, run, show
from core_branching import SOURCE, branch_locally, diversify
from miplib_benchmark import models, name_of

from matheur import Auto
from matheur.compare import Comparison
from matheur.compare.measures import shifted_geometric_mean
from matheur.engine.lane import Lane
from matheur.mip.auto import searcher, tuning
from matheur.mip.auto.searcher import Searcher
from matheur.mip.first import pivoting
from matheur.mip.methods.pivot_complement import complement
from matheur.mip.moves.improver import Family
from matheur.mip.subsolvers.complement_search import Phase
from matheur.mip.subsolvers.root_lp import Relaxation

EVERYWHERE = "compiled", "highs", "tabu", "learning", "learning sub-MIP"
IN_DOUBT = "learning", "highs"  # `hard` alone shows no gain from these, so they run on `tune` too
WHERE_THEY_APPLY = "wedelin", "subproblem"
BRANCHING_SECONDS, PIVOTING_SECONDS = 0.05, 0.3


class _Variant:
    """Each run of a comparison has a process of its own, so a variant may change the default for good."""

    def run(self, lane: Lane) -> None:
        lane.search.shared(_Variant, lambda: self.change() or True)
        Auto().run(lane)

    def change(self) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class Without(_Variant):
    family: str

    def change(self) -> None:
        families = Searcher.families
        Searcher.families = lambda own: {name: each for name, each in families(own).items() if name != self.family}
        if self.family == "wedelin":  # it also gives a start
            searcher.FirstAttempts.may_perturb_costs = False


@dataclass(frozen=True)
class WithoutRestarts(_Variant):
    def change(self) -> None:
        tuning.LEAST_DRY_SECONDS = np.inf


@dataclass(frozen=True)
class WithLocalBranching(_Variant):
    """As a family of moves, and as the way out of a local optimum."""

    def change(self) -> None:
        families, family = Searcher.families, Family({SOURCE: branch_locally}, BRANCHING_SECONDS, tuning.LEARNING_FLOOR)
        Searcher.families = lambda own: {**families(own), SOURCE: family}
        searcher.kick = diversify


@dataclass(frozen=True)
class WithPivotStart(_Variant):
    def change(self) -> None:
        start_from = Searcher.start_from

        def start_and_pivot(own: Searcher, root: Relaxation) -> None:
            start_from(own, root)
            if found := pivoting.pivot(own.lane, root, PIVOTING_SECONDS):
                complement(own.lane, found, Phase(), 0, pivoting.SOURCE)

        Searcher.start_from = start_and_pivot


def raced(paths: list, solvers: dict) -> Comparison:
    return run("ablation", paths, solvers, 20, workers=1, jobs=2, best_known=best_known("miplib"))


def beside_the_default(comparison: Comparison, variant: str) -> dict:
    """Ratios of shifted means, each with its relative standard error over the models."""
    row = {"variant": variant}
    for measure in ("gap", "integral"):
        table = comparison.runs.pivot_table(measure, "instance", "solver")[["default", variant]].dropna()
        default, own = (shifted_geometric_mean(table[name]) for name in table)
        error = np.log1p(table).diff(axis=1)[variant].sem() * (own + 1) / own
        row |= {"models": len(table), f"{measure} ratio": own / default, f"{measure} error": error}
    return row


def ablation() -> None:
    variants = {f"without {family}": Without(family) for family in EVERYWHERE}
    variants["without restarts"] = WithoutRestarts()
    variants |= {"with local branching": WithLocalBranching(), "with a pivot start": WithPivotStart()}
    comparison = raced(models("hard"), {"default": "matheur", **variants})
    paths = {name_of(path): path for path in models("hard") + models("tune")}
    defaults = [
        each for each in raced(list(paths.values()), {"default": "matheur"}).records if each["solver"] == "default"
    ]
    for family in WHERE_THEY_APPLY:
        used_on = [paths[each["instance"]] for each in defaults if family in each["contributions"]]
        variants[f"without {family}"] = Without(family)
        comparison = raced(used_on, {f"without {family}": Without(family)})
    for family in IN_DOUBT:
        comparison = raced(list(paths.values()), {f"without {family}": Without(family)})
    show(pd.DataFrame([beside_the_default(comparison, variant) for variant in variants]))


if __name__ == "__main__":
    main({"ablation": ablation})
