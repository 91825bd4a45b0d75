"""Joining the gains that two lanes make on one solution at the same time."""

import numpy as np
import pytest

from matheur import Program
from matheur.mip.moves import compiled_moves
from matheur.mip.moves.improver import Family, Improver
from tests.mip.lanes import lane_on


def best_after_a_race(monkeypatch, program, own_columns, rivals_solution):
    """From all zeros, one move frees these columns, and meanwhile another lane finds that solution."""
    solve = compiled_moves.solve_compiled
    with lane_on(program) as lane:

        def overtaken(*arguments):
            lane.search.offer(np.array(rivals_solution, dtype=float), "rival")
            return solve(*arguments)

        monkeypatch.setattr(compiled_moves, "solve_compiled", overtaken)
        monkeypatch.setattr(Improver, "freed", lambda *_: np.array(own_columns))
        lane.search.offer(np.zeros(program.size), "start")
        Improver(lane, {"compiled": Family({"window": compiled_moves.COMPILED_MOVES["window"]}, 5)}).step()
        return lane.search.best.vector.tolist()


@pytest.mark.parametrize("rivals_gain", [1, 9])
def test_two_gains_in_different_places_add_up(monkeypatch, rivals_gain):
    rows = [[1, 1, 0, 0], [0, 0, 1, 1]]
    program = Program.from_arrays([-2, -3, -rivals_gain, -20], rows, row_upper=1, upper=1, integrality=1)
    assert best_after_a_race(monkeypatch, program, [0, 1], [0, 0, 1, 0]) == [0, 1, 1, 0]


def test_two_gains_that_clash_give_their_best_mixture(monkeypatch):
    program = Program.from_arrays([-5, -1, -4, -3], [[1, 1, 1, 1]], row_upper=3, upper=1, integrality=1)
    assert best_after_a_race(monkeypatch, program, [0, 1], [0, 0, 1, 1]) == [1, 0, 1, 1]
