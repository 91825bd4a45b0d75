"""`matheur compare` and `matheur report`. They load pandas, so the other commands must not import them early."""

import argparse
import glob
import os
from pathlib import Path

from matheur.cli.cluster import connected
from matheur.cli.outputs import Outputs
from matheur.core.display.messages import tell
from matheur.core.errors import InputError, MatheurError


def compare(given: argparse.Namespace) -> int:
    from matheur.compare import Case, compare
    from matheur.compare.formats import as_text

    flags = {name: value for name in given.file_flags if (value := getattr(given, name)) is not None}
    names = ("time_limit", "seeds", "problem", "best_known", "out", "workers", "jobs")
    settings = {name: getattr(given, name) for name in names}
    cases = [Case(file, flags) for word in given.files for file in _files_named(word)]
    try:
        with connected(given.scheduler) as client:
            comparison = compare(cases, given.solvers, client=client, progress=not given.quiet, **settings)
    except (KeyboardInterrupt, MatheurError) as error:
        if given.out and not isinstance(error, InputError):
            tell(f"matheur: the finished runs are in {given.out}; the same command resumes")
        raise
    columns = ["instance", "solver", "best", "mean", "best bound", "gap %", "integral %", "seconds"]
    outputs = Outputs()
    outputs.show(f"{as_text(comparison.tables['instances'][columns])}\n\n{comparison}")
    if given.out:
        outputs.show(f"\nreport: {Path(given.out, 'report.html')}")
    return outputs.status(comparison.runs.objective.notna().any())


def _files_named(word: str) -> list[str]:
    """Windows's shells leave a pattern such as *.lp to the program. One that matches nothing is a missing file."""
    return [word] if os.path.exists(word) else sorted(glob.glob(word)) or [word]


def report(given: argparse.Namespace) -> int:
    from matheur.compare import load

    comparison = load(given.folder, given.best_known)
    (outputs := Outputs()).show(f"{comparison}\n\nreport: {comparison.write(given.folder)}")
    return outputs.status()
