import pytest

import matheur
from tests.oracles import built


def test_relax_and_fix_and_then_fix_and_optimize_reach_the_optimum():
    model = built("lot_sizing", products=5, periods=8)
    periods = [model.setup[:, t] for t in model.periods]
    first = matheur.solve(model, method=matheur.RelaxAndFix(periods, window=1))
    second = matheur.solve(model, method=matheur.FixAndOptimize(periods), start=first)
    assert first.trace[-1].source == "relax-and-fix" and first.objective >= second.objective
    assert second.objective == pytest.approx(matheur.solve(model, method="highs").objective)


def test_relax_and_fix_backs_out_of_a_dead_end():
    # With y relaxed, x = 1 looks best, but then y would have to be one half.
    program = matheur.Program.from_arrays([-1, 0], [[1, 2]], 2, 2, upper=1, integrality=1, names="xy")
    assert matheur.solve(program, method=matheur.RelaxAndFix([["x"], ["y"]], window=1)).solution == {"x": 0, "y": 1}
