"""The targets of `matheur.solve` on MIPLIB models."""

from functools import partial
from pathlib import Path

from common import DATA, best_known, main, run, show, target

from matheur.compare import Comparison
from matheur.compare.figures import Figures

ONE_THREAD_PEERS, PARALLEL_PEERS = ["highs", "scip"], ["highs-parallel", "cp-sat"]
PEERS = ONE_THREAD_PEERS + PARALLEL_PEERS


def models(listing: str) -> list[Path]:
    return [DATA / "miplib" / f"{name}.mps.gz" for name in (DATA / "miplib" / f"{listing}.txt").read_text().split()]


def shown(comparison: Comparison) -> tuple[dict[str, float], dict[str, float]]:
    show(comparison.summary)
    summary = comparison.summary.set_index("solver")
    return summary["gap %"].to_dict(), summary["integral %"].to_dict()


def on_one_core(solvers: list[str], listing: str = "hard") -> Comparison:
    """Two runs at a time, each on a core of its own."""
    name = f"miplib-{listing}-one-thread"
    return run(name, models(listing), solvers, 20, workers=1, jobs=2, best_known=best_known("miplib"))


def drawn(listing: str) -> None:
    """Models drawn from MIPLIB's benchmark set. Those of `validate` are never shown one by one."""
    known = best_known("miplib")
    both = run(f"miplib-{listing}", models(listing), ["matheur", "cp-sat"], 20, best_known=known).records
    comparison = Comparison(both + on_one_core(ONE_THREAD_PEERS, listing).records, known)
    (gap, _), gaps = shown(comparison), comparison.gaps
    if listing == "validate":
        Figures(comparison).convergence().savefig(Path(__file__).parents[1] / "docs" / "convergence.png", dpi=130)
    else:
        show(gaps.round(2))
    own, highs = (comparison.runs.query(f"solver == '{name}'").set_index("instance") for name in ("matheur", "highs"))
    target("share with a solution", own.objective.notna().mean(), 0.9, at_least=True)
    target("models where only HiGHS has a solution", (own.objective.isna() & highs.objective.notna()).sum(), 0)
    target("share more than a point behind HiGHS", (gaps.matheur > gaps.highs + 1).mean(), 0.03)
    target("gap over HiGHS's", gap["matheur"] / gap["highs"], 0.25)
    target("runs that failed", (own.status == "failed").sum(), 0)
    target("most seconds", own.seconds.max(), 20.5)
    target("most memory, GB", own.peak_bytes.max() / 1e9, 2)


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
        (gaps.matheur <= gaps[PEERS].min(axis=1) + 1e-7).sum(),
        20,
        at_least=True,
    )
    target("runs without a solution", comparison.runs.query("solver == 'matheur'").objective.isna().sum(), 0)


def one_worker() -> None:
    gap, _ = shown(on_one_core(["matheur", "highs"]))
    target("gap over one-thread HiGHS's", gap["matheur"] / gap["highs"], 0.5)


def long() -> None:
    solvers = ["matheur", "highs-parallel"]
    gap, _ = shown(run("miplib-long", models("hard")[::3], solvers, 120, best_known=best_known("miplib")))
    target("gap over HiGHS's at 120 s", gap["matheur"] / gap["highs-parallel"], 0.5)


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
    drawn_parts = {listing: partial(drawn, listing) for listing in ("tune", "validate")}
    hard_parts = {"hard-alone": hard_alone, "hard": hard, "one-worker": one_worker, "long": long}
    main({**drawn_parts, **hard_parts, "easy": easy, "large": large})
