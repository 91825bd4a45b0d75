"""What each family of moves earns, and what local branching and a pivot start would earn.

The base has every family: the default's, and HiGHS's moves. The variant without those is the default itself.
"""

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
from matheur.mip.moves.highs_moves import HIGHS_MOVES
from matheur.mip.moves.improver import Family
from matheur.mip.subsolvers.complement_search import Phase
from matheur.mip.subsolvers.root_lp import Relaxation

EVERYWHERE = "compiled", "highs", "tabu", "learning", "learning sub-MIP"
IN_DOUBT = "learning", "highs"  # `hard` alone shows no gain from these, so they run on `tune` too
WHERE_THEY_APPLY = "wedelin", "subproblem"
HIGHS_SECONDS, BRANCHING_SECONDS, PIVOTING_SECONDS = 0.25, 0.05, 0.3
# HiGHS's other moves, by distance and by diving, take a second or more each.
ON_HIGHS = "rins", "rens", "core", "crossover", "region", "costly", "window", "index-sets", "priced", "reinsert"


def add_family(name: str, family: Family) -> None:
    families = Searcher.families
    Searcher.families = lambda own: {**families(own), name: family}


@dataclass(frozen=True)
class Base:
    """Each run of a comparison has a process of its own, so a variant may change the default for good."""

    def run(self, lane: Lane) -> None:
        lane.search.shared(Base, lambda: self.change() or True)
        Auto().run(lane)

    def change(self) -> None:
        add_family("highs", Family({name: HIGHS_MOVES[name] for name in ON_HIGHS}, HIGHS_SECONDS))


@dataclass(frozen=True)
class Without(Base):
    family: str

    def change(self) -> None:
        super().change()
        families = Searcher.families
        Searcher.families = lambda own: {name: each for name, each in families(own).items() if name != self.family}
        if self.family == "wedelin":  # it also gives a start
            searcher.FirstAttempts.may_perturb_costs = False


@dataclass(frozen=True)
class WithoutRestarts(Base):
    def change(self) -> None:
        super().change()
        tuning.LEAST_DRY_SECONDS = np.inf


@dataclass(frozen=True)
class WithLocalBranching(Base):
    """As a family of moves, and as the way out of a local optimum."""

    def change(self) -> None:
        super().change()
        add_family(SOURCE, Family({SOURCE: branch_locally}, BRANCHING_SECONDS, tuning.LEARNING_FLOOR))
        searcher.kick = diversify


@dataclass(frozen=True)
class WithPivotStart(Base):
    def change(self) -> None:
        super().change()
        start_from = Searcher.start_from

        def start_and_pivot(own: Searcher, root: Relaxation) -> None:
            start_from(own, root)
            if found := pivoting.pivot(own.lane, root, PIVOTING_SECONDS):
                complement(own.lane, found, Phase(), 0, pivoting.SOURCE)

        Searcher.start_from = start_and_pivot


def on_one_worker(paths: list, solvers: dict) -> Comparison:
    return run("ablation", paths, solvers, 20, workers=1, jobs=2, best_known=best_known("miplib"))


def beside_the_base(comparison: Comparison, variant: str) -> dict:
    """Ratios of shifted means, each with its standard error over the models."""
    row = {"variant": variant}
    for measure in ("gap", "integral"):
        table = comparison.runs.pivot_table(measure, "instance", "solver")[["base", variant]].dropna()
        base, own = (shifted_geometric_mean(table[name]) for name in table)
        error = np.log1p(table).diff(axis=1)[variant].sem() * (own + 1) / base
        row |= {"models": len(table), f"{measure} ratio": own / base, f"{measure} error": error}
    return row


def ablation() -> None:
    variants = {f"without {family}": Without(family) for family in EVERYWHERE}
    variants["without restarts"] = WithoutRestarts()
    variants |= {"with local branching": WithLocalBranching(), "with a pivot start": WithPivotStart()}
    comparison = on_one_worker(models("hard"), {"base": Base(), **variants})
    paths = {name_of(path): path for path in models("hard") + models("tune")}
    records = on_one_worker(list(paths.values()), {"base": Base()}).records
    bases = [each for each in records if each["solver"] == "base"]
    for family in WHERE_THEY_APPLY:
        used_on = [paths[each["instance"]] for each in bases if family in each["contributions"]]
        variants[f"without {family}"] = Without(family)
        comparison = on_one_worker(used_on, {f"without {family}": Without(family)})
    for family in IN_DOUBT:
        comparison = on_one_worker(list(paths.values()), {f"without {family}": Without(family)})
    show(pd.DataFrame([beside_the_base(comparison, variant) for variant in variants]))


if __name__ == "__main__":
    main({"ablation": ablation})
