"""Tells whether a model's cost can fall without end."""

from dataclasses import replace

import numpy as np

from matheur.core.program import Program
from matheur.engine.lane import Lane


def has_finite_costs(program: Program) -> bool:
    """Whether the variables' own bounds keep the cost from falling without end."""
    return not (((program.cost > 0) & np.isinf(program.lower)) | ((program.cost < 0) & np.isinf(program.upper))).any()


def has_ray(lane: Lane[Program]) -> bool:
    """Whether the cost falls along some direction that no row or bound ever stops."""
    program = lane.instance
    if has_finite_costs(program):
        return False
    cone = replace(
        program,
        offset=0.0,
        row_lower=np.where(np.isinf(program.row_lower), -np.inf, 0.0),
        row_upper=np.where(np.isinf(program.row_upper), np.inf, 0.0),
        lower=np.where(np.isinf(program.lower), -1.0, 0.0),
        upper=np.where(np.isinf(program.upper), 1.0, 0.0),
    )
    ray = lane.highs.relax(cone).values
    if ray is None or cone.objective(ray) >= -1e-9 * lane.search.space.unit:
        return False
    # Any drift, however slight, would break its row far enough along.
    drift = np.maximum(cone.row_lower - cone.matrix @ ray, cone.matrix @ ray - cone.row_upper)
    return bool((drift <= 1e-10 * (abs(cone.matrix) @ np.abs(ray))).all())
