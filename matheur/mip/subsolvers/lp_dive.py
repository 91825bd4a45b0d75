"""LP diving: fix what the LP nearly wants, solve it again, and leave the last part to a sub-MIP."""

import numpy as np

from matheur.core.arrays import Array, smallest
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.subsolvers.root_lp import fractional
from matheur.mip.subsolvers.sub_mip import bounded, placed, solve_derived, submit

_FEW = 25  # fractional variables that a sub-MIP settles better than a dive


def dive(
    lane: Lane[Program], free: Array, base: Array, source: str, seconds: float, cutoff: float = np.inf
) -> Member | None:
    """Dive over the columns `free`, the others held at `base`. It hurries so as to end in about `seconds`."""
    part = lane.instance.restricted(free, base)
    deadline = lane.spent + seconds
    outcome = lane.highs.relax(part, seconds=seconds, interior=part.matrix.nnz > 20_000)
    boxes = [(part.lower, part.upper)]  # each has a feasible LP
    share, failures = 0.1, 0.0
    while outcome.ending is Ending.OPTIMAL and outcome.values is not None and outcome.bound <= cutoff:
        values, began = outcome.values, lane.spent
        open_columns = fractional(part, values)
        if not open_columns.size:
            return submit(lane, placed(base, free, values), source)
        if (len(open_columns) <= _FEW and len(boxes) > 1) or failures > 10 or began > deadline + seconds:
            break
        count = max(1, int(share * len(open_columns)))
        rise = np.ceil(values[open_columns]) - values[open_columns] + lane.rng.uniform(0, 0.1, len(open_columns))
        while True:
            chosen = _compatible(part, open_columns[smallest(rise, count)], values)
            lower, upper = boxes[-1][0].copy(), boxes[-1][1]
            lower[chosen] = np.ceil(values[chosen])
            outcome = lane.highs.relax(part, lower=lower, upper=upper, seconds=seconds)
            if outcome.ending is not Ending.INFEASIBLE or count == 1:
                break
            count, share = max(1, count // 4), share / 2
        if outcome.ending is Ending.INFEASIBLE:
            lower, upper = boxes[-1][0], upper.copy()
            upper[chosen] = np.floor(values[chosen])
            outcome = lane.highs.relax(part, lower=lower, upper=upper, seconds=seconds)
            failures += 0.2
        if outcome.ending is Ending.OPTIMAL:
            boxes.append((lower, upper))
        steps_left = max(1.0, (deadline - lane.spent) / max(1e-4, lane.spent - began))
        share = min(2 * share + 0.01, 0.5, max(0.02, 2.0 / steps_left))
    if outcome.ending is Ending.OPTIMAL and outcome.bound > cutoff:
        return None
    for depth in dict.fromkeys([len(boxes) - 1, len(boxes) * 2 // 3, len(boxes) // 3]):
        rest = bounded(part, *boxes[depth])
        limits = {"seconds": seconds / 2, "nodes": 500, "effort": Effort.LIGHT}
        attempt = solve_derived(lane, rest, source, lambda values: placed(base, free, values), **limits)
        if attempt.found or not attempt.closed:
            return attempt.found
    return None


def _compatible(part: Program, chosen: Array, values: Array) -> Array:
    """Of variables that share a row, only the one nearest to its ceiling rises: both could well be too much."""
    if len(chosen) == 1:
        return chosen
    chosen = chosen[np.argsort(np.ceil(values[chosen]) - values[chosen], kind="stable")]
    entries = part.by_column[:, chosen].tocoo()
    short = np.bincount(entries.row, minlength=part.height)[entries.row] <= max(4, len(chosen) // 4)
    first = np.full(part.height, len(chosen))
    np.minimum.at(first, entries.row, entries.col)
    return np.delete(chosen, entries.col[short & (first[entries.row] < entries.col)])
