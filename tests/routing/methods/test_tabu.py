import numpy as np
import pytest

from matheur import routing


def searched(instance, **settings):
    method = routing.Tabu(construction=routing.Insertion(["C1"]), **settings)
    return routing.solve(instance, method=method, workers=1, time_limit=600).objective


@pytest.mark.parametrize(("name", "published"), [("CMT1", 535), ("CMT2", 851), ("CMT6", 571)])
def test_the_best_of_the_nine_settings_is_near_that_of_the_thesis(data, name, published):
    instance = routing.read(data / "routing" / f"{name}.vrp")
    assert searched(instance, tenure=(20, 30, 40), tolerated=(2, 3, 4)) <= 1.01 * published


def test_with_the_thesis_ties_cmt11_has_its_start_its_first_minimum_and_its_result(data):
    # The insertion meets ties, which a little noise breaks in each way. The first two figures follow from Table V.9.
    given, rng = routing.read(data / "routing" / "CMT11.vrp"), np.random.default_rng(0)
    shaken = [
        routing.Instance(demands=given.demands, capacity=given.capacity, points=rng.normal(given.points, 1e-7))
        for _ in range(40)
    ]
    starts = [routing.solve(each, method=routing.Insertion(["C1"]), workers=1).objective for each in shaken]
    start, instance = min(starts), shaken[np.argmin(starts)]
    best = searched(instance, tenure=(20, 30, 40), tolerated=(2, 3, 4))
    assert [start, searched(instance, moves=0), best] == pytest.approx([1109, 1102, 1049], abs=1)


def test_lists_of_settings_give_the_best_of_their_pairs():
    instance = routing.generate(40, route_size=8, seed=1)
    alone = [searched(instance, tenure=t, tolerated=most, moves=80) for t in (5, 30) for most in (0, 3)]
    assert searched(instance, tenure=[5, 30], tolerated=(0, 3), moves=80) == min(alone) < max(alone)
