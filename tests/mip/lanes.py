"""A lane of a repeatable run, for the tests of parts that work on one."""

import math
from contextlib import contextmanager

from matheur.core.clock import Clock
from matheur.core.options import Options
from matheur.engine.lane import new_lane
from matheur.frontends.translation import as_model
from matheur.search.search import Search
from matheur.search.space import program_space


@contextmanager
def lane_on(model, seed=0, iterations=10**9):
    """On the model's standard form. With `iterations=None` it follows the clock."""
    program = as_model(model).form
    search = Search(program_space(program), Options(workers=1, seed=seed, iterations=iterations), Clock(math.inf))
    lane = new_lane(program, search, 0, 1)
    try:
        yield lane
    finally:
        lane.highs.channel.close()
