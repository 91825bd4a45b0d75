import numpy as np
import pytest

import matheur
from matheur.analysis.analysis import Analysis
from matheur.frontends.translation import as_model
from matheur.mip.auto.searcher import Searcher
from matheur.structures.choices.covers import as_covers
from matheur.structures.choices.kernels import exchanges
from matheur.structures.choices.levels import has_plateaus
from matheur.structures.choices.walker import Walker
from tests.matching import binding_of, searched, shuffled
from tests.oracles import built, latin_square
from tests.structures.toys import OTHERS, TOYS, Sketch, optimum_of


@pytest.mark.parametrize(
    "name", [*OTHERS, "packing, flags", "colouring by cliques", "machines, speeds", "cutting", "fair roster"]
)
def test_the_search_reaches_the_optimum(name):
    program = shuffled(TOYS[name](2), 2)
    optimum = optimum_of(program)
    slack = 0.1 * abs(optimum) if "roster" in name else 1e-4
    assert optimum - 1e-4 <= searched(binding_of(program, "choices"), 400, optimum + slack).cost <= optimum + slack


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("school_timetable", {"classes": 2, "days": 3}),
        ("exam_timetable", {"exams": 10, "periods": 5}),
        ("sports_schedule", {"teams": 4}),
    ],
)
def test_a_timetable_is_solved(name, sizes):
    program = as_model(built(name, **sizes)).form
    optimum = optimum_of(program)
    assert searched(binding_of(program, "choices"), 200, optimum).cost == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("centres", True), ("dispersion", True), ("cutting", True), ("layout", False), ("soft roster", False)],
)
def test_counts_and_extremes_are_plateaus(name, expected):
    assert has_plateaus(Analysis(TOYS[name](0)).choice_model) == expected


def test_it_gives_the_first_solution_of_a_puzzle(without_highs_tree, monkeypatch):
    monkeypatch.setattr(Searcher, "look_quickly", lambda _: None)  # as where that finds none
    result = matheur.solve(latin_square(8), workers=1, iterations=60, callback=lambda _: True)
    assert result.trace[0].source == "choices"


def test_a_kempe_chain_gets_where_no_single_change_can():
    """A path in two colours, whose only other colouring is the cheaper one."""
    s = Sketch(0)
    x = s.new(30, 2)
    s.add(x.sum(axis=1), 1, 1)
    s.add(x[1:] + x[:-1], upper=1)
    model = Analysis(s.minimise(x[::2, 0].sum(axis=0))).choice_model
    walker = Walker(model, np.random.default_rng(0))
    walker.go_to(np.tile([1.0, 0, 0, 1], 15)[model.columns])
    kinds = walker.walk.kinds
    kinds["odds"] = (kinds["way"] >= 0) & (kinds["opening"] == exchanges.SINGLE)
    assert model.whole.objective(model.lifted(walker.anneal(1e-9))) == 0


def test_customers_who_only_need_an_open_site_become_covering_rows():
    s = Sketch(0)
    serves, is_open = s.new(2, 2), s.new(3)
    s.add(serves.sum(axis=1), 1, 1)
    s.add([serves[0] - is_open[:2], serves[1] - is_open[1:]])
    covers = as_covers(s.minimise(0 * is_open[0]))
    assert covers.program.matrix[-2:].toarray()[:, 4:].tolist() == [[1, 1, 0], [0, 1, 1]]
    assert covers.completed(np.array([0.0, 0, 0, 0, 0, 1, 0])).tolist() == [0, 1, 1, 0, 0, 1, 0]
    s.add(serves[0, 1] + serves[1, 0], upper=1)
    assert as_covers(s.minimise(0 * is_open[0])).program.upper.all()


def test_a_lazy_row_is_kept(without_highs_tree):
    program = TOYS["layout"](0)
    barred = np.flatnonzero(matheur.solve(program, method="highs").solution.array[:4])[0]
    row = np.eye(program.size)[barred]

    def lazy(solution):
        return [({program.name(barred): 1}, -np.inf, 0)] * bool(solution.array[barred])

    result = matheur.solve(program, lazy=lazy, workers=1, iterations=100)
    assert result.objective == pytest.approx(optimum_of(program.with_rows(row, -np.inf, 0)))
