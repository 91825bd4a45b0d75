"""Runs one solve: reads the input, starts the lanes, watches the clock and Ctrl-C, and gathers the result."""

from __future__ import annotations

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Generic

from matheur.core.arrays import Array
from matheur.core.clock import Clock
from matheur.core.compiling import ensure_compiled
from matheur.core.options import Options
from matheur.core.result import Improvement, Result, S, Status, Stop
from matheur.core.trace import relative_gap
from matheur.engine.lane import Lane, Method, new_lane
from matheur.engine.problem import P, Problem
from matheur.engine.problem_files import ProblemFiles
from matheur.engine.progress import Progress
from matheur.engine.solution_file import SolutionFile
from matheur.files import inputs
from matheur.files.saving import has_content
from matheur.files.tables.report import reading_of
from matheur.files.text import PathLike, check_writable, naming
from matheur.highs import process
from matheur.search.guard import guarded
from matheur.search.pool import Member
from matheur.search.search import Search

_TICK = 0.05
_GRACE = 0.15  # how long lanes get to hand in their last solutions, and a small model to be read with no time at all


def solve_problem(
    problem: Problem[P, S],
    instance: P | Callable[[], P],
    method: str | Method,
    start: Any,
    options: Mapping[str, Any],
    vet: bool = True,
    files: ProblemFiles[P, S] | None = None,
) -> Result[S]:
    """`instance` may be a function that reads it, which then runs on the clock. `vet` checks the method's kind.

    Only a start that is a path, and the option `solution_file`, need `files`.
    """
    settings = Options(**options)
    clock = Clock(settings.time_limit)
    chosen = problem.method(method) if vet or isinstance(method, str) else method
    if settings.solution_file is not None:
        check_writable(settings.solution_file)
    run = _Run(problem, files, chosen, settings, clock)
    try:
        process.prestart(settings.lanes)
        run.read(instance, start)
        if run.search is not None:
            for package in () if run.search.done else problem.kernels:
                ensure_compiled(package, clock)
            run.watch(run.search)
            run.follow_up(run.search)
    except KeyboardInterrupt:
        run.stopped_by = Stop.INTERRUPT
    except BaseException:
        run.end()
        raise
    try:
        run.end()
        return run.result()
    except KeyboardInterrupt:  # one that comes as the solve is ending must not cost its answer
        run.end()
        return replace(run.result(), stopped_by=Stop.INTERRUPT)


class Wrapping:
    """Marks a method that only adds to another, and passes that one to `run_method` itself."""


def run_method(method: Method, lane: Lane[Any]) -> None:
    """An unexpected error in one of our own methods ends only its lane. One in a user's method reaches the user."""
    if not getattr(method.run, "__module__", "").startswith("matheur.") or isinstance(method, Wrapping):
        method.run(lane)
        return
    with guarded(lane.search, f"{type(method).__name__} on lane {lane.index}"):
        method.run(lane)


