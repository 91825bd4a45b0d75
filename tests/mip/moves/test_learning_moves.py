"""Sub-MIPs solved by the learning search, beside brute force."""

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from matheur.mip.first.learning import LEAST_GAIN
from matheur.mip.moves.improver import Family, Improver
from matheur.mip.moves.learning_moves import LEARNING_MOVES, SOURCE, solve_by_learning
from tests.mip.lanes import lane_on
from tests.oracles import all_solutions, crew_pairings, flights_alone, small_integer_program


@given(st.integers(0, 10_000), st.sets(st.integers(0, 8), min_size=3))
def test_a_sub_mip_that_was_searched_to_its_end_has_its_best_solution(seed, columns):
    program, free = small_integer_program(seed), np.array(sorted(columns))
    with lane_on(program) as lane:
        solutions, form = all_solutions(program), lane.instance
        assume(len(solutions))
        base, held = max(solutions, key=form.objective), np.setdiff1d(np.arange(program.size), free)
        lane.search.offer(base, "start")
        moved = solve_by_learning(lane, free, base, 10)
        assume(moved.seconds is not None)  # or else presolve left nothing to search
        best = min(form.objective(x) for x in solutions if (x[held] == base[held]).all())
        assert moved.closed and 0 <= lane.search.cost - best <= LEAST_GAIN * abs(lane.search.cost)


def test_the_moves_improve_a_poor_solution():
    program = crew_pairings()
    with lane_on(program) as lane:
        start = lane.search.offer(flights_alone(program), "start")
        improver = Improver(lane, {"learning": Family(LEARNING_MOVES, 0.04)})
        for _ in range(20):
            improver.step()
        assert lane.search.cost < start.cost / 2 and lane.search.best.source == SOURCE
