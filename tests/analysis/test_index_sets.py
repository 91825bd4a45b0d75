import numpy as np

from matheur.analysis.index_sets import index_axes


def test_index_sets_are_shared_between_families():
    indices = [("setup", (i, t)) for i in "abc" for t in range(4)] + [("open", (t,)) for t in range(4)]
    products, periods = index_axes(indices, np.ones(16, dtype=bool))
    assert products.tolist() == [0] * 4 + [1] * 4 + [2] * 4 + [-1] * 4
    assert periods.tolist() == [0, 1, 2, 3] * 4
