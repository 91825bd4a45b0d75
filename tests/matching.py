"""What the structures make of a Program in standard form."""

import numpy as np

from matheur import Program
from matheur.analysis.analysis import Analysis
from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.engine.lane import new_lane
from matheur.frontends.standard_form import standardised
from matheur.search.search import Search
from matheur.structures import matches_in


def match_in(program, name):
    return next((match for match in matches_in(Analysis(program)) if match.name == name), None)


def binding_of(program, name):
    match = match_in(program, name)
    return match and match.bind(program)


def is_exact(binding):
    return binding is not None and binding.offset is not None and binding.explained_rows.all()


def shuffled(program, seed):
    """In another order, with rows scaled and turned round, and maximising half of the time."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.permutation(program.height), rng.permutation(program.size)
    factor, sign = rng.choice([-3, -1, 0.1, 1], program.height), rng.choice([-1, 1])
    sides = np.sort([program.row_lower[rows] * factor, program.row_upper[rows] * factor], axis=0)
    return standardised(
        Program.from_arrays(
            sign * program.cost[columns],
            program.matrix.toarray()[rows][:, columns] * factor[:, None],
            *sides,
            lower=program.lower[columns],
            upper=program.upper[columns],
            integrality=program.integer[columns],
            offset=sign * program.offset,
            maximize=sign < 0,
        )
    ).program


def searched(binding, iterations, target=None):
    """A structure's own search, alone. It stops at a `target` in the model's terms."""
    target = None if target is None else target - (binding.offset or 0.0)
    search = Search(binding.space, Options(workers=1, iterations=iterations, target=target), Clock(None))
    lane = new_lane(binding.instance, search, 0, 1)
    lane.exhaust(binding.search(lane))
    return search
