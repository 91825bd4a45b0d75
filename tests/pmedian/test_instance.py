import numpy as np
import pytest

from matheur import pmedian
from matheur.core.errors import InputError


@pytest.mark.parametrize(
    ("costs", "p", "rules", "message"),
    [
        ([[1, 2]], 0, {}, "p must be"),
        ([[1, 2]], 3, {}, "p must be"),
        ([[1, 2]], 1.5, {}, "p must be"),
        ([[1, np.nan]], 1, {}, "customer 0, site 1 is not a number"),
        ([[1, -np.inf]], 1, {}, "customer 0, site 1"),
        ([[]], 1, {}, "at least one"),
        ([[1, 2], [np.inf, np.inf]], 1, {"customer_labels": "ab"}, "no site can reach customer 'b'"),
        ([[1, np.inf]], 1, {"forbidden": [0]}, "no site that may be open can reach customer 0"),
        ([[1, 2]], 1, {"must_open": [0, 1]}, "2 sites must be open"),
        ([[1, 2]], 2, {"forbidden": [0]}, "only 1 sites may be open"),
        ([[1, 2]], 1, {"forbidden": [0], "must_open": [0]}, "also forbidden"),
        ([[1, 2]], 1, {"must_open": [True, False]}, "not a mask"),
        ([[1, 2]], 1, {"demands": [-1]}, "negative"),
        ([[1, 2]], 1, {"demands": [1, 1]}, "2 entries"),
    ],
)
def test_a_bad_instance_is_refused_with_its_cause(costs, p, rules, message):
    with pytest.raises(InputError, match=message):
        pmedian.Instance(costs, p, **rules)
