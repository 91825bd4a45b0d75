"""Stop rules, options and callbacks."""

from dataclasses import replace

import numpy as np
import pytest

import matheur
from matheur import InputError
from matheur.engine.problem import Problem
from matheur.engine.run import solve_problem
from matheur.search.space import Space
from tests.oracles import market_split, toy


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({}, "time_limit"),
        ({"target": 100}, "target"),
        ({"gap": 0.99}, "gap"),
        ({"stall": 0.3}, "stall"),
        ({"iterations": 6, "workers": 1}, "iterations"),
        ({"callback": lambda found: found.objective < 100}, "callback"),
    ],
)
def test_each_stop_rule_says_so_and_claims_no_optimum(options, reason, capfd, end_time_in):
    program = replace(market_split(), offset=10)  # with a bound of 0, the gap would stay 1
    result = matheur.solve(program, **options or {"callback": lambda _: end_time_in(1)})
    assert (result.stopped_by, result.status) == (reason, "feasible")
    assert result.bound is None or result.bound < result.objective
    assert capfd.readouterr().out == ""


def test_the_pool_holds_distinct_checked_solutions():
    result = matheur.solve(market_split(), iterations=20, workers=1, pool_size=4)
    assert len({tuple(entry.solution.array[:50]) for entry in result.pool}) == 4
    assert all(matheur.check(market_split(), entry.solution) for entry in result.pool)
    assert "improved" in str(result) and len(result.plot().axes[0].lines) > 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timelimit": 5}, "did you mean 'time_limit'"),
        ({"method": "local-branch"}, "did you mean 'local-branching'"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"workers": 1.5}, "workers must be"),
        ({"start": {"z": 1}}, "unknown variable 'z'"),
        ({"start": [1]}, "1 values for 2 variables"),
        ({"solution_file": "no/such/folder/a.sol"}, "cannot write"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        matheur.solve(toy(), **options)


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        matheur.solve(market_split(), callback=lambda _: 1 / 0)


def test_no_time_gives_the_start_or_nothing():
    assert matheur.solve(toy(), time_limit=0).status == "unknown"
    assert matheur.solve(toy(), time_limit=0, start=[1, 1]).objective == 5


def test_a_problem_with_no_files_or_command_is_searched():
    class Square(Problem):
        name = "square"

        def space(self, instance):
            return Space(lambda vector: float((vector[0] - instance) ** 2))

        def decode(self, instance, vector):
            return int(vector[0])

        def encode(self, instance, start):
            return np.array([start])

        def faults(self, instance, vector):
            return []

    class Count:
        def run(self, lane):
            for number in range(9):
                lane.search.offer(np.array([number]), "count")

    result = solve_problem(Square(), 5, Count(), 1, {"workers": 1})
    assert (result.solution, [point.objective for point in result.trace]) == (5, [16, 9, 4, 1, 0])
