import itertools

import numpy as np

from matheur import Program
from matheur.mip.subsolvers.distance import distance
from tests.oracles import scip_answer


def test_the_distance_of_general_integers_is_exact():
    reference = np.array([0.0, 2.0, 4.0])
    for point in itertools.product([0, 3], [0, 2, 3], [1, 4]):
        delta = distance(Program.from_arrays([0, 0, 0], upper=4, integrality=1), reference, np.arange(3), exact=True)
        pinned = delta.program.with_rows(np.eye(3, delta.program.size), point, point)
        true = np.abs(point - reference).sum()
        assert (
            scip_answer(pinned.with_rows(delta.weights, true - delta.constant, true - delta.constant))[0] == "optimal"
        )
        assert scip_answer(pinned.with_rows(delta.weights, true + 1 - delta.constant, np.inf))[0] == "infeasible"
