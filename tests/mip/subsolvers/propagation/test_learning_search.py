import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from matheur import Program
from matheur.core.checker import is_feasible
from matheur.mip.subsolvers.propagation.learning_search import LearningSearch
from matheur.mip.subsolvers.propagation.propagator import one_sided
from tests.oracles import all_solutions, latin_square, small_integer_program

SEEDS = st.integers(0, 10**6)


def search_on(program):
    return LearningSearch(one_sided(program, program.integer))


@given(SEEDS, st.sampled_from([(10, 1), (6, 3)]))
def test_it_meets_every_solution_once_so_no_nogood_cuts_one_off(seed, shape):
    program, found = small_integer_program(seed, *shape), []
    search, columns = search_on(program), np.arange(program.size)
    while (point := search.advance(10.0)) is not None:
        found.append(tuple(point))
        search.forbid(point, columns, columns)
    assert search.exhausted and sorted(found) == sorted(map(tuple, all_solutions(program)))


@given(SEEDS)
def test_asking_for_less_each_time_ends_at_the_optimum(seed):
    program, costs = small_integer_program(seed, size=7, top=3), []
    search = search_on(program)
    while (point := search.advance(10.0)) is not None:
        costs.append(program.cost @ point)
        search.ask_below(costs[-1] - 0.5)
    assert costs == sorted(set(costs), reverse=True) and costs[-1] == (all_solutions(program) @ program.cost).min()


def test_it_exhausts_a_model_that_takes_restarts_and_forgetting():
    pigeons, holes = 9, 8
    matrix = np.vstack([np.kron(np.eye(pigeons), np.ones(holes)), np.kron(np.ones(pigeons), np.eye(holes))])
    least = np.arange(pigeons + holes) < pigeons
    search = search_on(Program.from_arrays(np.zeros(pigeons * holes), matrix, least, 1, upper=1, integrality=1))
    assert search.advance(1000.0) is None and search.exhausted and search.conflicts > 5000


def test_it_completes_a_latin_square():
    program = latin_square(20)
    search = search_on(program)
    assert is_feasible(program, search.advance(100.0)) and search.conflicts > 0
