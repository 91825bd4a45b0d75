"""No order, scale, sign or name changes a match, and no near miss gives a wrong answer or bound."""

import numpy as np
import pytest

from matheur.analysis.analysis import Analysis
from matheur.core.checker import is_feasible
from matheur.frontends.translation import as_model
from matheur.structures import matches_in
from tests.matching import is_exact, searched, shuffled
from tests.oracles import all_solutions, built
from tests.structures import toys
from tests.structures.toys import TOYS, near_miss, optimum_of

WRITTEN = "rostering", "school_timetable", "exam_timetable", "sports_schedule", "cutting_stock"


def descriptions(program):
    return [match.description for match in matches_in(Analysis(program))]


@pytest.mark.parametrize("name", [*TOYS, *WRITTEN])
def test_a_disguised_model_has_the_same_matches(name):
    program = TOYS[name](0) if name in TOYS else as_model(built(name)).form
    plain = descriptions(program)
    assert plain and [descriptions(shuffled(program, seed)) for seed in range(2)] == [plain] * 2


def claims_in(program, optimum):
    """Checks each match's search against the optimum, and returns the names of those that gave a bound."""
    names = []
    for match in matches_in(Analysis(program)):
        if match.name in ("groups", "blocks", "choices") and (binding := match.bind(program)):
            search = searched(binding, 150 if match.name == "blocks" else 8)
            bound = np.inf if search.is_infeasible else search.bound
            assert binding.offset is None or bound + binding.offset <= optimum + 1e-5
            if search.best and is_exact(binding):
                values = binding.to_model(search.best.vector)
                assert is_feasible(program, values) and program.objective(values) == pytest.approx(
                    search.cost + binding.offset
                )
            names += [match.name] * bool(bound > -np.inf)
    return names


SMALL = {
    "packing": lambda seed: toys.packing(seed, toys.SYMMETRIES[seed % 6], items=4, bins=3),
    "colouring": lambda seed: toys.colouring(seed, toys.SYMMETRIES[seed % 6], vertices=4, colours=3),
}


@pytest.mark.parametrize("name", SMALL)
def test_near_misses_against_brute_force(name):
    claims = []
    for seed in range(25):
        program = near_miss(SMALL[name](seed), seed)
        if program.integer.all() and np.prod(program.upper - program.lower + 1) <= 2**16:
            optimum = (all_solutions(program) @ program.cost).min(initial=np.inf)
            claims += claims_in(program, optimum)
    assert claims.count("groups") >= 3


@pytest.mark.parametrize("name", ["machines, none", "packing with conflicts", "cutting", "hard roster", "fair roster"])
def test_near_misses_against_highs(name):
    programs = [near_miss(TOYS[name](seed), seed) for seed in range(4 if "roster" in name else 15)]
    assert [claim for program in programs for claim in claims_in(program, optimum_of(program))]
