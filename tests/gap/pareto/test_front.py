import json

import numpy as np
import pytest

from matheur import gap
from matheur.cli.front import print_front
from matheur.core.errors import InputError


def true_front(brute, instance):
    _, objectives, balances = brute.enumerated(instance)
    front = []
    for place in np.lexsort((balances, -objectives if instance.maximize else objectives)):
        if not front or balances[place] < front[-1][1] - 1e-9:
            front.append((objectives[place], balances[place]))
    return np.array(front).reshape(-1, 2)


def pairs(front):
    return np.array([point[:2] for point in front.points]).reshape(-1, 2)


@pytest.mark.parametrize("method", ["auto", "epsilon-constraint"])
@pytest.mark.parametrize("seed", range(12))
def test_the_exact_front_is_that_of_brute_force(brute, method, seed):
    instance = brute.small(seed)
    front, expected = gap.front(instance, method=method, workers=1 + seed % 2), true_front(brute, instance)
    assert (front.status, front.stopped_by) == ("optimal" if len(expected) else "infeasible", "proof")
    assert pairs(front) == pytest.approx(expected)
    assert all(point.proven for point in front.points)


def test_a_front_cut_short_marks_only_true_points_as_proven(brute):
    instance, proven = gap.generate("A", 3, 9, seed=1), []
    for iterations in (1, 2, 3, 5):
        front = gap.front(instance, method="epsilon-constraint", workers=1, iterations=iterations)
        assert front.status == "feasible"
        proven += [[point.objective, point.balance] for point in front.points if point.proven]
    expected = true_front(brute, instance).tolist()
    assert proven and all(point in expected for point in proven)


@pytest.mark.parametrize("method", ["nsga2", "enhanced-nsga2"])
def test_evolution_gives_a_repeatable_unproven_front(method):
    instance = gap.generate("A", 4, 30)
    one, other = (gap.front(instance, method=method, workers=1, iterations=80) for _ in range(2))
    assert one.points == other.points
    assert one.status == "feasible"
    assert not any(point.proven for point in one.points)
    assert (np.diff(pairs(one), axis=0) * [1, -1] > 0).all()
    assert all((point.solution.loads <= instance.capacities).all() for point in one.points)


@pytest.mark.parametrize(("maximize", "reference", "area"), [(False, (5, 3), 7), (True, (0, 3), 16)])
def test_hypervolume(maximize, reference, area):
    front = gap.front(gap.Instance([[1, 1], [2, 4]], np.ones((2, 2)), [2, 2], maximize=maximize), workers=1)
    assert front.hypervolume(reference) == area


def test_a_target_is_refused():
    with pytest.raises(InputError, match="target does not apply"):
        gap.front(gap.generate("A", 2, 4), target=3)


def test_the_command_writes_json_a_plot_and_a_table(tmp_path, capsys):
    paths = {"json_path": "-", "plot_path": str(tmp_path / "f.png"), "solution_path": str(tmp_path / "f.csv")}
    assert print_front(gap.generate("A", 2, 6), {"workers": 1}, method="auto", **paths) == 0
    out, err = capsys.readouterr()
    document = json.loads(out)
    assert (document["format_version"], document["status"]) == (1, "optimal")
    assert "this is the whole front" in err
    assert len((tmp_path / "f.csv").read_text().splitlines()) == 1 + 6 * len(document["front"])
    assert (tmp_path / "f.png").stat().st_size


def test_the_command_fails_without_a_solution(capsys):
    paths = dict.fromkeys(["json_path", "plot_path", "solution_path"])
    assert print_front(gap.Instance([[1]], [[2]], [1]), {"workers": 1}, method="auto", **paths) == 1
    assert "task 0 fits no agent" in capsys.readouterr().out
