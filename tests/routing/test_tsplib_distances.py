import math

import numpy as np
import pytest

from matheur import routing

# TSPLIB's burma14 (Reinelt 1991), whose shortest tour is 3,323.
BURMA = [16.47, 96.10, 16.47, 94.44, 20.09, 92.54, 22.39, 93.37, 25.23, 97.24, 22.00, 96.05, 20.47, 97.02]
BURMA += [17.20, 96.29, 16.30, 97.38, 14.05, 98.12, 16.53, 97.38, 21.52, 95.59, 19.41, 97.13, 20.09, 94.55]


def read(folder, kind, points, **keywords):
    rows = "".join(f"{number} {x} {y}\n" for number, (x, y) in enumerate(points, 1))
    head = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}\nEDGE_WEIGHT_FORMAT: FUNCTION\n"
    (folder / "tour.tsp").write_text(f"{head}DISPLAY_DATA_TYPE: COORD_DISPLAY\nNODE_COORD_SECTION\n{rows}EOF\n")
    return routing.read(folder / "tour.tsp", **keywords)


def geo(one, other):
    (lat, lon), (to_lat, to_lon) = (
        [3.141592 * (int(value) + 5 * (value - int(value)) / 3) / 180 for value in point] for point in (one, other)
    )
    q1, q2, q3 = math.cos(lon - to_lon), math.cos(lat - to_lat), math.cos(lat + to_lat)
    return int(6378.388 * math.acos(min(1, ((1 + q1) * q2 - (1 - q1) * q3) / 2)) + 1)


def att(one, other):
    root = math.sqrt(((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2) / 10)
    return round(root) + (round(root) < root)


@pytest.mark.parametrize(("kind", "formula", "decimals"), [("GEO", geo, 2), ("ATT", att, 0)])
def test_distances_follow_the_formats_own_formulas(tmp_path, kind, formula, decimals):
    points = np.random.default_rng(1).uniform(-80, 80, (80, 2)).round(decimals).tolist()
    points.append(points[3])
    expected = [[formula(a, b) * (i != j) for j, b in enumerate(points)] for i, a in enumerate(points)]
    assert read(tmp_path, kind, points).distances.tolist() == expected


def test_a_tour_on_the_globe_has_its_published_length(tmp_path):
    instance = read(tmp_path, "GEO", np.reshape(BURMA, (-1, 2)))
    assert routing.solve(instance, iterations=100, workers=1).objective == 3323


@pytest.mark.parametrize(("kind", "length"), [("GEO", 55.6), ("ATT", 0.3)])
def test_a_distance_rule_overrules_the_formula(tmp_path, kind, length):
    assert read(tmp_path, kind, [(0, 0), (0, 0.3)], distance="exact").legs(0, 1) == pytest.approx(length, abs=0.01)
