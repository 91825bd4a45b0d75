import numpy as np
import pytest
from scipy import optimize

import matheur
from tests.oracles import random_model, scip_answer


@pytest.mark.parametrize("seed", range(12))
def test_milp_takes_scipys_arguments(seed):
    program = random_model(seed)
    sign, (status, optimum) = -1 if program.maximize else 1, scip_answer(program)
    rows = program.matrix, program.row_lower, program.row_upper
    answer = matheur.milp(
        sign * program.cost,
        integrality=program.integer,
        bounds=optimize.Bounds(program.lower, program.upper),
        constraints=[rows, optimize.LinearConstraint(*rows), [rows]][seed % 3],
        options={"time_limit": 30, "disp": False},
    )
    assert answer.status == {"optimal": 0, "infeasible": 2, "unbounded": 3}[status]
    assert answer.x is None if optimum is None else np.isclose(sign * answer.fun + program.offset, optimum)


@pytest.mark.parametrize("options", [{"node_limit": 0}, {"mip_abs_gap": 0.5, "time_limit": None}, {"solver": "ipm"}])
def test_milp_takes_scipys_options(options):
    answer = matheur.milp([-3, -2], integrality=1, bounds=(0, 3), constraints=([[1, 1]], 0, 4), options=options)
    assert (answer.status, answer.fun, answer.mip_gap) == (0, -11, 0) and isinstance(answer.mip_node_count, int)


class Fixed:
    """A method that finds the cost -8 and proves -10."""

    def run(self, lane):
        lane.search.offer(np.array([8.0]), "fixed")
        lane.search.raise_bound(-10, "test")


@pytest.mark.parametrize(
    ("option", "value", "status"),
    [
        ("mip_rel_gap", 0.22, 4),
        ("mip_rel_gap", 0.25, 0),
        ("mip_abs_gap", 1.9, 4),
        ("mip_abs_gap", 2, 0),
        ("gap", 0.2, 0),
    ],
)
def test_a_gap_is_measured_against_the_objective_as_highs_measures_it(option, value, status):
    answer = matheur.milp([-1], integrality=1, bounds=(0, 10), options={"method": Fixed(), option: value})
    assert (answer.status, answer.mip_gap) == (status, 0.25)
