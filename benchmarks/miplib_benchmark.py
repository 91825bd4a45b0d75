"""The targets of `matheur.solve` on MIPLIB models."""

import re
from functools import partial
from pathlib import Path

import pandas as pd
from common import DATA, GAP_TIE, best_known, main, run, show, target
from unit_commitment import unit_commitment

from matheur.compare import Comparison
from matheur.compare.figures import Figures
from matheur.compare.measures import shifted_geometric_mean
from matheur.core.display.summary import outlook
from matheur.core.trace import TracePoint, relative_gap

ONE_THREAD_PEERS, PARALLEL_PEERS = ["highs", "scip"], ["highs-parallel", "cp-sat"]
PEERS = ONE_THREAD_PEERS + PARALLEL_PEERS
DRAWN = "tune", "validate"
COMMITMENT_HOURS = 96  # of the PyPSA model


def models(listing: str) -> list[Path]:
    return [DATA / "miplib" / f"{name}.mps.gz" for name in (DATA / "miplib" / f"{listing}.txt").read_text().split()]


def name_of(path: Path) -> str:
    return path.name.removesuffix(".mps.gz")


def shown(comparison: Comparison) -> tuple[dict[str, float], dict[str, float]]:
    show(comparison.summary)
    summary = comparison.summary.set_index("solver")
    return summary["gap %"].to_dict(), summary["integral %"].to_dict()


def on_one_core(solvers: list[str], listing: str = "hard", seeds: int = 1) -> Comparison:
    """Two runs at a time, each on a core of its own."""
    name = f"miplib-{listing}-one-thread"
    return run(name, models(listing), solvers, 20, seeds=seeds, workers=1, jobs=2, best_known=best_known("miplib"))


def raced(listing: str) -> Comparison:
    """matheur and the parallel peers on both cores, and the other peers on one."""
    known, seeds, solvers = best_known("miplib"), 3 if listing == "validate" else 1, ["matheur", *PARALLEL_PEERS]
    both = run(f"miplib-{listing}", models(listing), solvers, 20, seeds=seeds, best_known=known).records
    alone = [
        each for each in on_one_core(ONE_THREAD_PEERS, listing, seeds).records if each["solver"] in ONE_THREAD_PEERS
    ]
    return Comparison(both + alone, known)


def show_models_won_and_unsolved(comparison: Comparison) -> None:
    """Wins are those of the report, where the objective decides between two gaps of 100%."""
    runs, gaps, known = comparison.runs, comparison.gaps, best_known("miplib")
    solved = runs.groupby(["solver", "instance"]).objective.agg(["count", "size"])
    duels = comparison.tables["head-to-head"].query("solver == 'matheur'").set_index("against")
    columns = {
        "models never solved": (solved["count"] == 0).groupby("solver").sum(),
        "models not always solved": (solved["count"] < solved["size"]).groupby("solver").sum(),
        "matheur wins": duels.wins,
        "matheur loses": duels.losses,
        "by points, at most": gaps.rsub(gaps.matheur, axis="index").max(),
        "plain mean gap %": gaps.mean(),
    }
    for seed in runs.seed.unique():
        alone = Comparison([each for each in comparison.records if each["seed"] == seed], known)
        columns[f"gap %, seed {seed}"] = alone.summary.set_index("solver")["gap %"]
    show(pd.DataFrame(columns).rename_axis("solver"))


