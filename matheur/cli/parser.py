"""The commands and their flags."""

import argparse
import functools
from collections.abc import Callable, Sequence
from typing import Any

import matheur
from matheur.api import MODELS
from matheur.cli import comparing, solving
from matheur.engine.command import Command
from matheur.engine.flags import ENCODING_FLAG
from matheur.engine.registry import problem_named, problem_names


def parser(words: Sequence[str]) -> argparse.ArgumentParser:
    """Only the problem packages that `words` may need are imported."""
    top = argparse.ArgumentParser(prog="matheur", description=matheur.__doc__, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"matheur {matheur.__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str, run: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=run)
        return sub

    first = words[0] if words else ""
    own = ("solve", "check", "warmup", "report")
    names = [] if first in own else [first] if first in problem_names() else problem_names()
    problems = [MODELS, *map(problem_named, names)]
    for problem in problems:
        name = "solve" if problem is MODELS else problem.name
        _solve_flags(command(name, f"solve {problem.summary}", functools.partial(solving.solve, problem)), problem)

    check = command("check", "check a solution against a model", solving.check)
    check.add_argument("model", metavar="MODEL")
    check.add_argument("solution", metavar="SOLUTION")
    check.add_argument(ENCODING_FLAG.spelling, help=ENCODING_FLAG.help, **ENCODING_FLAG.settings)
    command("warmup", "compile all kernels now, and not at their first use", solving.warmup)
    _compare_flags(command("compare", "run solvers side by side, and write a report", comparing.compare), problems)
    report = command("report", "rebuild a comparison's report from its log", comparing.report)
    report.add_argument("folder", metavar="DIR")
    report.add_argument("--best-known", metavar="CSV", help="values to use in place of those in the log")
    return top


def _solve_flags(sub: argparse.ArgumentParser, problem: Command[Any, Any]) -> None:
    add = sub.add_argument
    add("file", metavar="MODEL" if problem is MODELS else "FILE")
    for flag in problem.flags:
        add(flag.spelling, help=flag.help, **flag.settings)
    add("--time-limit", type=float, default=60.0, metavar="S", help="in seconds, reading included (default 60)")
    add("--method", default="auto", metavar="NAME", help=", ".join(problem.methods))
    add("--workers", type=int, metavar="N", help="lanes (default: the usable cores, at most 8)")
    add("--seed", type=int, default=0, metavar="N")
    add("--gap", type=float, default=0.0, metavar="G", help="stop at this relative gap, such as 0.01")
    add("--target", type=float, metavar="Z", help="stop at this objective")
    add("--stall", type=float, metavar="S", help="stop after so many seconds without an improvement")
    add("--iterations", type=int, metavar="N", help="stop after so many sub-MIPs or slices of search")
    add("--start", metavar="FILE", help="a solution to start from")
    add("--solution", metavar="FILE", help="where to keep the best solution; rewritten at each improvement")
    add("--json", metavar="FILE", help="write the result as JSON; - is standard output")
    add("--plot", metavar="FILE", help=f"draw the {'run' if problem is MODELS else 'solution'} (.png, .svg or .pdf)")
    add("--quiet", action="store_true", help="show no progress")
    if problem is MODELS:
        add("--duals", action="store_true", default=None, help="add duals and reduced costs to the JSON")
        add("--scheduler", metavar="ADDRESS", help="also run lanes on this Dask cluster")
    if problem.name == "gap":
        add("--front", action="store_true", help="trade cost against load balance; the front has its own methods")


def _compare_flags(sub: argparse.ArgumentParser, problems: Sequence[Command[Any, Any]]) -> None:
    add = sub.add_argument
    add("files", nargs="+", metavar="FILES")
    add(
        "--solvers",
        default="matheur,highs",
        help="method names, highs, highs-parallel, scip, cp-sat, cbc, or a problem's peers",
    )
    add("--time-limit", type=float, default=60.0, metavar="S")
    add("--seeds", type=int, default=1, metavar="N")
    add("--best-known", metavar="CSV", help="with the columns instance and value")
    add("--out", metavar="DIR", help="keep runs.jsonl and report.html here; the same command resumes")
    add("--problem", choices=problem_names(), help="read the files as this problem's")
    add("--workers", type=int, metavar="N", help="cores for each run (default: all, shared among the jobs, up to 8)")
    add("--jobs", type=int, default=1, metavar="N", help="runs at a time")
    add("--scheduler", metavar="ADDRESS", help="make the runs on this Dask cluster")
    add("--quiet", action="store_true", help="show no progress")
    flags = {flag.spelling: flag for problem in problems for flag in problem.flags}
    for flag in flags.values():
        settings = {name: value for name, value in flag.settings.items() if name not in ("choices", "default")}
        add(flag.spelling, default=None, help="as in the problem's own command", **settings)
    sub.set_defaults(file_flags=[flag.keyword for flag in flags.values()])
