"""Planning the runs of a comparison, and making those that the log does not hold yet."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import cloudpickle

from matheur.api import MODELS
from matheur.compare import log
from matheur.compare.comparison import Comparison, read_best_known
from matheur.compare.digest import digest
from matheur.compare.executors import run_locally, run_on_cluster
from matheur.compare.solvers import Solver, library_versions, problem_of, resolve
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.machine import usable_cores
from matheur.core.options import Options, check_range
from matheur.engine.command import Command
from matheur.files.cells import is_readable
from matheur.files.text import PathLike, extension, read_bytes
from matheur.frontends.model import Model

_FAILED = {"status": "failed", "stopped_by": None, "objective": None, "bound": None, "seconds": None, "trace": None}


@dataclass(frozen=True)
class Case:
    """An instance with what its reader needs, such as `Case("gapd.txt", {"index": 3})`.

    source: a path, a model or an instance.
    flags: keywords for the problem's `read`.
    name: in the report and among best-known values. By default the file's, without its extension.
    target: an objective at which matheur's methods stop.
    """

    source: Any
    flags: Mapping[str, Any] = field(default_factory=dict)
    name: str | None = None
    target: float | None = None


def compare(
    instances: Iterable[Any] | Mapping[str, Any],
    solvers: Iterable[Any] | Mapping[str, Any] = ("matheur", "highs"),
    *,
    time_limit: float = 60.0,
    seeds: int | Sequence[int] = 1,
    problem: str | None = None,
    best_known: PathLike | Mapping[str, float] | None = None,
    out: PathLike | None = None,
    workers: int | None = None,
    jobs: int = 1,
    client: Any = None,
    patience: float | None = None,
    progress: bool = False,
    report: bool = True,
) -> Comparison:
    """Run each solver on each instance with each seed, every run in a fresh process, and return a `Comparison`.

    instances: paths, models, instances or `Case`s, in a list or in a dictionary by name.
    solvers: likewise, "matheur", a method's name or settings, a peer such as "highs", "scip", "cp-sat" or "cbc", or
        your own function from an instance to a solution.
    time_limit: seconds for each run.
    seeds: how many, from 0, or a list of them.
    problem: "gap", "knapsack", "pmedian" or "routing". By default the instances are models.
    best_known: values by instance name, or a table with the columns `instance` and `value`.
    out: a folder for the log and the report. A second call with it resumes.
    workers: cores for each run. By default all, shared among the jobs, and at most 8.
    jobs: runs at a time.
    client: a Dask client, on whose workers the runs are made. The cluster must be trusted.
    patience: seconds past the limit at which a run is killed. By default half the limit, and at least 10.
    progress: show progress on standard error.
    report: with False, only the log is written.
    """
    kind = problem_of(problem)
    check_range("time_limit", time_limit, 1e-3, 1e9)
    check_range("jobs", jobs, 1, whole=True)
    workers = _workers(workers, jobs, client)
    patience = max(10.0, time_limit / 2) if patience is None else patience
    check_range("patience", patience, 0)
    known = dict(best_known) if isinstance(best_known, Mapping) else read_best_known(best_known) if best_known else {}
    plan = _RunPlan(kind, _cases(instances), resolve(kind, solvers), _seeds(seeds), float(time_limit), workers, known)
    path = _opened(out)
    runs = {log.key(run): run for run in (log.read(path) if path else ())}
    if path:
        log.refuse_mixing(path, [*runs.values(), *plan.headers])
    done = {key for key, run in runs.items() if not log.was_killed(run)}
    todo = [place for place, header in enumerate(plan.headers) if log.key(header) not in done]
    tasks = [(place, functools.partial(plan.task, place)) for place in todo]
    seconds = time_limit + patience
    finished = run_on_cluster(tasks, seconds, client) if client else run_locally(tasks, seconds, jobs, workers)
    try:
        for place, outcome in _shown(finished, len(todo), len(plan.headers) - len(todo)) if progress else finished:
            run = {**plan.headers[place], **_FAILED, "contributions": {}, "error": None, **outcome}
            run["finished"] = datetime.now(UTC).isoformat(timespec="seconds")
            runs[log.key(run)] = run
            if path:
                log.append(path, run)
    finally:
        finished.close()
        comparison = Comparison([*runs.values()], {header["instance"]: header["best_known"] for header in plan.headers})
        if out is not None and report and runs:
            comparison.write(out)
    return comparison


def _workers(workers: int | None, jobs: int, client: Any) -> int:
    Options(workers=workers)
    if client is not None:
        require(jobs == 1, "on a cluster, its workers' threads set the number of jobs; leave jobs at 1")
        return workers or 1
    cores = usable_cores()
    workers = workers or max(1, min(8, cores // jobs))
    require(jobs * workers <= cores, f"{jobs} job(s) of {workers} worker(s) need more than the {cores} cores here")
    return workers


def _seeds(seeds: int | Sequence[int]) -> list[int]:
    if not isinstance(seeds, Iterable):
        check_range("seeds", seeds, 1, 10**6, whole=True)
        return list(range(seeds))
    require(len(seeds), "seeds must not be empty")
    return [int(Options(seed=seed).seed) for seed in dict.fromkeys(seeds)]


def _cases(instances: Any) -> list[Case]:
    if isinstance(instances, str | os.PathLike | Case):
        instances = [instances]
    named = instances.items() if isinstance(instances, Mapping) else [(None, each) for each in instances]
    cases = [(name, each if isinstance(each, Case) else Case(each)) for name, each in named]
    require(cases, "name at least one instance")
    return [case if name is None else replace(case, name=str(name)) for name, case in cases]


def _opened(out: PathLike | None) -> Path | None:
    if out is None:
        return None
    try:
        Path(out).mkdir(parents=True, exist_ok=True)
        log.mend(Path(out, log.NAME))
    except OSError as error:
        raise InputError(f"{out}: cannot keep runs there: {error.strerror}") from None
    return Path(out, log.NAME)


class _RunPlan:
    """Every instance is read once now, so that a bad file stops the comparison before its first run."""

    def __init__(
        self,
        problem: Command[Any, Any],
        cases: list[Case],
        solvers: list[Solver],
        seeds: list[int],
        time_limit: float,
        workers: int,
        best_known: Mapping[str, float],
    ) -> None:
        self.problem, self.cases = problem, cases
        self.headers: list[log.Run] = []
        self._parts: list[tuple[int, Solver]] = []
        self._instance = functools.lru_cache(maxsize=2)(self._read)
        common = {"format_version": log.FORMAT_VERSION, "problem": problem.name, "time_limit": time_limit}
        common |= {"workers": workers, "versions": library_versions()}
        taken: set[str] = set()
        for place, case in enumerate(cases):
            facts = self._facts(place, best_known)
            require(facts["instance"] not in taken, f"two instances are both named {facts['instance']}")
            taken.add(facts["instance"])
            facts["options"] = {} if case.target is None else {"target": case.target}
            for seed in seeds:
                self.headers += [
                    {**common, **facts, "solver": s.name, "settings": s.settings, "seed": seed} for s in solvers
                ]
                self._parts += [(place, solver) for solver in solvers]

    def _read(self, place: int) -> Any:
        case, problem = self.cases[place], self.problem
        for flag in case.flags:
            if flag not in (keywords := [each.keyword for each in problem.flags]):
                raise unknown_name(f"option for a {problem.name} file", flag, keywords)
        if problem is MODELS:
            model = problem.read(case.source, **case.flags)
            return Model(model.program, conditions=model.conditions)
        return problem.read(case.source, **case.flags) if is_readable(case.source) else case.source

    def _facts(self, place: int, best_known: Mapping[str, float]) -> dict[str, Any]:
        case, instance = self.cases[place], self._instance(place)
        is_file = isinstance(case.source, str | os.PathLike)
        names = self.problem.best_known_names(case.source, case.flags) if is_file else [f"instance-{place}"]
        names = [case.name, *names] if case.name else names
        reads_more = any(case.flags.get(flag.keyword) is not None for flag in self.problem.flags if flag.is_file)
        by_bytes = is_file and extension(case.source) != ".py" and not reads_more
        content = (read_bytes(case.source, 1 << 30), case.flags) if by_bytes else getattr(instance, "program", instance)
        if not by_bytes and getattr(instance, "conditions", None):
            content = content, instance.conditions
        return {
            "instance": names[0],
            "instance_hash": digest(content),
            "maximize": bool(self.problem.space(instance).maximize),
            "best_known": next((float(best_known[name]) for name in names if name in best_known), None),
        }

    def task(self, place: int) -> bytes:
        """All that a run needs, so that it can be made on a machine with none of these files."""
        header, (case, solver) = self.headers[place], self._parts[place]
        options = {name: header[name] for name in ("time_limit", "workers", "seed")} | header["options"]
        task: bytes = cloudpickle.dumps((self.problem.name, self._instance(case), solver.engine, options))
        return task


def _shown(finished: Iterator[Any], count: int, resumed: int) -> Iterator[Any]:
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if resumed:
        console.print(f"{resumed} runs are already in the log; {count} to go")
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn(), "left"
    bar = progress.Progress(*columns, console=console, speed_estimate_period=1e9, disable=not console.is_terminal)
    with bar:
        task = bar.add_task("", total=count)
        bar.advance(task, 0)
        began = datetime.now(UTC)
        for done, item in enumerate(finished, 1):
            yield item
            bar.advance(task)
            if not console.is_terminal:
                left = (datetime.now(UTC) - began).total_seconds() / done * (count - done)
                console.print(f"run {done} of {count} finished; about {left:.0f} s left")
