"""A start with labels means the same plan after a table's rows have changed places."""

import json

import numpy as np
import pytest

from matheur import InputError, gap, knapsack, pmedian, routing

POINTS = np.array([(0, 0), (40, 0), (3, 4), (-6, 8), (45, 12), (32, 6)])
NAMES = np.array(list("DEabcd"))
AMOUNTS = np.array([0, 0, 1, 2, 3, 4])
ORDERS = [0, 1, 2, 3, 4, 5], [1, 0, 5, 4, 2, 3]


def items(order):
    return knapsack.Instance(2 ** np.array(order), [AMOUNTS[order] + 1], [8], items=NAMES[order])


def tasks(order):
    costs = np.array([[1, 9, 2, 8, 3, 7], [6, 4, 5, 5, 9, 1]])[order[:2]][:, order]
    return gap.Instance(
        costs, np.ones((2, 6)), [6, 6], agent_labels=np.array(["p", "q"])[order[:2]], task_labels=NAMES[order]
    )


def sites(order, **rules):
    distances = np.linalg.norm(POINTS[order, None] - POINTS[order], axis=2)
    labels = {"customer_labels": NAMES[order], "site_labels": NAMES[order]}
    return pmedian.Instance(distances, 2, demands=AMOUNTS[order] + 1, **labels, **rules)


def one_depot(order):
    order = [0, *order[2:]]
    return routing.Instance(AMOUNTS[order], 7, points=POINTS[order], labels=NAMES[order])


def two_depots(order, names=(None, None)):
    fleet = [routing.Vehicle(2, 7, start=str(NAMES[depot]), name=names[depot]) for depot in order[:2]]
    return routing.Instance(AMOUNTS[order], points=POINTS[order], labels=NAMES[order], fleet=fleet)


CASES = {
    "knapsack": (knapsack, items, [0, 2, 3]),
    "gap": (gap, tasks, [0, 1, 0, 0, 0, 1]),
    "p-median": (pmedian, sites, [2, 4]),
    "capacities": (
        pmedian,
        lambda order: sites(order, capacities=12),
        {"sites": [2, 4], "assignment": [4, 2, 2, 2, 2, 4]},
    ),
    "routing": (routing, one_depot, [[1, 2], [3, 4]]),
    "named types": (routing, lambda order: two_depots(order, "uv"), {"routes": [[2, 3], [4, 5]], "types": [1, 1]}),
    "unnamed types": (routing, two_depots, {"routes": [[2, 3], [4, 5]], "types": [0, 1]}),
}


def started(package, instance, start):
    return package.solve(instance, start=start, time_limit=0)


@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_a_start_is_read_by_label(case, as_file, tmp_path):
    package, build, plan = CASES[case]
    first, path = started(package, build(ORDERS[0]), plan), tmp_path / "plan.json"
    path.write_text(json.dumps(first.to_json()))
    again = started(package, build(ORDERS[1]), path if as_file else first)
    assert first.status == "feasible" and again.objective == pytest.approx(first.objective)
    before, after = (result.solution.to_json()["labels"] for result in (first, again))
    assert after == before if package is gap else sorted(after) == sorted(before)


def test_unnamed_types_that_still_give_the_starts_cost_are_kept():
    first = started(routing, two_depots(ORDERS[0]), {"routes": [[2, 3], [4, 5]], "types": [1, 0]})
    assert started(routing, two_depots([0, 1, 5, 4, 3, 2]), first).solution.types == [1, 0]


def test_an_instance_without_labels_takes_the_positions():
    start = {"items": [1], "labels": ["a"]}
    assert started(knapsack, knapsack.Instance([1, 2], [[1, 1]], [1]), start).objective == 2


@pytest.mark.parametrize(
    ("case", "start", "cause"),
    [
        ("knapsack", {"items": [0], "labels": ["z"]}, "names item 'z', which is not in the instance"),
        ("knapsack", {"items": [0], "labels": "a"}, "list of names"),
        ("routing", {"routes": [[1]], "labels": [["z"]]}, "names stop 'z', which is not in the instance"),
        ("routing", {"routes": [[1]], "labels": ["a"]}, "list of names for each route"),
        ("named types", {"routes": [[2]], "type_names": 3}, "list of names"),
    ],
)
def test_labels_that_do_not_fit_are_refused(case, start, cause):
    package, build, _ = CASES[case]
    with pytest.raises(InputError, match=cause):
        started(package, build(ORDERS[0]), start)
