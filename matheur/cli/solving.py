"""The commands that solve or check one instance."""

import argparse
import contextlib
import itertools
import sys
from typing import Any

from matheur import api
from matheur.api import MODELS
from matheur.cli.cluster import connected
from matheur.cli.outputs import Outputs
from matheur.cli.signals import sigterm_ignored
from matheur.core.compiling import ensure_compiled, is_kept
from matheur.core.compiling.sources import packages_to_compile
from matheur.core.display.messages import tell
from matheur.core.errors import OutputError, require
from matheur.core.result import Result, strict_json
from matheur.core.trace import show
from matheur.engine.command import Command
from matheur.engine.run import solve_problem
from matheur.engine.solution_file import UNWRITTEN
from matheur.files.inputs import is_same_file, refuse_to_overwrite
from matheur.files.text import check_writable, encoded, extension

_OPTIONS = ("time_limit", "workers", "seed", "gap", "target", "stall", "iterations")


def solve(problem: Command[Any, Any], given: argparse.Namespace) -> int:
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

    def run() -> Result[Any]:
        if problem is not MODELS:
            start = encoded(given.start, flags.get("encoding"), may_be_ours=True)
            return solve_problem(problem, reader, given.method, start, options, files=problem)
        with connected(given.scheduler) as client:
            return api.solve(
                given.file, method=given.method, start=given.start, client=client, duals=given.duals, **flags, **options
            )

    try:
        # What a .py model prints must stay out of the JSON.
        with contextlib.redirect_stdout(sys.stderr if given.json == "-" else sys.stdout):
            result = run()
    except OutputError as error:
        result = error.result
    instance = result.solution.model if problem is MODELS and result.solution else next(iter(read), None)
    with sigterm_ignored():
        return _write(problem, instance, result, given)


def _check_outputs(given: argparse.Namespace, tables: list[str | None]) -> None:
    require(given.solution != "-", "--solution needs a file; for standard output, use --json -")
    outputs = [path for path in (given.solution, given.json, given.plot) if path not in (None, "-")]
    for one, other in itertools.combinations(outputs, 2):
        require(not is_same_file(one, other), f"{other}: each output needs a file of its own")
    require(
        not given.plot or extension(given.plot) in (".png", ".svg", ".pdf"),
        "--plot must name a .png, .svg or .pdf file",
    )
    for path in outputs:
        refuse_to_overwrite(filter(None, [given.file, *tables]), path)
        check_writable(path)


def _write(problem: Command[Any, Any], instance: Any, result: Result[Any], given: argparse.Namespace) -> int:
    """Returns the exit status."""
    outputs, solution = Outputs(), result.solution
    if unwritten := result.details.get(UNWRITTEN):
        outputs.fail(unwritten["failure"])
    has_json = given.json and outputs.save_json(result.to_json(), given.json)
    if given.json != "-":
        outputs.show(result if solution is None else f"{result}\n\n{problem.describe(instance, solution)}".rstrip())
    is_on_disk = has_json or (unwritten["saved_as"] if unwritten else given.solution)
    if solution is not None and (given.json or given.solution) and not is_on_disk:
        tell("matheur: the whole solution follows, in a form that --start reads")
        outputs.show(strict_json(solution.to_json()))
    if given.plot and problem is MODELS:
        outputs.save(result.plot, given.plot)
    elif given.plot and solution is not None:
        outputs.save(lambda path: problem.plot(instance, solution, path), given.plot)
    elif given.plot:
        outputs.clear(given.plot)
    return outputs.status(solution is not None, result.stopped_by)


def check(given: argparse.Namespace) -> int:
    verdict, outputs = api.check(given.model, given.solution, encoding=given.encoding), Outputs()
    lines = [f"{'feasible' if verdict else 'not feasible'}, with objective {show(verdict.objective)}"]
    lines += verdict.faults[:50]
    lines += [f"and {len(verdict.faults) - 50:,} more"] * (len(verdict.faults) > 50)
    outputs.show("\n  ".join(lines))
    return outputs.status(bool(verdict))


def warmup(given: argparse.Namespace) -> int:
    for package in packages_to_compile():
        ensure_compiled(package)
        require(is_kept(package), f"the {package} kernels could not be saved; set MATHEUR_CACHE to another folder")
    (outputs := Outputs()).show("all kernels are compiled")
    return outputs.status()
