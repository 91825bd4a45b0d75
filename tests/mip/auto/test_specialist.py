import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import matheur
from matheur import gap, knapsack, pmedian, routing
from matheur.analysis.analysis import Analysis
from matheur.frontends.translation import as_model
from matheur.mip.auto import tuning
from matheur.mip.auto.specialist import specialists
from matheur.mip.given import GIVEN
from matheur.structures import matches_in
from matheur.structures.knapsack.search import Structure
from tests.conftest import ROOT
from tests.matching import is_exact
from tests.mip.lanes import lane_on
from tests.oracles import built, highs_optimum

PLAIN = {
    "gap": lambda: gap.to_pyomo(gap.generate("C", 5, 40, seed=1)),
    "knapsack": lambda: knapsack.to_pyomo(knapsack.generate(200, 20, seed=1)),
    "pmedian": lambda: pmedian.to_pyomo(pmedian.generate(40, 6)),
}


def specialist_on(lane, detect=matches_in):
    GIVEN.of(lane.search, None, detect)
    return specialists(lane)[0]


@pytest.mark.parametrize(
    ("name", "sizes", "problem"),
    [
        ("assignment", {"tasks": 60}, "gap"),
        ("capital_budgeting", {}, "knapsack"),
        ("depot_location", {"places": 20, "p": 3}, "pmedian"),
        ("lot_sizing", {}, None),
        ("rostering", {}, None),
        ("deliveries", {}, None),
    ],
)
def test_a_problem_is_seen_through_its_side_constraints(name, sizes, problem):
    form = as_model(built(name, **sizes)).form
    matches = (match for match in matches_in(Analysis(form)) if match.name not in ("blocks", "choices"))
    guesses = {match.name: binding for match in matches if (binding := match.bind(form))}
    assert list(guesses) == [problem] * bool(problem) and not any(map(is_exact, guesses.values()))


def test_a_fleet_is_not_called_an_assignment():
    assert not list(matches_in(Analysis(as_model(routing.to_pyomo(routing.generate(12, seed=1))).form)))


