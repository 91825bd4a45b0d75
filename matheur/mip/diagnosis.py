"""Explains why a model has no solution, in the user's own names."""

import numpy as np

from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.frontends.model import Model
from matheur.highs.handle import Effort
from matheur.mip.first.elastic import LEAST_BROKEN, elastic
from matheur.search.search import Search

_MOST_SECONDS, _MOST_NAMED = 10.0, 20


def explain(model: Model, ended: Search, lane: Lane[Program]) -> None:
    """Add notes to the `ended` search. `lane` is a fresh one, on what is left of the same clock."""
    program, form, point = model.program, lane.instance, LEAST_BROKEN.of(ended).point
    if ended.is_infeasible:
        crossed = np.flatnonzero((form.lower > form.upper)[: program.size])
        if crossed.size:
            span = f"[{program.lower[crossed[0]]:g}, {program.upper[crossed[0]]:g}]"
            ended.note(f"variable {program.name(crossed[0])} can take no value in {span}")
            return
        rows = np.flatnonzero(form.row_lower > form.row_upper)[:1].tolist()
        rows = rows or lane.highs.conflict(form, min(_MOST_SECONDS, max(0.01, 0.6 * ended.clock.remaining)))
        names = [program.row_name(row) for row in sorted(rows) if row < program.height]
        if names:
            ended.details["conflict"] = names
            ended.note(f"these constraints cannot all hold within the variables' bounds: {_listed(names, ', ')}")
            return
        loose, start = elastic(form, rounded(form, np.zeros(form.size)), every_row=True)
        values = lane.highs.solve(loose, start=start, seconds=_MOST_SECONDS / 2, effort=Effort.FULL).values
        point = point if values is None else rounded(form, values[: form.size])
    point = None if point is None else model.standard.user_values(point)
    if point is not None and (broken := list(model.faults(point))):
        nonzeros = np.flatnonzero(point)
        ended.details["least_violated"] = {program.name(column): float(point[column]) for column in nonzeros}
        ended.note(f"at the least-violated point found, {_listed(broken, '; ')}")


def _listed(texts: list[str], separator: str) -> str:
    more = [f"and {len(texts) - _MOST_NAMED:,} more"] * (len(texts) > _MOST_NAMED)
    return separator.join(texts[:_MOST_NAMED] + more)
