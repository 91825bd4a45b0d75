import pytest

from matheur import InputError, gap
from tests.sheets import csv_file, workbook

COSTS = [[None, "t", "u", "v"], ["A", 9, 2, None], ["B", 6, 4, 3]]
USE = [[None, "t", "u", "v"], ["A", 3, 2, None], ["B", 2, 3, 1]]
LIMITS = [["Machine", "Capacity"], ["A", 5], ["B", 4]]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def with_capacities(rows):
    return [[*row, last] for row, last in zip(rows, ["capacity", 5, 4], strict=True)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"costs": COSTS, "use": with_capacities(USE)},
        {"Cost": turned(COSTS), "Hours": turned(with_capacities(USE))},
        {"Usage": turned(USE), "Cost (EUR)": with_capacities(COSTS)},
        {"Read me": [["Plan for May"]], "costs": turned(COSTS), "use": USE, "machines": LIMITS},
        {
            "costs": COSTS,
            "use": [
                ["task", "agent", "value"],
                ["t", "A", 3],
                ["u", "A", 2],
                ["t", "B", 2],
                ["u", "B", 3],
                ["v", "B", 1],
            ],
            "capacity": LIMITS,
        },
    ],
)
def test_costs_and_use_on_two_sheets_whichever_way_they_lie(tmp_path, sheets):
    instance = gap.read(workbook(tmp_path, **sheets))
    assert (instance.agent_labels, instance.task_labels) == (("A", "B"), ("t", "u", "v"))
    assert (instance.costs.tolist(), instance.use.tolist()) == ([[9, 2, 0], [6, 4, 3]], [[3, 2, 0], [2, 3, 1]])
    assert instance.capacities.tolist() == [5, 4] and not instance.allowed[0, 2]
    assert gap.solve(instance).objective == 11


def test_sheets_may_be_chosen_and_a_profit_is_maximised(tmp_path):
    path = workbook(tmp_path, Gewinn=COSTS, Zeit=with_capacities(USE))
    assert gap.solve(gap.read(path, columns={"profit": "Gewinn", "use": "Zeit"})).objective == 16


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"costs": COSTS, "use": USE}, "capacities are missing"),
        ({"costs": COSTS, "use": USE[:2], "limits": LIMITS}, "task 't' has a cost with agent 'B', but no use"),
        ({"costs": COSTS, "use": USE, "limits": LIMITS[:2]}, "agent 'B' has no capacity"),
        ({"costs": [row[:3] for row in COSTS], "use": with_capacities(USE)}, "task 'v' is not on the sheet 'costs'"),
        ({"one": COSTS, "two": USE}, "needs the sheets 'cost' and 'use'"),
    ],
)
def test_sheets_that_do_not_agree_are_refused(tmp_path, sheets, cause):
    with pytest.raises(InputError, match=cause):
        gap.read(workbook(tmp_path, **sheets))


def test_loose_headers_and_their_units(tmp_path):
    text = "Job no.,Employee,Cost (€),Time needed (min),Available hours,Revenue / t,A,9,90,2,50"
    instance = gap.read(csv_file(tmp_path, text))
    assert (instance.costs[0, 0], instance.use[0, 0], instance.capacities[0], instance.maximize) == (9, 90, 120, False)
    assert gap.solve(instance).details["left_out"] == ["Revenue"]


def test_maximising_picks_a_profit_with_a_unit_and_a_pair_may_be_marked_as_not_allowed(tmp_path):
    text = "task,agent,cost,Profit (EUR),use,capacity,Allowed / t,A,1,9,1,5,no / t,B,2,7,1,5,✓"
    assert gap.solve(gap.read(csv_file(tmp_path, text), maximize=True)).objective == 7


def test_the_unit_of_use_on_a_sheet_of_pairs_counts(tmp_path):
    cost, use = ([["task", "agent", title], ["t", "A", 90]] for title in ("cost", "Use (min)"))
    path = workbook(tmp_path, cost=cost, use=use, agents=[["agent", "Capacity (h)"], ["A", 2]])
    assert gap.read(path).capacities.tolist() == [120]
