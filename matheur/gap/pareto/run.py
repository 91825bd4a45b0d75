"""One search for the front, on the engine that every solve uses."""

from collections.abc import Callable, Mapping
from typing import Any, Unpack

from matheur.core.errors import require
from matheur.core.options import SolveOptions, with_options
from matheur.core.result import Status
from matheur.engine.lane import Method
from matheur.engine.run import solve_problem
from matheur.files.text import PathLike
from matheur.gap.instance import Instance
from matheur.gap.pareto.archive import ARCHIVE
from matheur.gap.pareto.result import Front, FrontPoint
from matheur.gap.pareto.settings import METHODS
from matheur.gap.problem import PROBLEM, AssignmentProblem
from matheur.gap.solution import assignment_of
from matheur.search.search import Search


class _FrontProblem(AssignmentProblem):
    name = "gap front"
    methods = METHODS

    def begin(self, instance: Instance, search: Search) -> None:
        self.archive = ARCHIVE.of(search, instance, search.space)


@with_options
def front(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Front:
    """Search for the assignments that no other beats in both cost and balance, and return them as a `Front`.

    Balance is the largest load less the smallest. The options `gap`, `target` and `solution_file` do not apply.

    instance, start: as for `solve`.
    method: "auto", "epsilon-constraint", "enhanced-nsga2", "nsga2", or the settings `Nsga2()`.
    """
    return find_front(PROBLEM.source(instance), method, start, options)


def find_front(
    instance: Instance | Callable[[], Instance], method: str | Method, start: Any, options: Mapping[str, Any]
) -> Front:
    for name in ("gap", "target", "solution_file"):
        require(options.get(name) is None or (name == "gap" and not options[name]), f"{name} does not apply to a front")
    problem = _FrontProblem()
    result = solve_problem(problem, instance, method, start, options, files=problem)
    if result.solution is None:
        return Front(result.status, result.stopped_by, result.seconds, (), result.maximize, result.notes)
    archive, notes = problem.archive, result.notes
    archive.add(PROBLEM.encode(archive.instance, result.solution))  # a start counts even if no lane ran
    points = []
    for point in archive.points:
        solution = assignment_of(archive.instance, point.vector)
        points.append(
            FrontPoint(archive.space.objective(point.cost), solution.balance, archive.is_proven(point), solution)
        )
    if not archive.on_grid:
        notes += (f"balances that round to the same multiple of {archive.step:.3g} count as equal",)
    status = Status.FEASIBLE if archive.open_levels() else Status.OPTIMAL
    return Front(status, result.stopped_by, result.seconds, tuple(points), result.maximize, notes)
