import pytest

import matheur
from matheur import Program
from matheur.api import MODELS
from matheur.frontends.translation import as_model
from tests.oracles import built, lies, market_split, scip_answer

every_method = pytest.mark.parametrize("method", MODELS.methods)


@pytest.fixture(scope="module")
def lots():
    program = as_model(built("lot_sizing", products=5, periods=8)).program
    return program, scip_answer(program)


@every_method
def test_it_finds_a_true_solution_on_two_lanes(method, lots):
    program, answer = lots
    result = matheur.solve(program, method=method, workers=2, stall=0.5)
    assert result.solution is not None and lies(program, result, *answer) == []
    objectives = [point.objective for point in result.trace]
    assert objectives == sorted(objectives, reverse=True) and objectives[-1] == result.objective


@pytest.mark.parametrize("method", ["auto", "lns", "tabu", "relinking", "pivot-tabu", "local-branching"])
def test_one_worker_a_seed_and_a_work_limit_repeat_exactly(method):
    runs = [matheur.solve(market_split(4), method=method, workers=1, iterations=6, seed=3) for _ in range(2)]
    assert [point[1:] for point in runs[0].trace] == [point[1:] for point in runs[1].trace]
    assert runs[0].solution == runs[1].solution and runs[0].stopped_by == "iterations"


@every_method
def test_a_big_m_does_not_switch_for_free(method):
    program = Program.from_arrays([0, 1], [[1, 0], [1, -1e9]], [1, -1e30], [1, 0], upper=[1e30, 1], integrality=[0, 1])
    result = matheur.solve(program, method=method, iterations=20, workers=1)
    assert result.objective == 1 and (result.bound is None or result.bound <= 1)
    assert result.status == "optimal" or method not in ("auto", "highs")


@every_method
def test_a_start_is_never_lost(method, lots):
    program, (_, optimum) = lots
    best = matheur.solve(program, method="highs").solution
    result = matheur.solve(program, method=method, start=best, iterations=2, workers=1)
    assert result.objective == pytest.approx(optimum) and result.trace[0].source == "start"


def test_tiny_costs_are_not_taken_for_zero():
    program = Program.from_arrays([-3e-9, -2e-9], [[1, 1], [2, 0]], row_upper=[4, 7], integrality=1)
    assert matheur.solve(program).solution == {"x0": 3, "x1": 1}
