"""`matheur gap FILE --front`: the front of cost against balance, as a table, a plot and files."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from matheur.cli.outputs import Outputs
from matheur.cli.signals import sigterm_ignored
from matheur.core.display.messages import tell
from matheur.files.cells import is_table, write_table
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
    front, outputs = find_front(instance, method, None, options), Outputs()
    with sigterm_ignored():
        (tell if json_path == "-" else outputs.show)(str(front))
        kept = [] if json_path is None else [outputs.save_json(front.to_json(), json_path)]
        if not front.points:
            for path in filter(None, (solution_path, plot_path)):
                outputs.clear(path)
            return outputs.status(False, front.stopped_by)
        if solution_path is not None and is_table(solution_path):
            kept.append(outputs.save(lambda path: write_table(path, _rows(front)), solution_path))
        elif solution_path is not None:
            kept.append(outputs.save_json(front.to_json(), solution_path))
        if kept and not any(kept):
            outputs.save_json(front.to_json(), "-")
        if plot_path is not None:
            outputs.save(front.plot, plot_path)
    return outputs.status(True, front.stopped_by)


def _rows(front: Front) -> Iterator[Sequence[Any]]:
    """One row for each point and task."""
    yield ["point", "profit" if front.maximize else "cost", "balance", "proven", "task", "agent"]
    for number, (objective, balance, proven, solution) in enumerate(front.points):
        for task, agent in solution.labels.items() if solution.labels else enumerate(solution.agents):
            yield [number, objective, balance, "yes" if proven else "no", task, agent]
