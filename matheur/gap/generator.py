"""Random instances of the five classic types."""

import numpy as np

from matheur.assignment.data import loads_of
from matheur.core import limits
from matheur.core.errors import unknown_name
from matheur.core.options import check_range
from matheur.gap.instance import Instance


def generate(kind: str, agents: int, tasks: int, *, seed: int = 0) -> Instance:
    """Return a random `Instance` with so many `agents` and `tasks`. The same `seed` gives the same one.

    `kind` is "A" to "D" of Chu and Beasley (1997), or "E" of Laguna and others (1995). With few tasks for each agent,
    an instance may have no solution.
    """
    if not isinstance(kind, str) or kind.upper() not in list("ABCDE"):
        raise unknown_name("type", kind, "ABCDE")
    check_range("agents", agents, 1, whole=True)
    check_range("tasks", tasks, 1, whole=True)
    check_range("seed", seed, 0, whole=True)
    limits.within("agents x tasks", int(agents) * int(tasks), limits.MATRIX_CELLS)
    kind, shape, rng = kind.upper(), (agents, tasks), np.random.default_rng(seed)
    if kind == "D":
        use = rng.integers(1, 101, shape)
        costs = 111 - use + rng.integers(-10, 11, shape)
    elif kind == "E":
        use = (1 - 10 * np.log(1 - rng.random(shape))).astype(np.int64)
        costs = np.maximum(1, (1000 / use - 10 * rng.random(shape)).astype(np.int64))
    else:
        use, costs = rng.integers(5, 26, shape), rng.integers(10, 51, shape)
    if kind in "AB":
        roomy = 0.6 * 15 * tasks / agents + 0.4 * loads_of(use, costs.argmin(axis=0)).max()
        capacities = np.full(agents, roomy if kind == "A" else 0.7 * roomy)
    else:
        capacities = 0.8 * use.sum(axis=1) / agents
    return Instance(costs, use, np.floor(capacities))