def drawn(listing: str) -> None:
    """Models drawn from MIPLIB's benchmark set. Those of `validate` are never shown one by one."""
    comparison = raced(listing)
    (gap, _), gaps = shown(comparison), comparison.gaps
    if listing == "validate":
        Figures(comparison).convergence().savefig(Path(__file__).parents[1] / "docs" / "convergence.png", dpi=130)
    else:
        show(gaps.round(2))
    show_models_won_and_unsolved(comparison)
    own, highs = (
        comparison.runs.query(f"solver == '{name}'").set_index(["instance", "seed"]) for name in ("matheur", "highs")
    )
    target("share with a solution", own.objective.notna().mean(), 0.9, at_least=True)
    target("runs in which only HiGHS has a solution", (own.objective.isna() & highs.objective.notna()).sum(), 0)
    target("share more than a point behind HiGHS", (gaps.matheur > gaps.highs + 1).mean(), 0.03)
    target("gap over HiGHS's", gap["matheur"] / gap["highs"], 0.25)
    target("runs that failed", (own.status == "failed").sum(), 0)
    target("most seconds", own.seconds.max(), 20.5)
    target("most memory, GB", own.peak_bytes.max() / 1e9, 2)


def ratios_to_the_peers(comparison: Comparison, allowance: float) -> None:
    (gap, integral), gaps = shown(comparison), comparison.gaps
    best_peer = shifted_geometric_mean(gaps.drop(columns="matheur").min(axis=1))
    target("gap over HiGHS's", gap["matheur"] / gap["highs"], 0.15 * allowance)
    target("gap over CP-SAT's", gap["matheur"] / gap["cp-sat"], 0.2 * allowance)
    target("gap over the best peer's, model by model", gap["matheur"] / best_peer, 0.4 * allowance)
    target("integral over HiGHS's", integral["matheur"] / integral["highs"], 0.4 * allowance)


def together() -> None:
    """Both sets, and then `validate` alone."""
    validate = raced("validate")
    both = Comparison(raced("tune").records + validate.records, best_known("miplib"))
    ratios_to_the_peers(both, 1.0)
    proofs = both.summary.set_index("solver").proven
    target("proofs", proofs["matheur"], proofs["highs"], at_least=True)
    ratios_to_the_peers(validate, 1.5)


def second_core() -> None:
    records = []
    for listing in DRAWN:
        records += [each for each in raced(listing).records if each["solver"] == "matheur"]
        alone = on_one_core(["matheur"], listing).records
        records += [each | {"solver": "one worker"} for each in alone if each["solver"] == "matheur"]
    _, integral = shown(Comparison(records, best_known("miplib")))
    target("two workers' integral over one's", integral["matheur"] / integral["one worker"], 0.8)


def more_time() -> None:
    """What the summary would say halfway through each run, and whether the other half then gained 0.1%.

    The log holds only the last bound, which stands in for the one known halfway.
    """
    rows = []
    for listing in DRAWN:
        for record in raced(listing).records:
            half = record["time_limit"] / 2
            if record["solver"] != "matheur" or record["seconds"] <= half:
                continue
            if trace := [TracePoint(*point) for point in record["trace"] if point[0] <= half]:
                halfway = trace[-1].objective
                advice = outlook(trace, half, relative_gap(halfway, record["bound"]))
                rows.append(
                    (listing, re.split(r":| \d", advice)[0], relative_gap(halfway, record["objective"]) >= 1e-3)
                )
    table = pd.DataFrame(rows, columns=["set", "more time", "gained"])
    show(table.groupby(["set", "more time"]).gained.agg(runs="size", gained="sum"))


def five_minutes() -> None:
    """On the first six models of `validate` that HiGHS does not close in a minute."""
    known, waiting, chosen = best_known("miplib"), models("validate"), []
    while len(chosen) < 6 and waiting:
        pair, waiting = waiting[:2], waiting[2:]
        runs = run("miplib-one-minute", pair, ["highs"], 60, workers=1, jobs=2, best_known=known).runs
        chosen += [path for path in pair if not runs.proven[runs.instance == name_of(path)].any()]
    own = run("miplib-five-minutes", chosen[:6], ["matheur"], 300, best_known=known).records
    highs = run("miplib-five-minutes-one-thread", chosen[:6], ["highs"], 300, workers=1, jobs=2, best_known=known)
    gap, _ = shown(Comparison(own + highs.records, known))
    target("gap over HiGHS's at 300 s", gap["matheur"] / gap["highs"], 0.4)


