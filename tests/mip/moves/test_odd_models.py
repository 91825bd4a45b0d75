"""Each family of moves on tiny models of every kind, which the default's HiGHS would close before any move."""

from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from matheur.mip.moves.improver import Family, Improver
from matheur.mip.moves.learning_moves import LEARNING_MOVES
from matheur.mip.moves.perturbation_moves import PERTURBATION_MOVES
from matheur.mip.subsolvers.root_lp import relaxation
from matheur.mip.subsolvers.sub_mip import submit
from tests.mip.lanes import lane_on
from tests.oracles import highs_optimum, random_model

FAMILIES = {"learning": LEARNING_MOVES, "wedelin": PERTURBATION_MOVES}


@pytest.mark.parametrize("family", FAMILIES)
@given(st.integers(0, 100_000))
def test_the_optimum_stays_between_the_bound_and_the_incumbent(family, seed):
    with lane_on(random_model(seed), seed) as lane:
        form = lane.instance
        best = highs_optimum(form)
        assume(best is not None and form.integer.any())
        assume(submit(lane, highs_optimum(replace(form, cost=0 * form.cost)), "start"))
        relaxation(lane)
        improver = Improver(lane, {family: Family(FAMILIES[family], 0.01)})
        for _ in range(6):
            improver.step()
        optimum = form.objective(best)
        slack = 1e-4 * (1 + abs(optimum))
        assert lane.search.bound - slack <= optimum <= lane.search.cost + slack
