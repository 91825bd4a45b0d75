import pytest

from matheur.core.result import Result, Status, Stop
from matheur.core.trace import Contribution, TracePoint


def result(*trace, seconds=10.0, stopped_by=Stop.TIME_LIMIT, status=Status.FEASIBLE, **more):
    points = tuple(TracePoint(*point) for point in trace)
    return Result(status, stopped_by, seconds, points[-1].objective if points else None, trace=points, **more)


def outlook(given):
    return str(given).partition("more time   ")[2] or None


def test_it_says_when_and_by_whom_the_first_and_the_best_solution_were_found():
    shares = {
        "highs": Contribution(0, 3.0),
        "rounding": Contribution(1, 0.25, 1),
        "tabu": Contribution(9, 4.0, 2, 6.2e8),
        "pump": Contribution(2, 1.0),
    }
    trace = (0.5, 6.2e8, "rounding"), (2, 100, "tabu"), (7, 98, "tabu"), (9, 98, "local-branching", "radius 5")
    assert str(result(*trace, contributions=shares)).splitlines()[3:] == [
        "first       620000000, found after 0.50 s by rounding",
        "best        found after 7.00 s by tabu",
        "more time   is likely to help: the second half of the run gained 2%",
        "",
        "method     seconds  improved  last at, s",
        "tabu          4.00         2        7.00",
        "rounding      0.25         1        0.50",
        "2 others      4.00         0",
    ]


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        (result((1, 100, "a")), "is less likely to help"),
        (result((1, 100, "a"), (6, 99.99, "a")), "may help: the second half of the run gained 0.01%"),
        (
            result((1, 80, "a"), (6, 100, "a"), maximize=True),
            "is likely to help: the second half of the run gained 20%",
        ),
        (result((6, 100, "a")), "is likely to help: the first solution came"),
        (result((1, 200, "a"), (9, 100, "a"), bound=99.95), "can gain at most 0.05%"),
        (result(status=Status.UNKNOWN), "may help: there is no solution yet"),
        (result((9, 100, "a"), stopped_by=Stop.FINISHED), "was left over: the method came to its own end"),
        (result((1, 100, "a"), stopped_by=Stop.STALL), "was left over: to use it, raise the option stall"),
        (result((1, 100, "a"), bound=50), "may help: the second half of the run gained nothing, but the gap is wide"),
        (result((0.01, 100, "start"), seconds=0.1), "may help: the run was too short to tell"),
        (result((1, 5, "a"), (6, -5, "a")), "is likely to help: the second half of the run went from 5 to -5"),
    ],
)
def test_the_outlook_follows_the_second_half_and_the_bound(given, advice):
    assert outlook(given).startswith(advice)


def test_there_is_no_outlook_after_a_proof_or_a_stop_that_was_asked_for():
    assert outlook(result((9, 1, "a"), status=Status.OPTIMAL, stopped_by=Stop.PROOF)) is None
    assert outlook(result(status=Status.INFEASIBLE, stopped_by=Stop.PROOF)) is None
    assert outlook(result((9, 1, "a"), stopped_by=Stop.TARGET)) is None


def test_a_start_is_not_called_a_find():
    assert "best        the start, which was not improved" in str(result((0, 7, "start")))


def test_without_a_solution_it_shows_where_the_time_went():
    shares = {"pump": Contribution(2, 1.0), "highs": Contribution(0, 3.0), "dive": Contribution(0, 0.0)}
    lines = str(result(status=Status.UNKNOWN, contributions=shares)).splitlines()
    assert [line.split() for line in lines[-2:]] == [["highs", "3.00", "0"], ["pump", "1.00", "0"]]