def commitment() -> None:
    """A PyPSA model, and a generated one like it with ten times the hours."""
    cases = (
        ("unit-commitment", DATA / "applied" / "unit-commitment.mps.gz", 60, 2),
        ("long-commitment", unit_commitment(10 * COMMITMENT_HOURS), 600, 5),
    )
    for name, model, seconds, most in cases:
        own = run(name, {name: model}, ["matheur"], seconds).runs.iloc[0]
        target(f"{name}: % above its bound", 100 * (own.objective - own.bound) / abs(own.bound), most)
        target(f"{name}: memory, GB", own.peak_bytes / 1e9, 8)


def partitioning() -> None:
    runs = run("miplib-ds", [DATA / "miplib" / "ds.mps.gz"], ["matheur"], 60, best_known=best_known("miplib")).runs
    target("% above the optimum of ds", runs.gap_to_known.max(), 50)


def hard_alone() -> Comparison:
    comparison = run("miplib-hard", models("hard"), ["matheur"], 20, seeds=3, best_known=best_known("miplib"))
    target("mean gap, %", shown(comparison)[0]["matheur"], 2.69)
    return comparison


def hard() -> None:
    known = best_known("miplib")
    alone = [record for record in on_one_core(ONE_THREAD_PEERS).records if record["solver"] in ONE_THREAD_PEERS]
    run("miplib-hard", models("hard"), PARALLEL_PEERS, 20, best_known=known)
    comparison = Comparison(hard_alone().records + alone, known)
    (gap, integral), gaps = shown(comparison), comparison.gaps
    show(gaps.round(2))
    target("gap over HiGHS's better one", gap["matheur"] / min(gap["highs"], gap["highs-parallel"]), 0.2)
    target("gap over CP-SAT's", gap["matheur"] / gap["cp-sat"], 0.3)
    target("gap over SCIP's", gap["matheur"] / gap["scip"], 0.3)
    target(
        "integral over HiGHS's better one",
        integral["matheur"] / min(integral["highs"], integral["highs-parallel"]),
        0.4,
    )
    target(
        "models at least as good as the best peer",
        (gaps.matheur <= gaps[PEERS].min(axis=1) + GAP_TIE).sum(),
        20,
        at_least=True,
    )
    target("runs without a solution", comparison.runs.query("solver == 'matheur'").objective.isna().sum(), 0)


def one_worker() -> None:
    gap, _ = shown(on_one_core(["matheur", "highs"]))
    target("gap over one-thread HiGHS's", gap["matheur"] / gap["highs"], 0.5)


def easy() -> None:
    runs = run("miplib-easy", models("easy"), ["matheur", "highs"], 60, seeds=3, best_known=best_known("miplib")).runs
    seconds = runs.pivot_table("seconds", "instance", "solver")
    show(seconds)
    target("runs not proven", (~runs.proven).sum(), 0)
    target("most time over 1.5 times HiGHS's plus a second", (seconds.matheur / (1.5 * seconds.highs + 1)).max(), 1)


def large() -> None:
    runs = run("miplib-large", [DATA / "miplib" / f"{name}.mps.gz" for name in ("ds", "nsr8k")], ["matheur"], 20).runs
    show(runs[["instance", "objective", "seconds"]].assign(gigabytes=runs.peak_bytes / 1e9))
    target("most memory, GB", runs.peak_bytes.max() / 1e9, 1.5)
    target("most seconds", runs.seconds.max(), 20.5)


if __name__ == "__main__":
    drawn_parts = {listing: partial(drawn, listing) for listing in DRAWN}
    drawn_parts |= {"together": together, "second-core": second_core, "more-time": more_time}
    drawn_parts |= {"five-minutes": five_minutes}
    hard_parts = {"hard-alone": hard_alone, "hard": hard, "one-worker": one_worker}
    main({**drawn_parts, **hard_parts, "easy": easy, "large": large, "commitment": commitment, "ds": partitioning})