class _Run(Generic[P, S]):
    """Any work that may take long is on other threads, so that the caller's can always see the clock and Ctrl-C."""

    instance: P

    def __init__(
        self, problem: Problem[P, S], files: ProblemFiles[P, S] | None, method: Method, options: Options, clock: Clock
    ) -> None:
        self.problem, self.files, self.method, self.options, self.clock = problem, files, method, options, clock
        self.search: Search | None = None
        self.stopped_by = Stop.TIME_LIMIT
        self._aside: Search | None = None
        self._hint: Array | None = None
        self._kept_back: float | None = None
        self._lanes: list[Lane[P]] = []
        self._threads: list[threading.Thread] = []
        self._errors: list[BaseException] = []
        self._news: deque[tuple[float, Member]] = deque(maxlen=None if options.callback else 1)
        self._progress: Progress | None = None
        self._file: SolutionFile | None = None
        self._failures: list[str] = []  # of each lane's last request to HiGHS
        self._has_crashed = False

    def start(self, work: Callable[..., object], *arguments: Any) -> None:
        def keeping_errors() -> None:
            try:
                work(*arguments)
            except BaseException as error:
                self._errors.append(error)

        self._threads.append(threading.Thread(target=keeping_errors, name="matheur-lane", daemon=True))
        self._threads[-1].start()

    def _prepare(self, source: Any, start: Any) -> None:
        problem, files = self.problem, self.files
        with inputs.recording() as read:
            self.instance = instance = source() if callable(source) else source
        search = Search(problem.space(instance), self.options, self.clock)
        self._kept_back = problem.begin(instance, search)
        self.clock.limit -= self._kept_back or 0.0
        search.listeners.append(lambda member: self._news.append((search.improved_at, member)))
        if reading := reading_of(instance):
            search.notes += reading.notes
            search.details |= reading.details
        search.notes += problem.remarks(instance)
        start = start.solution if isinstance(start, Result) else start
        if start is not None:
            if files and isinstance(start, str | os.PathLike):
                with naming(start):
                    vector = problem.encode(instance, files.read_solution(instance, start))
            else:
                vector = problem.encode(instance, start)
            if search.offer(vector, "start") is None:
                self._hint = vector
                faults = problem.faults(instance, vector) or ["it is outside the tolerance of a scaled row"]
                search.note(f"the start is not a solution as it stands: {'; '.join(faults[:3])}")
        if files and (path := self.options.solution_file) is not None:
            inputs.refuse_to_overwrite([*read, *inputs.files_of(instance)], path)
            is_start = isinstance(start, str | os.PathLike) and inputs.is_same_file(start, path)
            self._file = SolutionFile(path, search, partial(self._write_solution, files), is_start)
        self.search = search

    def read(self, source: Any, start: Any) -> None:
        if start is None and not callable(source) and self.problem.is_tiny(source):
            self._prepare(source, start)
        else:
            self.start(self._prepare, source, start)
            self._await(self._threads.pop())

    def _await(self, thread: threading.Thread) -> None:
        while thread.is_alive() and self.clock.remaining > -_GRACE:
            thread.join(_TICK)
        self._raise_errors()

    def watch(self, search: Search) -> None:
        self._progress = Progress(search) if self.options.progress else None
        instance, count = self.problem.searched(self.instance), self.options.lanes
        if not search.done and hasattr(self.method, "try_at_once"):  # on this thread, so it must be over in a moment
            self._lanes.append(new_lane(instance, search, 0, 1, hint=self._hint))
            self.method.try_at_once(self._lanes[-1])
            self._lanes.pop().highs.channel.close()
            self._tell(search)
        for index in range(0 if search.done else count):
            self._lanes.append(new_lane(instance, search, index, count, hint=self._hint))
            self.start(run_method, self.method, self._lanes[-1])
        while not search.done and any(thread.is_alive() for thread in self._threads):
            search.ended.wait(max(0.0, min(_TICK, self.clock.remaining)))
            self._raise_errors()
            self._tell(search)
        self._raise_errors()
        self.stopped_by = Stop.FINISHED
        self._failures = [failure for lane in self._lanes if (failure := lane.highs.channel.failure)]
        self._has_crashed = search.has_failed or bool(self._failures)

    def follow_up(self, search: Search) -> None:
        """Explain why there is no solution, or let the problem finish the one that there is."""
        if search.best is not None and self._kept_back is None:
            return
        search.stop(self.stopped_by)
        if self._kept_back is not None:
            self._end_lanes()
            self.clock.limit += self._kept_back
        self._aside = Search(search.space, Options(workers=1), self.clock)
        self._lanes.append(new_lane(self.problem.searched(self.instance), self._aside, 0, 1))
        if search.best is None:
            self.start(self._explain, search, self._lanes[-1])
        else:
            self.start(self.problem.finish, self.instance, search, self._lanes[-1])
        self._await(self._threads[-1])

    def _explain(self, search: Search, lane: Lane[Any]) -> None:
        with guarded(search, "the search for a cause"):
            self.problem.explain(self.instance, search, lane)

    def end(self) -> None:
        for search in filter(None, (self.search, self._aside)):
            search.stop(self.stopped_by)
        self._end_lanes()
        if self._progress is not None:
            self._progress.close()
            self._progress = None
        self.problem.close()

    def _end_lanes(self) -> None:
        deadline = time.monotonic() + _GRACE
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))
        for lane in self._lanes:
            lane.highs.channel.close()
        if self.search is not None:
            self.search.resources.close()
        self._threads.clear()

    def result(self) -> Result[S]:
        if self.search is None:
            notes, path = ["the input was still being read"], self.options.solution_file
            notes += [f"{path} is not from this run, and was left as it was"] if path and has_content(path) else []
            return Result(Status.UNKNOWN, self.stopped_by, self.clock.seconds, notes=tuple(notes))
        self._tell(self.search)
        result = self.search.result(lambda vector: self.problem.decode(self.instance, vector))
        if result.stopped_by is Stop.FINISHED and self._has_crashed:
            causes = [f"HiGHS failed: {failure}" for failure in self._failures[:1]]
            result = replace(result, stopped_by=Stop.ERROR, notes=(*result.notes, *causes))
        return self._file.finish(result) if self._file else result

    def _raise_errors(self) -> None:
        if self._errors:
            raise self._errors[0]

    def _tell(self, search: Search) -> None:
        """Callbacks, the solution file and the display all run on the caller's thread."""
        if self._progress is not None:
            self._progress.update()
        if self._file is not None:
            self._file.keep_up()
        for _ in range(len(self._news)):
            seconds, member = self._news.popleft()
            callback = self.options.callback
            if callback and not search.is_void(member) and callback(self._improvement(search, seconds, member)):
                search.stop(Stop.CALLBACK)
                self._news.clear()
                return

    def _write_solution(self, files: ProblemFiles[P, S], vector: Array, path: PathLike) -> None:
        files.write_solution(self.instance, self.problem.decode(self.instance, vector), path)

    def _improvement(self, search: Search, seconds: float, member: Member) -> Improvement:
        objective = search.space.objective(member.cost)
        bound = search.space.objective(search.bound) if math.isfinite(search.bound) else None
        solution = self.problem.decode(self.instance, member.vector)
        return Improvement(seconds, objective, bound, relative_gap(objective, bound), member.source, solution)
