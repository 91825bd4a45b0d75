"""The commands that solve or check one instance."""

import argparse
import contextlib
import os
import sys
from typing import Any

from matheur import api
from matheur.cli.cluster import connected
from matheur.cli.outputs import save
from matheur.core.cache import is_ready
from matheur.core.compiling import ensure_compiled
from matheur.core.errors import require
from matheur.core.result import Result, Stop, strict_json
from matheur.core.trace import show
from matheur.engine.problem import Problem
from matheur.engine.registry import problem_named, problem_names
from matheur.engine.run import solve_problem
from matheur.files.text import check_writable, encoded, extension, write_atomically
from matheur.mip.problem import MODELS

_OPTIONS = ("time_limit", "workers", "seed", "gap", "target", "stall", "iterations")


def solve(problem: Problem[Any, Any], given: argparse.Namespace) -> int:
    _check_outputs(given, [getattr(given, flag.keyword) for flag in problem.flags if flag.is_file])
    require(given.json or not getattr(given, "duals", None), "--duals needs --json, where they are written")
    flags = {flag.keyword: value for flag in problem.flags if (value := getattr(given, flag.keyword)) is not None}
    options: dict[str, Any] = {name: getattr(given, name) for name in _OPTIONS} | {"progress": not given.quiet}
    if getattr(given, "front", False):
        from matheur.cli.front import print_front

        require(given.start is None, "--front takes no --start")
        paths = {"json_path": given.json, "plot_path": given.plot, "solution_path": given.solution}
        return print_front(problem.read(given.file, **flags), options, method=given.method, **paths)
    options["solution_file"] = given.solution
    read: list[Any] = []

    def reader() -> Any:
        read.append(problem.read(given.file, **flags))
        return read[0]

    # What a .py model prints must stay out of the JSON.
    with contextlib.redirect_stdout(sys.stderr if given.json == "-" else sys.stdout):
        if problem is MODELS:
            with connected(given.scheduler) as client:
                result = api.solve(
                    given.file,
                    method=given.method,
                    start=given.start,
                    client=client,
                    duals=given.duals,
                    **flags,
                    **options,
                )
        else:
            start = encoded(given.start, flags.get("encoding"), may_be_ours=True)
            result = solve_problem(problem, reader, given.method, start, options)
    _write(
        problem,
        result.solution.model if problem is MODELS and result.solution else next(iter(read), None),
        result,
        given,
    )
    return 130 if result.stopped_by is Stop.INTERRUPT else int(result.solution is None)


def _check_outputs(given: argparse.Namespace, tables: list[str | None]) -> None:
    outputs = [path for path in (given.solution, given.json, given.plot) if path not in (None, "-")]
    places = [*{os.path.realpath(path) for path in [given.file, *tables] if path}, *map(os.path.realpath, outputs)]
    require(len(set(places)) == len(places), "the input and each output need files of their own")
    require(
        not given.plot or extension(given.plot) in (".png", ".svg", ".pdf"),
        "--plot must name a .png, .svg or .pdf file",
    )
    for path in outputs:
        check_writable(path)


def _write(problem: Problem[Any, Any], instance: Any, result: Result[Any], given: argparse.Namespace) -> None:
    if given.json == "-":
        print(strict_json(result.to_json()))
    else:
        if given.json:
            save(lambda path: write_atomically(path, strict_json(result.to_json()) + "\n"), given.json)
        print(
            result if result.solution is None else f"{result}\n\n{problem.describe(instance, result.solution)}".rstrip()
        )
    if given.plot and problem is MODELS:
        save(result.plot, given.plot)
    elif given.plot and result.solution is not None:
        save(lambda path: problem.plot(instance, result.solution, path), given.plot)


def check(given: argparse.Namespace) -> int:
    verdict = api.check(given.model, given.solution, encoding=given.encoding)
    print(f"{'feasible' if verdict else 'not feasible'}, with objective {show(verdict.objective)}")
    print(*(f"  {fault}\n" for fault in verdict.faults[:50]), sep="", end="")
    if len(verdict.faults) > 50:
        print(f"  and {len(verdict.faults) - 50:,} more")
    return int(not verdict)


def warmup(given: argparse.Namespace) -> int:
    for package in ["mip", *(package for name in problem_names() for package in problem_named(name).kernels)]:
        ensure_compiled(package)
        require(is_ready(package), f"the {package} kernels could not be saved; set MATHEUR_CACHE to another folder")
    print("all kernels are compiled")
    return 0
