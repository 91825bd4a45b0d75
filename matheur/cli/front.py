"""`matheur gap FILE --front`: the front of cost against balance, as a table, a plot and files."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from matheur.cli.outputs import save
from matheur.core.errors import require
from matheur.core.messages import tell
from matheur.core.result import Stop, strict_json
from matheur.files.cells import is_table, write_table
from matheur.files.text import check_writable, write_atomically
from matheur.gap import Front, Instance
from matheur.gap.pareto.run import find_front


def print_front(
    instance: Instance | Callable[[], Instance],
    options: dict[str, Any],
    *,
    method: str,
    json_path: str | None,
    plot_path: str | None,
    solution_path: str | None,
) -> int:
    """Returns the exit status. `instance` may be a function that reads it, which then runs on the clock."""
    require(solution_path != "-", "--solution needs a file; for standard output, use --json -")
    for path in (None if json_path == "-" else json_path, plot_path, solution_path):
        if path is not None:
            check_writable(path)
    front = find_front(instance, method, None, options)
    (tell if json_path == "-" else print)(str(front))
    document = strict_json(front.to_json())
    if json_path == "-":
        print(document)
    elif json_path is not None:
        save(lambda path: write_atomically(path, document), json_path)
    if front.points and solution_path is not None:
        if is_table(solution_path):
            save(lambda path: write_table(path, _rows(front)), solution_path)
        else:
            save(lambda path: write_atomically(path, document), solution_path)
    if front.points and plot_path is not None:
        save(front.plot, plot_path)
    return 130 if front.stopped_by is Stop.INTERRUPT else 0 if front.points else 1


def _rows(front: Front) -> Iterator[Sequence[Any]]:
    """One row for each point and task."""
    yield ["point", "profit" if front.maximize else "cost", "balance", "proven", "task", "agent"]
    for number, (objective, balance, proven, solution) in enumerate(front.points):
        for task, agent in solution.labels.items() if solution.labels else enumerate(solution.agents):
            yield [number, objective, balance, "yes" if proven else "no", task, agent]
