"""Parts of a large model that are searched as models of their own."""

from dataclasses import replace

import numpy as np
import pytest

from matheur.mip.auto import tuning
from matheur.mip.auto.schedule import RepeatableSchedule
from matheur.mip.auto.searcher import Searcher
from matheur.mip.moves.improver import Family, Improver
from matheur.mip.moves.subproblem_moves import SUBPROBLEM_MOVES
from matheur.mip.subsolvers.part_lane import part_lane
from matheur.mip.subsolvers.root_lp import relaxation
from matheur.mip.subsolvers.sub_mip import polish
from matheur.search.guard import guarded
from matheur.search.search import STRICT
from tests.mip.lanes import lane_on
from tests.oracles import highs_optimum, unit_commitment


def poor_start(lane):
    return polish(lane, highs_optimum(replace(lane.instance, cost=0 * lane.instance.cost)), "start")


@pytest.mark.parametrize("name", SUBPROBLEM_MOVES)
def test_each_move_closes_most_of_the_gap_and_claims_no_bound(name):
    program = unit_commitment()
    optimum = program.objective(highs_optimum(program))
    with lane_on(program) as lane:
        start, bound = poor_start(lane), lane.search.bound
        improver = Improver(lane, {"subproblem": Family({name: SUBPROBLEM_MOVES[name]}, 0.3)})
        for _ in range(8):
            improver.step()
        assert -1e-6 <= lane.search.cost - optimum < (start.cost - optimum) / 2
        assert lane.search.bound == bound


def test_a_part_that_is_solved_does_not_end_the_whole_search():
    with lane_on(unit_commitment()) as lane:
        start = poor_start(lane)
        free = np.flatnonzero(~lane.instance.integer)
        part = part_lane(lane, lane.instance.restricted(free, start.vector), free)
        relaxation(part)
        assert part.search.bound == pytest.approx(start.cost)
        assert lane.search.bound < start.cost - 1 and not lane.search.done


def test_an_error_inside_a_part_is_noted_in_the_whole_search(monkeypatch):
    monkeypatch.delenv(STRICT)
    with (
        lane_on(unit_commitment()) as lane,
        guarded(part_lane(lane, lane.instance, np.arange(lane.instance.size)).search, "a move"),
    ):
        raise ValueError("broken")
    assert lane.search.notes == ["a move failed with ValueError: broken; the solve went on without it"]


@pytest.mark.parametrize("large_rows", [10, 10**6])
def test_the_default_cuts_out_parts_of_large_models_only(monkeypatch, large_rows):
    monkeypatch.setattr(tuning, "LARGE_ROWS", large_rows)
    with lane_on(unit_commitment()) as lane:
        families = Searcher(lane, RepeatableSchedule(10, 1), {}, {}, True).families()
    assert bool(families["subproblem"].moves) == (large_rows == 10)
