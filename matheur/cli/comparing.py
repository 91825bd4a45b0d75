"""`matheur compare` and `matheur report`. They load pandas, so the other commands must not import them early."""

import argparse
from pathlib import Path

from matheur.cli.cluster import connected
from matheur.core.messages import tell


def compare(given: argparse.Namespace) -> int:
    from matheur.compare import Case, compare
    from matheur.compare.formats import as_text

    flags = {name: value for name in given.file_flags if (value := getattr(given, name)) is not None}
    names = ("time_limit", "seeds", "problem", "best_known", "out", "workers", "jobs")
    settings = {name: getattr(given, name) for name in names}
    cases = [Case(file, flags) for file in given.files]
    try:
        with connected(given.scheduler) as client:
            comparison = compare(cases, given.solvers, client=client, progress=not given.quiet, **settings)
    except KeyboardInterrupt:
        if given.out:
            tell(f"matheur: the finished runs are in {given.out}; the same command resumes")
        raise
    columns = ["instance", "solver", "best", "mean", "best bound", "gap %", "integral %", "seconds"]
    print(as_text(comparison.tables["instances"][columns]), "", comparison, sep="\n")
    if given.out:
        print(f"\nreport: {Path(given.out, 'report.html')}")
    return int(comparison.runs.objective.isna().all())


def report(given: argparse.Namespace) -> int:
    from matheur.compare import load

    comparison = load(given.folder, given.best_known)
    print(f"{comparison}\n\nreport: {comparison.write(given.folder)}")
    return 0
