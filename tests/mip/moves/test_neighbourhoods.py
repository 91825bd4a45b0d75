import numpy as np
import pytest

import matheur
from matheur.mip.moves.compiled_moves import COMPILED_MOVES
from matheur.mip.moves.highs_moves import HIGHS_MOVES
from tests.oracles import built


def improves_a_poor_start(method):
    model = built("deliveries", customers=9)
    there_and_back = {model.drive[i, j].name: 0 in (i, j) for i, j in model.legs}
    result = matheur.solve(model, method=method, start=there_and_back, iterations=14, workers=1)
    return result.objective < min(point.objective for point in result.trace if point.source == "start")


@pytest.mark.parametrize("name", sorted(HIGHS_MOVES.keys() - {"priced", "crossover"}))
def test_each_neighbourhood_improves_a_poor_start(name):
    assert improves_a_poor_start(matheur.LNS([name], seconds=1, quick=False))


@pytest.mark.parametrize("name", sorted(COMPILED_MOVES.keys() - {"priced", "crossover", "patch"}))
def test_each_quick_neighbourhood_improves_a_poor_start(name):
    assert improves_a_poor_start(matheur.LNS([name]))


@pytest.mark.parametrize("names", [["patch"], ["window", "crossover"]])
def test_patches_and_crossovers_improve_a_plan(names):
    model = built("lot_sizing", products=12, periods=12)
    result = matheur.solve(model, method=matheur.LNS(names), iterations=60, workers=1)
    assert result.contributions[names[-1]].improvements > 0


def test_the_priced_neighbourhood_closes_what_need_not_be_open():
    sites, customers = 3, 4
    serve = np.hstack([np.zeros((customers, sites)), np.tile(np.eye(customers), sites)])
    room = np.hstack([-3 * np.eye(sites), np.repeat(np.eye(sites), customers, axis=1)])
    sides = [1] * customers + [-np.inf] * sites, [1] * customers + [0] * sites
    program = matheur.Program.from_arrays(
        [7, 5, 9] + [0] * 12, np.vstack([serve, room]), *sides, upper=1, integrality=1
    )
    start = [1, 1, 1] + [1, 0, 0, 0] + [0] * 4 + [0, 1, 1, 1]
    result = matheur.solve(program, method=matheur.LNS(["priced"]), start=start, iterations=8, workers=1)
    assert result.contributions["priced"].calls > 0 and result.objective < 21
