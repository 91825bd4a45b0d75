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
