from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from matheur.frontends.translation import as_model
from matheur.mip.subsolvers.first_order import FirstOrderLp
from tests.oracles import built, latin_square, unit_commitment

MODELS = {
    "equations": latin_square(7),
    "mixed": unit_commitment(5, 6),
    "big Ms": built("lot_sizing", products=4, periods=6),
}


def from_nothing(program, calls):
    lp = FirstOrderLp(program)
    for _ in range(calls):
        lp.advance()
    return lp


@pytest.mark.parametrize("name", MODELS)
def test_it_converges_to_the_optimum_of_the_lp(name):
    program = as_model(MODELS[name]).form
    rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
    optimum = milp(program.cost, constraints=rows, bounds=Bounds(program.lower, program.upper)).fun
    lp = from_nothing(program, 1000)
    activity = program.matrix @ lp.values
    assert lp.has_converged and program.cost @ lp.values == pytest.approx(optimum, rel=1e-5)
    assert np.maximum(program.row_lower - activity, activity - program.row_upper).max() < 1e-3


def test_an_infeasible_lp_keeps_finite_values_within_their_bounds():
    program = as_model(MODELS["equations"]).form
    lp = from_nothing(replace(program, upper=np.minimum(program.upper, 0.01), lower=0 * program.lower), 1000)
    assert np.isfinite(lp.duals).all() and lp.values.min() >= 0 and lp.values.max() <= 0.01 + 1e-12
