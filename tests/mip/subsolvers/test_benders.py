import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from matheur import Program
from matheur.mip.subsolvers.benders import completed
from tests.mip.lanes import lane_on

SWITCHES = 6


def network(seed):
    """Each switch opens one flow, and the flows must meet three demands."""
    rng = np.random.default_rng(seed)
    opens = np.hstack([-np.diag(rng.integers(3, 9, SWITCHES)), np.eye(SWITCHES)])
    serves = np.hstack([np.zeros((3, SWITCHES)), -np.tile(np.eye(3), 2) - (rng.random((3, SWITCHES)) < 0.3)])
    is_switch, most = np.arange(2 * SWITCHES) < SWITCHES, np.append(np.zeros(SWITCHES), -rng.integers(2, 6, 3))
    cost, upper = rng.uniform(1, 9, 2 * SWITCHES), np.where(is_switch, 1, np.inf)
    return Program.from_arrays(cost, np.vstack([opens, serves]), row_upper=most, upper=upper, integrality=is_switch)


def least_cost(program, switches):
    bounds = [*zip(switches, switches, strict=True), *[(0, None)] * SWITCHES]
    answer = linprog(program.cost, program.matrix, program.row_upper, bounds=bounds)
    return answer.fun if answer.success else np.inf


@pytest.mark.parametrize("seed", range(4))
def test_a_completion_is_the_cheapest_and_no_better_solution_shares_what_is_blamed(seed):
    program, settings = network(seed), np.array(list(itertools.product([0.0, 1.0], repeat=SWITCHES)))
    costs, blamed_for = np.array([least_cost(program, each) for each in settings]), set()
    with lane_on(program) as lane:
        for switches, cost in zip(settings, costs, strict=True):
            cutoff = lane.search.cutoff
            found, blame = completed(lane, np.append(switches, np.zeros(SWITCHES)), "test", blames=True)
            assert (found.cost if found else np.inf) == pytest.approx(cost)
            if blame:
                alike = (settings >= switches)[:, blame.too_high].all(1) & (settings <= switches)[:, blame.too_low].all(
                    1
                )
                assert (costs[alike] >= cutoff).all()
                blamed_for |= {"cost" if found else "rows"} if alike.sum() > 1 else set()
    assert blamed_for == {"cost", "rows"}
