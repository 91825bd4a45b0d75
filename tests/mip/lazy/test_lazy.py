import itertools
import threading
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

import matheur
from matheur import InputError, Program, gap
from matheur.engine.portfolio import Signal
from matheur.frontends.translation import as_model
from matheur.mip.lazy import method as lazy_method
from matheur.mip.lazy import proof
from tests.library_toys import pulp_toy, pyomo_toy
from tests.oracles import brute_force, highs_optimum, small_integer_program


def rows_of(program):
    terms = [{program.name(j): value for j, value in enumerate(row) if value} for row in program.matrix.toarray()]
    return list(zip(terms, program.row_lower, program.row_upper, strict=True))


def broken(rows, solution):
    sums = [sum(value * solution[name] for name, value in terms.items()) for terms, _, _ in rows]
    return [row for row, total in zip(rows, sums, strict=True) if not row[1] - 1e-6 <= total <= row[2] + 1e-6]


def withheld(program, kept=1):
    """The program with only its first rows, and a function that gives one of the others at a time."""
    rows = rows_of(program)[kept:]
    sides = {"row_lower": program.row_lower[:kept], "row_upper": program.row_upper[:kept]}
    return replace(program, matrix=program.matrix[:kept], **sides), lambda solution: broken(rows, solution)[:1]


@pytest.mark.parametrize(
    ("method", "workers"), [("auto", 1), ("auto", 2), ("highs", 1), ("lns", 2), ("local-branching", 1), ("tabu", 1)]
)
def test_withheld_rows_give_the_answer_of_the_whole_model(method, workers):
    for seed in range(8):
        whole = small_integer_program(seed)
        (part, lazy), seen = withheld(whole), []
        limit = {"time_limit": None} if method in ("auto", "highs") else {"iterations": 30}  # those end by a proof
        result = matheur.solve(part, lazy=lazy, method=method, workers=workers, callback=seen.append, **limit)
        assert seen and result.pool, seed
        assert all(matheur.check(whole, each.solution.array) for each in (*seen, *result.pool)), seed
        sign = -1 if whole.maximize else 1
        assert result.bound is None or sign * result.bound <= sign * brute_force(whole) + 1e-6, seed
        if method in ("auto", "highs"):
            assert (result.status, result.objective) == ("optimal", pytest.approx(brute_force(whole))), seed


def tour(cities, seed=0):
    points, edges = (
        np.random.default_rng(seed).random((cities, 2)) * 100,
        list(itertools.combinations(range(cities), 2)),
    )
    lengths = [round(np.hypot(*(points[one] - points[other]))) for one, other in edges]
    degrees = [[city in edge for edge in edges] for city in range(cities)]

    def subtours(solution):
        group = list(range(cities))
        for one, other in itertools.compress(edges, solution.array > 0.5):
            group = [group[one] if each == group[other] else each for each in group]
        inside = [{j: 1 for j, (a, b) in enumerate(edges) if group[a] == group[b] == each} for each in set(group)]
        return [(terms, None, group.count(each) - 1) for terms, each in zip(inside, set(group), strict=True)] * (
            len(inside) > 1
        )

    return (
        Program.from_arrays(lengths, degrees, 2, 2, upper=1, integrality=1),
        subtours,
        dict(zip(edges, lengths, strict=True)),
    )


def test_a_small_tour_is_the_shortest_of_all_orders():
    for seed in range(3):
        program, subtours, lengths = tour(8, seed)
        orders = ((0, *order, 0) for order in itertools.permutations(range(1, 8)))
        shortest = min(sum(lengths[min(step), max(step)] for step in itertools.pairwise(order)) for order in orders)
        result = matheur.solve(program, lazy=subtours)
        assert (result.status, result.objective) == ("optimal", shortest)


def test_the_sub_mips_alone_reach_a_tour_and_repeat_exactly(monkeypatch, tmp_path):
    program, subtours, _ = tour(50)
    optimum = matheur.solve(program, lazy=subtours, time_limit=None).objective
    monkeypatch.setattr(proof.WholeModel, "run", lambda self, lane: setattr(lane.highs, "work", 1e3))
    settings = {
        "lazy": subtours,
        "workers": 1,
        "iterations": 25,
        "time_limit": None,
        "solution_file": tmp_path / "s.sol",
    }
    one, other = (matheur.solve(program, **settings) for _ in range(2))
    assert one.solution == other.solution and one.objective <= 1.05 * optimum
    assert one.contributions["lazy sub-MIP"].improvements and matheur.check(program, tmp_path / "s.sol", lazy=subtours)


def test_a_recognised_and_presolved_model_still_meets_its_lazy_rows(monkeypatch, without_highs_tree):
    whole = as_model(gap.to_pyomo(gap.generate("C", 4, 20, seed=1))).program
    chosen = np.flatnonzero(matheur.solve(whole, method="highs").solution.array)
    whole = replace(whole.with_rows(np.isin(np.arange(whole.size), chosen), -np.inf, 12), names=None)
    part, lazy = withheld(whole, whole.height - 1)
    monkeypatch.setattr(proof.Prover, "run_round", lambda *_: Signal.OVER)
    monkeypatch.setattr(lazy_method, "_ROUND_HANDICAP", -1e9)
    optimum = whole.objective(highs_optimum(whole))
    result = matheur.solve(part, lazy=lazy, workers=2, time_limit=None, target=optimum)
    assert matheur.check(whole, result.solution.array) and result.bound <= result.objective == pytest.approx(optimum)