def test_a_model_with_no_structure_loads_no_search():
    code = """
import sys, matheur.analysis.analysis as analysis, matheur.structures as structures
program = analysis.Program.from_arrays([1] * 4, [[1, 2, 3, 4]], 500, 500, integrality=1)
assert not list(structures.matches_in(analysis.Analysis(program)))
assert not {"numba", "matheur.gap", "matheur.pmedian", "matheur.knapsack"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("name", PLAIN)
def test_a_repeatable_run_uses_what_it_recognises_and_says_so(name, without_highs_tree):
    first, second = (matheur.solve(PLAIN[name](), workers=1, iterations=40) for _ in range(2))
    assert first.notes == (f"recognised {first.details['structure']}",) and "other row" not in first.notes[0]
    assert first.contributions[name].improvements
    assert [point.objective for point in first.trace] == [point.objective for point in second.trace]


@pytest.mark.parametrize("name", ["gap", "pmedian"])
def test_a_specialist_takes_up_the_incumbent(name):
    with lane_on(PLAIN[name]()) as lane, lane.search.resources:
        best = lane.search.offer(np.round(highs_optimum(lane.instance)), "start")
        specialist = specialist_on(lane)
        specialist._catch_up(lane)
        assert specialist._plans.cost + specialist._plans.binding.offset == pytest.approx(best.cost)


def test_a_specialist_keeps_its_search_when_rows_are_added():
    with lane_on(PLAIN["knapsack"]()) as lane, lane.search.resources:
        specialist = specialist_on(lane)
        specialist.step(lane)
        plans, longer = specialist._plans, lane.instance.with_rows(np.ones(200), -np.inf, 199)
        specialist.step(replace(lane, instance=longer))
        assert specialist._plans is plans and not specialist.is_exact


def test_a_general_match_must_lead_after_its_trial_and_after_the_general_searchs():
    with lane_on(built("exam_timetable"), iterations=200) as lane, lane.search.resources:
        specialist = specialist_on(lane)
        assert specialist.name == "choices" and specialist.claim(0.0) == tuning.MATCH_CLAIM
        while specialist._is_on_trial:
            specialist.step(lane)
        assert (specialist.claim(0.0), specialist.claim(10.0)) == (tuning.BEHIND_MATCH_CLAIM, tuning.MATCH_CLAIM)
        lane.search.cost -= 1e6
        assert specialist.claim(10.0) == tuning.BEHIND_MATCH_CLAIM


def test_a_match_whose_bound_is_disproved_is_discarded(monkeypatch):
    honest = Structure.bind
    monkeypatch.setattr(Structure, "bind", lambda self, program: replace(honest(self, program), offset=1e9))
    with lane_on(PLAIN["knapsack"]()) as lane, lane.search.resources:
        lane.search.is_strict = False
        lane.search.offer(np.zeros(200), "start")
        specialist = specialist_on(lane)
        outcomes = [specialist.step(lane) for _ in range(3)]
        assert (
            outcomes[-1].name == "OVER"
            and lane.search.bound < lane.search.cost
            and "disproved" in lane.search.notes[-1]
        )


def test_a_wrong_guess_gives_no_wrong_answer(monkeypatch, without_highs_tree):
    honest = Structure.bind

    def too_roomy(self, program):
        roomy = Structure(self._layout._replace(capacities=2 * self._layout.capacities))
        return replace(honest(roomy, program), offset=None)

    monkeypatch.setattr(Structure, "bind", too_roomy)
    instance = knapsack.generate(200, 20, seed=1)
    result = matheur.solve(knapsack.to_pyomo(instance), workers=1, iterations=60)
    assert "knapsack" in result.details["structure"] and result.status == "feasible"
    assert np.all(instance.weights @ result.solution.array <= instance.capacities)


def test_a_budget_is_priced_until_the_compiled_search_keeps_it():
    with lane_on(built("depot_location", places=30, p=4)) as lane, lane.search.resources:
        best, specialist = lane.instance.objective(highs_optimum(lane.instance)), specialist_on(lane)
        for _ in range(2000):
            if lane.search.cost > 1.03 * best:
                specialist.step(lane)
        assert 0.9 * best < lane.search.bound <= best + 1e-6 and lane.search.cost <= 1.03 * best


def test_the_price_of_a_risky_row_gives_no_bound(monkeypatch):
    plain = as_model(PLAIN["pmedian"]()).form
    chosen = np.round(highs_optimum(plain))
    program = replace(plain.with_rows(1e9 * chosen + 1, -np.inf, 0.7e9 * chosen.sum()), names=None, row_names=None)
    with lane_on(program) as lane, lane.search.resources:
        specialist = specialist_on(lane)
        unpriced = specialist._plans
        while specialist._plans is unpriced:
            specialist.step(lane)
        claims = []
        monkeypatch.setattr(lane.search, "raise_bound", lambda *claim: claims.append(claim))
        while not specialist._plans.done:
            specialist._search(lane)
        assert np.isfinite(specialist._plans.bound) and not claims


def test_the_manuals_structure_works_once_it_is_a_folder(tmp_path, monkeypatch, without_highs_tree):
    section = (ROOT / "docs" / "extending.md").read_text("utf-8").partition("## Add a structure")[2]
    (tmp_path / "covering").mkdir()
    for name, code in zip(
        ("__init__", "detect", "search"), ["", *re.findall(r"```python\n(.*?)```", section, re.S)], strict=True
    ):
        (tmp_path / "covering" / f"{name}.py").write_text(code)
    monkeypatch.setattr(matheur.structures, "__path__", [*matheur.structures.__path__, str(tmp_path)])
    rng = np.random.default_rng(0)
    program = matheur.Program.from_arrays(
        rng.integers(1, 9, 200), rng.random((60, 200)) < 0.05, 1, upper=1, integrality=1
    )
    result = matheur.solve(program, workers=1, iterations=20)
    assert result.details["structure"] == "a set covering: 60 rows" and result.trace[0].source == "covering"
    assert result.objective < 1.3 * program.objective(highs_optimum(program))


@pytest.mark.parametrize("name", ["gap", "pmedian"])
def test_a_run_of_few_iterations_meets_side_rows_that_forbid_the_plain_optimum(name, without_highs_tree):
    plain = as_model(PLAIN[name]()).form
    chosen = np.round(highs_optimum(plain))
    program = replace(plain.with_rows(chosen, -np.inf, 0.7 * chosen.sum()), names=None, row_names=None)
    result, optimum = matheur.solve(program, workers=1, iterations=60), program.objective(highs_optimum(program))
    assert "1 other row" in result.details["structure"] and result.contributions[name].seconds
    assert result.bound <= optimum + 1e-6 and result.objective < 1.05 * optimum