def test_relations_of_pyomo_and_pulp():
    m, problem = pyomo_toy(), pulp_toy()
    m.spare = pyo.Var(bounds=(0, 1))  # which only the lazy row uses
    x, y = problem.variables()
    by_pyomo = matheur.solve(m, lazy=lambda s: m.x <= m.y + m.spare if s[m.x] > s[m.y] + s[m.spare] else None)
    by_pulp = matheur.solve(problem, lazy=lambda s: (x <= y + 1 for _ in range(s[x] > s[y] + 1)))
    assert (by_pyomo.objective, m.x.value, by_pulp.objective, x.varValue) == (10, 2, 10, 2)
    assert by_pyomo.details["lazy constraints"] == 1 and not by_pulp.notes


def test_a_start_and_a_check_go_through_the_function():
    def lazy(solution):
        return ({"x": 1}, None, 1) if solution["x"] > 1 else ()

    result = matheur.solve(pyomo_toy(), lazy=lazy, start={"x": 3, "y": 1})
    assert result.objective == 9 and "it breaks a lazy constraint" in result.notes[0]
    assert max(point.objective for point in result.trace) == 9
    assert matheur.check(pyomo_toy(), {"x": 3}, lazy=lazy).faults == ("constraint lazy[0] is broken by 2",)


def test_the_functions_error_ends_the_solve(monkeypatch):
    monkeypatch.delenv("MATHEUR_STRICT")
    with pytest.raises(ZeroDivisionError):
        matheur.solve(pyomo_toy(), lazy=lambda _: 1 / 0, time_limit=None)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (np.True_, "returned True"),
        ([({"z": 1}, 0, 1)], "unknown variable 'z'"),
        (({"x": float("nan")}, 0, 1), "coefficient of x is nan"),
        (({"x": 1}, "0", 1), "'0' is not a number"),
        ("x <= 1", "not str"),
    ],
)
def test_an_answer_that_is_no_constraint_is_refused(answer, cause):
    with pytest.raises(InputError, match=cause):
        matheur.solve(pyomo_toy(), lazy=lambda _: answer)


def test_a_row_that_the_candidate_meets_is_reported_and_causes_no_loop():
    result = matheur.solve(pyomo_toy(), lazy=lambda _: [({"x": 1}, None, 50)], time_limit=None)
    assert (result.status, result.objective) == ("optimal", 11) and "the candidate meets" in result.notes[0]


def test_what_was_accepted_and_is_cut_off_later_is_dropped():
    def lazy(solution):
        return [({"x": 1}, 1, 2)] * (solution["x"] > 2)

    result = matheur.solve(pyomo_toy(), lazy=lazy, start={"x": 0, "y": 4})
    assert result.objective == 10 and all(entry.solution["x"] >= 1 for entry in result.pool)
    assert 8 not in [point.objective for point in result.trace]


def test_lazy_rows_may_prove_a_model_infeasible():
    assert matheur.solve(pyomo_toy(), lazy=lambda s: ({"x": 1}, s["x"] + 1, None)).status == "infeasible"


@pytest.mark.parametrize("method", ["auto", "highs"])
def test_lazy_rows_may_bound_what_is_unbounded_without_them(method):
    program = Program.from_arrays([1, 1], lower=[0, -np.inf], upper=[5, np.inf], integrality=[1, 0])
    rows = [({"x1": 1, "x0": 3}, 6, np.inf), ({"x1": 1}, -1, np.inf)]
    result = matheur.solve(program, lazy=lambda solution: broken(rows, solution), method=method, duals=True)
    assert (result.status, result.objective, result.reduced_costs["x1"]) == ("optimal", pytest.approx(2), 0)
    endless = matheur.solve(program, lazy=lambda _: None, method=method, time_limit=None)
    assert endless.status == "feasible" and "seems to be unbounded" in endless.notes[-1]


@pytest.mark.parametrize("settings", [{}, {"method": "highs"}, {"workers": 1, "iterations": 300}])
def test_benders_cuts_on_a_free_variable(settings):
    program = Program.from_arrays([1, 1], lower=[0, -np.inf], upper=[1, np.inf], integrality=[1, 0])
    cut = {0: 3, 1: 1}, 5, None
    result = matheur.solve(program, lazy=lambda s: (s.array @ [3, 1] < 5 - 1e-6) and [cut], **settings)
    assert (result.status, result.objective, result.notes) == ("optimal", 3, ())


def test_a_solution_file_does_not_keep_what_is_cut_off_later(tmp_path):
    is_saved = threading.Event()

    def lazy(solution):
        return ({"x": 1}, 99, None) if solution["x"] and is_saved.wait() else None

    settings = {"start": {"x": 0, "y": 4}, "solution_file": tmp_path / "s.sol", "callback": lambda _: is_saved.set()}
    assert matheur.solve(pyomo_toy(), lazy=lazy, **settings).status == "infeasible"
    assert is_saved.is_set() and not (tmp_path / "s.sol").exists()


def test_an_objection_within_our_tolerance_does_not_hide_the_next():
    def first_broken(solution):
        if solution["x0"] > 1 + 1e-7:
            return {"x0": 1e-3}, None, 1e-3
        return ({"x1": 1}, None, 2) if solution["x1"] > 2 + 1e-7 else None

    result = matheur.solve(Program.from_arrays([1, 1], upper=[1.0005, 9], maximize=True), lazy=first_broken)
    assert (result.status, result.objective, result.notes) == ("optimal", pytest.approx(3), ())
